"""How a setting is offered to users.

Each field of `Settings` carries one `Option`. The command line's option and the setup file's key are both made from
it, so a setting is declared in one place.
"""

from dataclasses import Field, dataclass
from enum import Enum, auto


class Form(Enum):
    """How a setting's value is written, on the command line and in a setup file."""

    NUMBER = auto()
    POSITIVE_NUMBER = auto()
    BAND = auto()
    """Two numbers, the lower and the upper edge."""
    CHOICE = auto()
    """One of a few words."""
    SWITCH = auto()
    """On or off."""
    TEXTS = auto()
    """Any number of texts. The option is repeated for each."""
    NAMES = auto()
    """Any number of names. The option takes them all at once, with commas between them."""
    PAIRS = auto()
    """Any number of pairs of names. The option is repeated for each."""
    POSITIONS = auto()
    """Three coordinates for each label. The option names a file that holds them."""


class Topic(Enum):
    """What a setting is about. That decides which commands offer it, and where `--help` lists it."""

    SENSORS = auto()
    SPECTRA = auto()
    METHOD = auto()
    DISPLAY = auto()
    """Offered by the live commands only."""


@dataclass(frozen=True)
class Option:
    """A setting as the command line offers it. `--help` adds the default of a number or a band to `help`."""

    flag: str
    form: Form
    topic: Topic
    help: str
    metavar: str | None = None
    choices: tuple[str, ...] = ()
    """The words of a `Form.CHOICE`."""
    limits: tuple[float, float] | None = None
    """The least and the greatest value of a `Form.NUMBER`, if `--help` is to show them."""


def option(
    flag: str,
    form: Form,
    topic: Topic,
    help: str,
    *,
    metavar: str | None = None,
    choices: tuple[str, ...] = (),
    limits: tuple[float, float] | None = None,
) -> dict[str, Option]:
    """The `metadata` of a field of `Settings`, which holds its `Option`."""
    return {"option": Option(flag, form, topic, help, metavar, choices, limits)}


def option_of(setting: Field[object]) -> Option:
    """The `Option` that a field of `Settings` was declared with."""
    return setting.metadata["option"]
