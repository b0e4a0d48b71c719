"""The samples that a sample clock holds back until it has seen enough of what follows them."""

import numpy as np

RESET_S = 1.0
"""A larger step backwards is a reset of the sender's clock."""
_MOST_AHEAD = 200_000
"""The most samples that are waited for, so that stamps which never advance cannot fill the memory."""


class HeldSamples:
    """A queue of stamped samples, oldest first.

    Its bound: `look_ahead` stops asking for more at 200,000 samples, and the clock then decides with those.
    Nothing is dropped.
    """

    def __init__(self) -> None:
        self.stamps = np.empty(0)
        """Shape (samples,), with all shifts added."""
        self._data = np.empty((0, 0))
        """Shape (samples, channels)."""
        self._shift_s = 0.0

    def __len__(self) -> int:
        return len(self.stamps)

    def append(self, stamps: np.ndarray, data: np.ndarray) -> None:
        """Hold new samples: `stamps` of shape (samples,), and `data` of shape (samples, channels)."""
        self._data = np.concatenate([self._data, data]) if len(self.stamps) else data
        self.stamps = np.concatenate([self.stamps, stamps + self._shift_s])

    def pop(self, count: int) -> np.ndarray:
        """Remove the oldest `count` samples and return their data, shape (count, channels)."""
        oldest = self._data[:count]
        self._data = self._data[count:]
        self.stamps = self.stamps[count:]
        return oldest

    def shift(self, shift_s: float) -> None:
        """Add `shift_s` to the stamps that are held, and to all that are yet to come."""
        self.stamps = self.stamps + shift_s
        self._shift_s += shift_s

    def restamp(self, stamps: np.ndarray) -> None:
        """Give the oldest samples these stamps."""
        self.stamps = np.concatenate([stamps, self.stamps[len(stamps) :]])

    def reorder(self, order: np.ndarray) -> None:
        """Put the oldest samples into this order, which is a permutation of their indices."""
        self.restamp(self.stamps[order])
        self._data = np.concatenate([self._data[order], self._data[len(order) :]])

    def look_ahead(self, index: int, span_s: float, is_final: bool) -> np.ndarray | None:
        """The stamps from the oldest up to the first that lies `span_s` after the one at `index`.

        None if that one is yet to come. Fewer must do if a reset comes first, or if no more will come (`is_final`).
        """
        stamps = self.stamps
        index = min(index, len(stamps) - 1)
        wanted_s = stamps[index] + span_s
        before_resets = np.flatnonzero(np.diff(stamps) < -RESET_S)
        if len(before_resets):
            stamps = stamps[: before_resets[0] + 1]
        far_enough = index + np.flatnonzero(stamps[index:] >= wanted_s)
        if len(far_enough):
            return stamps[: far_enough[0] + 1]
        if is_final or len(before_resets) or len(stamps) >= _MOST_AHEAD:
            return stamps[:_MOST_AHEAD]
        return None
