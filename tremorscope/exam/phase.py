"""The phases of an examination."""

from enum import Enum, auto


class Phase(Enum):
    """Where an examination stands: CHECK, then READY, COUNTDOWN and RUNNING for each condition, then DONE."""

    CHECK = auto()
    """The examiner looks at the signals."""
    READY = auto()
    """The next condition's instruction is shown, until the examiner starts it."""
    COUNTDOWN = auto()
    """The subject takes up the task, which does not count yet."""
    RUNNING = auto()
    """The condition itself, between its two markers."""
    DONE = auto()
    """No condition is left, though the last may still be repeated."""
