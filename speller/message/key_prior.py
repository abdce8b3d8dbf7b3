"""The prior over a page's keys: the language for letters and suggestions, custom for the rest."""

import math
from typing import TYPE_CHECKING

from speller.language.prior import character_weights, with_floor
from speller.layout import ASLEEP, Action, Key, Layout, Page
from speller.message.confirmation import CONFIRMING
from speller.message.state import State

if TYPE_CHECKING:
    from speller.language.predictor import Forecast

FLOOR = 0.05
"""The share of the prior that is spread evenly, so that names and digits can always be typed."""

_CONFIRMED = 0.3  # well under the truth, since a stray selection must not confirm itself
_AMONG_BLANKS = 0.06  # for Wake, Call and a held key: a stray selection then mostly lands on a blank
_BLANK_AMONG_ANSWERS = 3.0  # times as likely as an answer, for the same reason
_RESTING, _MAY_END = math.log(2), 0.05  # an assumption; a word may end where a space is this probable


def resting(state: State, forecast: "Forecast | None") -> float:
    """Return the log of how much likelier than usual a rest is. People mostly stop between words."""
    if not forecast:
        return 0.0
    begun = not state.draft.finished and state.draft.text[-1:].isalpha()
    return -_RESTING if begun and forecast.letters.get(" ", 0.0) < _MAY_END else _RESTING


def page_prior(layout: Layout, page: Page, state: State, forecast: "Forecast | None") -> dict[str, float]:
    """Return each key's probability. ``forecast`` is None on pages where the language has no say."""
    if page.name in (ASLEEP, CONFIRMING):
        blanks = len(page.doing(Action.BLANK))
        rest = (1 - _AMONG_BLANKS * (len(page.keys) - blanks)) / blanks
        return {key.name: rest if key.action is Action.BLANK else _AMONG_BLANKS for key in page.keys}
    if page.doing(Action.ANSWER) and not forecast:
        weights = {key.name: _BLANK_AMONG_ANSWERS if key.action is Action.BLANK else 1.0 for key in page.keys}
        return with_floor(weights, 0.0)
    if forecast:
        weights = _with_language(layout, page, state, forecast)
    else:
        weights = {key.name: float(key.action is not Action.BLANK) for key in page.keys}
    prior = with_floor(weights, FLOOR)
    if state.confirming and state.last:
        prior = {
            name: (1 - _CONFIRMED) * p + _CONFIRMED * (name == state.last.name) for name, p in prior.items()
        }
    return prior


def _with_language(layout: Layout, page: Page, state: State, forecast: "Forecast") -> dict[str, float]:
    lower = layout.alphabet.lower
    characters = {key.name: lower(key.value) for key in page.doing(Action.TYPE)}
    weights = character_weights(
        characters, forecast.letters, "" if state.draft.finished else state.draft.text
    )
    weights |= dict(zip((key.name for key in page.doing(Action.WORD)), forecast.words.values(), strict=True))
    for key in page.doing(Action.PAGE):  # large keys for weak sight spread the alphabet over pages
        beyond = {lower(other.value) for other in layout.pages[key.value].doing(Action.TYPE)}
        weights[key.name] = sum(forecast.letters.get(c, 0.0) for c in sorted(beyond - {*characters.values()}))
    customary = {key.name: _customary(key, state, forecast) for key in page.keys}
    scale = max(1 - sum(customary.values()), 0.3) / (sum(weights.values()) or 1.0)
    return {name: share + scale * weights.get(name, 0.0) for name, share in customary.items()}


def _customary(key: Key, state: State, forecast: "Forecast") -> float:
    """Return the key's usual prior from the table of actions, unless the state of the message says more."""
    text, unspoken = state.draft.text, state.unspoken.strip()
    match key.action:
        case Action.DELETE | Action.UNDO if not text:
            return 0.0
        case Action.DELETE if state.last == key:  # corrections come in runs
            return 0.15
        case Action.SPEAK if unspoken and not state.drafting:
            return 0.1 if text.endswith(" ") else 0.01 + 0.1 * forecast.letters.get(" ", 0.0)
        case Action.PAGE | Action.BACK if not unspoken:
            return 0.15
    return key.action.rule.prior
