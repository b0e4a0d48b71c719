"""How long work tells how far it has got."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Gets the share of some work that is done. It may raise, to end that work."""


def ignore_progress(share: float) -> None:
    """For work that nobody watches."""


def part_of(progress: Progress, done: int, count: int) -> Progress:
    """The progress of the next of `count` equal parts of some work, of which so many are `done`."""
    return lambda share: progress((done + share) / count)
