"""What the mouse does over a picture."""

from enum import Enum, auto
from typing import NamedTuple


class Gesture(Enum):
    """A drag is a press, some moves and a release."""

    MOVE = auto()
    PRESS = auto()
    RELEASE = auto()
    WHEEL = auto()
    LEAVE = auto()


class Pointer(NamedTuple):
    """One gesture, at a place in design units."""

    gesture: Gesture
    x: float
    y: float
    is_main_button: bool = True
    notches: float = 0.0
    """How far the wheel has turned; positive away from the user."""
    sideways_notches: float = 0.0
    """The same for a sideways swipe, or the wheel with Shift; positive to the left."""
