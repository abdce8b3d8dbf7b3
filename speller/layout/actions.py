"""The table of the kinds of key.

A new kind is one row of ``Action``. If it does something, it also has one function in
``speller/message/handlers.py``.
"""

from dataclasses import dataclass
from enum import Enum, StrEnum, auto


class Form(Enum):
    """How a kind of key is written in a layout file."""

    COMMAND = auto()
    """``<name Label>``, where the label may be left out."""
    PLACE = auto()
    """``<name>``, which may occur many times on a page. The composer fills it, or it stays blank."""
    PHRASE = auto()
    """``<name TEXT>`` or ``<name Label = TEXT>``."""
    TARGET = auto()
    """``<name VALUE Label>``, where the value is one word."""
    UNWRITTEN = auto()
    """The kind has no name in a file: it is a single character, or it only fills places."""


class Look(StrEnum):
    """How a kind of key is drawn."""

    LETTER = auto()
    SUGGESTION = auto()
    PHRASE = auto()
    COMMAND = auto()
    BLANK = auto()


class Unit(StrEnum):
    """A part of a text, by which the caret moves or which is read aloud."""

    LETTER = auto()
    WORD = auto()
    SENTENCE = auto()
    PARAGRAPH = auto()
    SCREEN = auto()
    ALL = auto()


class Control(StrEnum):
    """A setting that the person can turn up and down."""

    VOLUME = auto()
    SPEED = auto()
    WAIT = auto()


@dataclass(frozen=True)
class Rule:
    form: Form = Form.COMMAND
    look: Look = Look.COMMAND
    costly: bool = False
    """The key acts only when it is chosen twice in a row."""
    stays: bool = False
    """Its page stays open afterwards. Otherwise the first page returns."""
    asleep: bool = False
    """It may stand on the page that is shown while paused."""
    prior: float = 0.01
    """Its usual probability on a page with letters. It is 0 where the language decides."""
    keeps: bool = False
    """It keeps text on the disk, so it is blank in private mode."""
    outward: bool = False
    """It acts beyond the speller. Where looking selects, its second selection is made at another place."""
    targets: tuple[str, ...] = ()
    """The values that a key of the form ``TARGET`` may have. Without any, it may have every value."""


class Action(StrEnum):
    """A kind of key, with its name in layout files and its rule."""

    TYPE = "type", Rule(Form.UNWRITTEN, Look.LETTER, prior=0.0)
    WORD = "word", Rule(Form.PLACE, Look.SUGGESTION, prior=0.0)
    DELETE = "delete", Rule(stays=True, prior=0.04)  # for wrong selections and second thoughts
    UNDO = "undo", Rule(prior=0.02)
    CLEAR = "clear", Rule(costly=True)
    SPEAK = "speak", Rule()
    HUSH = "hush", Rule(stays=True)
    SAY = "say", Rule(Form.PHRASE, Look.PHRASE)
    ANSWER = "answer", Rule(Form.PHRASE, Look.PHRASE, stays=True)
    PHRASE = "phrase", Rule(Form.PLACE, Look.PHRASE)
    GROUP = "group", Rule(Form.UNWRITTEN, stays=True)
    SAVE = "save", Rule(keeps=True)
    EARLIER = "earlier", Rule(Form.PLACE, Look.PHRASE)
    CAPITAL = "capital", Rule()
    LEFT = "left", Rule(Form.TARGET, stays=True, targets=tuple(Unit))
    RIGHT = "right", Rule(Form.TARGET, stays=True, targets=tuple(Unit))
    READ = "read", Rule(Form.TARGET, stays=True, targets=tuple(Unit))
    DRAFT = "draft", Rule(Form.PLACE, Look.PHRASE, keeps=True)
    NEW = "new", Rule(keeps=True)
    NAMED = "named", Rule(keeps=True)
    ASIDE = "aside", Rule()
    PRIVATE = "private", Rule(costly=True)
    REMOVE = "remove", Rule(Form.PLACE, Look.PHRASE, costly=True)
    UP = "up", Rule(Form.TARGET, stays=True, targets=tuple(Control))
    DOWN = "down", Rule(Form.TARGET, stays=True, targets=tuple(Control))
    UNCALL = "uncall", Rule(costly=True)
    CHECK = "check", Rule(costly=True)
    ADD = "add", Rule(Form.PHRASE, Look.PHRASE)
    LETTERS = "letters", Rule(Form.PHRASE, Look.LETTER, stays=True)
    CONTACT = "contact", Rule(Form.PLACE, Look.PHRASE, costly=True, keeps=True, outward=True)
    APPLIANCE = "appliance", Rule(Form.PLACE, Look.PHRASE, costly=True, stays=True, outward=True)
    NEXT = "next", Rule(stays=True)
    PAGE = "page", Rule(Form.TARGET, prior=0.04)
    BACK = "back", Rule(prior=0.04)
    PAUSE = "pause", Rule(costly=True)
    WAKE = "wake", Rule(costly=True, asleep=True)
    CALL = "call", Rule(costly=True, asleep=True)
    BLANK = "blank", Rule(Form.PLACE, Look.BLANK, stays=True, asleep=True, prior=0.0)

    rule: Rule

    def __new__(cls, name: str, rule: Rule = Rule()) -> "Action":
        action = str.__new__(cls, name)
        action._value_, action.rule = name, rule
        return action
