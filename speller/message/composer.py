"""The message as the loop sees it: a page of keys, a prior over them, and what a selection did."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from assets.translation import Text
from calibration.decision.stopping_rule import RESTING
from speller.language.casing import marks
from speller.layout import ASLEEP, Action, Key, Layout, Page
from speller.layout.phrases import as_saved, label_for, with_saved
from speller.message.confirmation import Guard
from speller.message.draft import NO_TRIAL, Draft
from speller.message.editor import choose
from speller.message.effects import Edited, Effect, Forget, Request, Warn
from speller.message.filling import fill_page, phrase_keys
from speller.message.forecaster import Forecaster
from speller.message.hints import hint
from speller.message.key_prior import page_prior, resting
from speller.message.memory import Memory
from speller.message.removable import draft_keys, removal_keys
from speller.message.state import State
from speller.message.store import MessageStore
from speller.message.transcript import THIS_TRIAL, Note

if TYPE_CHECKING:
    from speller.language.model import LanguageModel
    from speller.language.predictor import Forecast


class Composer:
    """The writer of a person's own message.

    Call it from one thread. With a ``store``, each selection is on disk before ``press`` returns.
    ``language_model`` loads in the background, unless a simulation asks to ``wait_for_model``.
    ``offers`` fill further kinds of place. Each is asked for its keys when a page with such places is shown.
    """

    def __init__(
        self,
        layout: Layout,
        language: "LanguageModel | None",
        *,
        store: MessageStore | None = None,
        language_model: str = "",
        wait_for_model: bool = False,
        offers: Mapping[Action, Callable[[], Sequence[Key]]] | None = None,
    ) -> None:
        self.layout = layout
        self._memory = Memory(store, layout.alphabet)
        self._offers: dict[Action, Callable[[], Sequence[Key]]] = {
            Action.PHRASE: self._phrases,
            Action.EARLIER: self._earlier,
            Action.DRAFT: lambda: draft_keys(self._state, layout.alphabet),
            Action.REMOVE: lambda: removal_keys(self._state, self._memory, layout.alphabet),
            Action.CONTACT: tuple,
            Action.APPLIANCE: tuple,
            **(offers or {}),
        }
        self._state: State = self._memory.restore(layout.first.name)
        self._guard = Guard()
        self._note: Note | None = None
        self._corrected: Note | None = None
        self._text_from_outside = bool(self.text)
        self._forecaster = Forecaster(layout, language, self._memory, language_model, wait=wait_for_model)
        self.written = self._memory.written
        """A function that turns a text in capitals into sentence case, as it leaves the speller."""
        self.notice = ""
        """What became of the person's last request. It is shown until their next selection."""
        self.page: Page = layout.first
        """As shown now, with suggestions and phrases filled in."""
        self.needs_reading = False
        """The page or the prompt is new: leave time to read before flashing."""
        self._show()

    @property
    def text(self) -> str:
        """The whole message or open draft, in capitals and with the marks of ``speller.language.casing``."""
        return self._state.draft.whole

    @property
    def shown(self) -> str:
        """The text for the screen. It is in sentence case if it is a draft or has a chosen capital."""
        cased = self._state.drafting or marks(self.text, self.layout.alphabet)
        return self.written(self.text) if cased else self.text

    @property
    def after(self) -> int:
        """How many characters follow the caret."""
        return len(self.draft.after)

    @property
    def title(self) -> str:
        if (opened := self._state.desk.opened) is not None:
            return self.layout.alphabet.upper(label_for(self._state.desk.drafts[opened].name)) or Text(
                "Draft"
            )
        return Text("Private") if self.private else ""

    @property
    def private(self) -> bool:
        return self._state.desk.private

    @property
    def drafting(self) -> bool:
        return self._state.drafting

    @property
    def draft(self) -> Draft:
        return self._state.draft

    @property
    def spoken(self) -> int:
        """How many characters at the start of the text have been spoken."""
        return self._state.spoken[1]

    @property
    def hint(self) -> str:
        """What is worth knowing after the last selection."""
        return self.notice or hint(self._state, self.page, self.layout.pages[self._state.page])

    @property
    def asleep(self) -> bool:
        return self._state.page == ASLEEP

    @property
    def awaited(self) -> Key | None:
        """The key that acts if it is chosen once more."""
        return self._state.last if self._state.confirming else None

    @property
    def prompt(self) -> str:
        if self.awaited:
            return self.layout.confirm.replace("{key}", self.awaited.label)
        held = self._guard.held
        return Text("If you mean {key}, choose it in its new place.", key=held.label) if held else ""

    def prior(self) -> dict[str, float]:
        """Return the probability of each key of ``page``. None is zero."""
        return dict(self._prior)

    def press(
        self, name: str | None, trial: int, *, sure: bool = True, attended: float = math.inf
    ) -> list[Effect]:
        """Take a trial's selection. None, or a key that is not on the page, is no selection.

        ``attended`` is the log odds that the key was attended to, and not only looked at.
        """
        key, desk = self.page.key(name) if name else None, self._state.desk
        self._guard, self._state, asked = self._guard.choose(
            self.layout, self.page, self._state, key, trial, sure=sure, attended=attended
        )
        note, self._note, self._corrected = self._note, None, None
        if note and note.effects(name) != _effects(asked):
            self._corrected = replace(note, outcomes={**note.outcomes, name: _effects(asked)})
        for request in asked:
            if isinstance(request, Request):
                self._memory.carry_out(request)
        if key and key.action is Action.WORD:
            self._forecaster.taken(key, self.page, self._state)
        if key:
            self._text_from_outside, self.notice = False, ""
        if self._state.desk != desk or any(isinstance(each, Forget) for each in asked):
            self._guard = Guard()  # its earlier states would undo privacy, or bring back what is removed
            self._text_from_outside = True
        self._memory.save(self._state)
        self._show()
        return [*_effects(asked), *self._warnings()]

    def preview(self, key: Key) -> Draft:
        """Return what ``key`` would make of the text."""
        return choose(self.layout, self._state, key, 0)[0].draft

    def shortcut(self, before: str, word: str) -> str:
        """Return ``word`` without its accents and apostrophes, if typing that after ``before`` offers it."""
        return self._forecaster.shortcut(before, word, self._state)

    def note(self) -> dict[str, Any]:
        """Return the JSON from which a ``Transcript`` replays the coming trial."""
        outcomes = {
            key.name if key else None: _effects(
                self._guard.choose(self.layout, self.page, self._state, key, THIS_TRIAL)[2]
            )
            for key in (*self.page.keys, None)
        }
        self._note = Note(self._prior, outcomes, self.text if self._text_from_outside else None)
        return self._note.to_json() | {RESTING: self._resting}

    def corrected_note(self) -> dict[str, Any]:
        """Return the last trial's note again if its key did something else, as a held key does."""
        return self._corrected.to_json() if self._corrected else {}

    def doze(self) -> list[Effect]:
        """Go to sleep between trials, because nobody has attended for a long time."""
        self._guard, self._state, asked = self._guard.doze(self._state)
        self._memory.save(self._state)
        self._text_from_outside = True
        self._show()
        return [*_effects(asked), *self._warnings()]

    def set_asleep(self, asleep: bool) -> None:
        """Pause or wake at once, for a carer or the mental-task switch. Call it between trials."""
        if asleep != self.asleep:
            page = ASLEEP if asleep else self.layout.first.name
            self._state = State(page, self.draft, spoken=self._state.spoken, desk=self._state.desk)
            self._guard = Guard()
            self._show()

    def set_text(self, text: str) -> list[Effect]:
        """Replace the message between trials, for a carer. An open draft is closed, and stays as it is."""
        before, state = self.text, self._state.with_message()
        draft = Draft(self.layout.alphabet.as_typed(text)) if text else state.draft.clear(NO_TRIAL)
        self._replace(State(state.page, draft, desk=state.desk))
        return [Edited.between(before, self.text, whole_message=True), *self._warnings()]

    def take_over(self, other: "Composer") -> None:
        """Go on with all that another composer holds, since its private text or last edit is not on disk."""
        state = other._state
        message, spoken = state.message
        desk = (
            replace(state.desk, waiting=(message.without_steps(), spoken)) if state.drafting else state.desk
        )
        self._replace(State(self._state.page, state.draft.without_steps(), spoken=state.spoken, desk=desk))

    def discard(self) -> None:
        """Go to the first page with an empty message, keeping nothing of the old one."""
        desk = self._state.with_message().desk
        self._state, self._guard = State(self.layout.first.name, Draft(), desk=desk), Guard()
        self._forecaster.declined = ("", [])
        self._show()

    def _replace(self, state: State) -> None:
        self._state, self._guard, self._text_from_outside = state, Guard(), True
        self._memory.save(state)
        self._show()

    def _warnings(self) -> list[Warn]:
        return [*self._memory.take_warnings(), *self._forecaster.take_warnings()]

    def _phrases(self) -> Sequence[Key]:
        return phrase_keys(
            with_saved(self.layout.phrases, as_saved(self._memory.saved_phrases)), self._state.group
        )

    def _earlier(self) -> Sequence[Key]:
        upper = self.layout.alphabet.upper
        return [Key("", label_for(upper(text)), Action.EARLIER, text) for text in self._memory.earlier()]

    def _show(self) -> None:
        page, forecast = (self._guard.page(self.layout), None) if self._guard.held else self._filled_page()
        self.needs_reading = page != self.page or (self._state.confirming and not self._state.empty_trials)
        self.page = page
        self._prior = page_prior(self.layout, page, self._state, forecast)
        self._resting = resting(self._state, forecast)

    def _filled_page(self) -> "tuple[Page, Forecast | None]":
        template = self.layout.pages[self._state.page]
        forecast = self._forecaster.forecast(template, self._state)
        contents = {action: offer() for action, offer in self._offers.items() if template.doing(action)}
        words = map(self.layout.alphabet.upper, forecast.words if forecast else ())
        contents[Action.WORD] = [Key("", word, Action.WORD, word) for word in words]
        return fill_page(template, contents, self._state.turns, private=self.private), forecast


def _effects(asked: Sequence[Effect | Request]) -> list[Effect]:
    return [effect for effect in asked if not isinstance(effect, Request)]
