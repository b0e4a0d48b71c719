"""The choice among sensors and pairs, which the monitor and the review both offer."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from realtime.display.model.selection import Selection

Pair = tuple[str, str]


class Choices(NamedTuple):
    """What there is, and what is shown, by name."""

    sensors: tuple[str, ...]
    pairs: tuple[Pair, ...]
    shown_sensors: tuple[str, ...]
    shown_pairs: tuple[Pair, ...]


class Choosing(Protocol):
    """A view in which the user chooses what to see."""

    @property
    def selection(self) -> Selection:
        """What the user has chosen."""

    def select(self, selection: Selection) -> None:
        """Show these sensors and pairs."""

    def choices(self) -> Choices:
        """What there is to choose from."""

    def analyse_pairs(self, pairs: Sequence[Pair]) -> None:
        """Compare these sensors from now on."""
