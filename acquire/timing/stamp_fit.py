"""The line fit through an evenly sampled stream's stamps, and what their lateness against it reveals.

Three things make stamps late, and the stamps that follow tell them apart. Jitter is late and early by turns. A
sender that hangs, or sends batches, is late and then catches up. After lost samples every stamp stays late, by as
many periods as were lost.

Throughout, `stamps` has shape (samples,), and `first_position` is the position of the first of them.
"""

from typing import NamedTuple

import numpy as np

from acquire.timing.line_fit import LineFit
from acquire.timing.period_estimate import trusted_stamps

_PRIOR_S3 = 1e-3
"""Over period³, the weight of the first slope. Samples over T seconds weigh T³/12, so this is worth about 0.23 s."""
_ON_TIME_PERIODS = 0.25
"""Stamps this close to the fit hide no loss, which would make them a whole period late."""
_OUTLIER_JITTERS = 4
"""Jitter alone hardly ever moves a stamp by so many standard deviations."""
_SCHEDULING_S = 0.005
"""A delay that any computer may add to a stamp now and then, however small its usual jitter."""
_RATE_CHANGE_S = 0.05
"""If all stamps are off to one side by this much beyond their jitter, the stream has changed its rate."""

_LEAST_LOSS_PERIODS = 0.6
"""A lost sample makes the stamps one period late; a little over half of that counts."""
_SOFTWARE_JITTER_PERIODS = 0.02
"""More jitter than this shows that a computer made the stamps, and not the device's own clock."""
_MINIMUM_BIAS_JITTERS = 2.5
"""The least of about a hundred normal errors lies this many standard deviations below their mean."""

_COUNTED_SHARE = 0.012
"""The steps of stamps that follow a counter differ from whole periods by less than this share."""

_AVERAGED_JITTER_PERIODS = 0.05
"""With more jitter than this, the start of a run is averaged over many stamps."""
_JITTER_RANGE_JITTERS = 6
"""From the earliest to the latest of stamps that only jitter: three standard deviations either way."""

_JITTER_PER_MEAN_ERROR = 1.25
"""√(π/2): the standard deviation of normal errors over their mean size."""
_JITTER_MEMORY_S = 5
"""Time constant with which the estimate of the jitter follows the stamps."""


class Loss(NamedTuple):
    """So many `samples` are missing just before the stamp whose index is `before`."""

    before: int
    samples: int


class StampFit(LineFit):
    """A line fit of stamps against position that also knows how much the stamps jitter about it."""

    def __init__(self, period_s: float, jitter_s: float) -> None:
        super().__init__(period_s, prior_weight=_PRIOR_S3 / period_s**3)
        self.jitter_s = jitter_s
        """The standard deviation of the trusted stamps about the fit."""
        self._has_counted_steps = True
        """Whether the last block's stamps looked like a counter's."""

    def lateness_s(self, stamps: np.ndarray, first_position: float) -> np.ndarray:
        """How late each stamp is if no sample is missing among them, shape (samples,). Negative is early."""
        positions = first_position + np.arange(len(stamps))
        return stamps - self.at(positions)

    def is_off_time(self, stamps: np.ndarray, first_position: float) -> bool:
        """Whether any stamp is far enough from the fit to call for a look at what follows."""
        largest_error_s = np.abs(self.lateness_s(stamps, first_position)).max()
        return bool(largest_error_s > _ON_TIME_PERIODS * self.period_s)

    def rate_has_changed(self, stamps: np.ndarray, first_position: float) -> bool:
        """Whether the stamps have left the fit for good: all of them are far too late, or all far too early."""
        lateness_s = self.lateness_s(stamps, first_position)
        all_late_by_s = lateness_s.min()
        all_early_by_s = -lateness_s.max()
        return bool(max(all_late_by_s, all_early_by_s) > _RATE_CHANGE_S + _OUTLIER_JITTERS * self.jitter_s)

    def start_run(self, stamps: np.ndarray, first_position: float) -> None:
        """Move the fit onto stamps that do not continue the earlier ones.

        Counted back by whole periods, each trusted stamp gives a time for the first sample. Delays and losses only
        make that later, so the earliest is best; with jitter, the median of those that lie close to the earliest.
        """
        counted_back = stamps - self.period_s * np.arange(len(stamps))
        candidates = counted_back[trusted_stamps(stamps, self.period_s)]
        earliest_s = candidates.min()
        if self.jitter_s > _AVERAGED_JITTER_PERIODS * self.period_s and len(candidates) > 1:
            undelayed = candidates[candidates < earliest_s + _JITTER_RANGE_JITTERS * self.jitter_s]
            self.restart(first_position, float(np.median(undelayed)))
        else:
            self.restart(first_position, float(earliest_s))

    def find_loss(self, stamps: np.ndarray, first_position: float, previous_stamp: float, among: slice) -> Loss | None:
        """The first loss that lies just before one of `stamps[among]`, if there is any.

        A loss shows as a step in the stamps after which all of them stay late, so `stamps` should reach well
        beyond `among`. `previous_stamp` is the one before the first.
        """
        period_s = self.period_s
        steps_s = np.diff(stamps, prepend=previous_stamp)
        if self._has_counted_steps and self._are_counted(steps_s[among.start :]):
            return self._skipped(steps_s, among)
        least_loss_s = self._least_loss_s()
        lateness_s = self.lateness_s(stamps, first_position)

        least_from_here_on_s = np.minimum.accumulate(lateness_s[::-1])[::-1]
        lasting_lateness_s = least_from_here_on_s + _MINIMUM_BIAS_JITTERS * self.jitter_s
        stays_late = lasting_lateness_s > least_loss_s
        follows_step = steps_s > period_s + least_loss_s / 2
        suspects = among.start + np.flatnonzero((stays_late & follows_step)[among])

        for index in suspects:
            # The correction of the minimum may overshoot, and a second loss would raise the median: take the lesser.
            is_trusted = trusted_stamps(stamps[index:], period_s)
            median_lateness_s = np.median(lateness_s[index:][is_trusted])
            lost_s = min(lasting_lateness_s[index], median_lateness_s)
            if lost_s > least_loss_s:
                return Loss(before=int(index), samples=max(1, round(lost_s / period_s)))
        return None

    def _are_counted(self, steps_s: np.ndarray) -> bool:
        """Whether every step is a whole number of periods, as those of a device's counter are however they drift."""
        periods = steps_s / self.period_s
        is_whole = np.abs(periods - np.round(periods)) < np.minimum(_COUNTED_SHARE * periods, _ON_TIME_PERIODS)
        return bool(np.all((periods > 0.5) & is_whole))

    def _skipped(self, steps_s: np.ndarray, among: slice) -> Loss | None:
        """The first loss among stamps that come from a counter, which is any step of more than one period."""
        missing = np.round(steps_s / self.period_s) - 1
        after_losses = among.start + np.flatnonzero(missing[among])
        if not len(after_losses):
            return None
        return Loss(before=int(after_losses[0]), samples=int(missing[after_losses[0]]))

    def _least_loss_s(self) -> float:
        """The smallest lasting lateness that is taken for a loss."""
        is_stamped_in_software = self.jitter_s > _SOFTWARE_JITTER_PERIODS * self.period_s
        scheduling_s = _SCHEDULING_S if is_stamped_in_software else 0.0
        return max(_LEAST_LOSS_PERIODS * self.period_s, _OUTLIER_JITTERS * self.jitter_s, scheduling_s)

    def update(self, positions: np.ndarray, stamps: np.ndarray) -> None:
        """Take a block's trusted stamps into the fit and the jitter. Outliers are clipped, so they pull little.

        `positions` has shape (samples,). `stamps` should hold one more, which tells whether the last is trusted.
        """
        count = len(positions)
        self._has_counted_steps = self._are_counted(np.diff(stamps))
        is_trusted = trusted_stamps(stamps, self.period_s)[:count]
        if not is_trusted.any():
            return
        elapsed_s = count * self.period_s
        trusted_positions = positions[is_trusted]
        expected_s = self.at(trusted_positions)
        limit_s = max(_OUTLIER_JITTERS * self.jitter_s, _SCHEDULING_S)
        lateness_s = np.clip(stamps[:count][is_trusted] - expected_s, -limit_s, limit_s)

        block_jitter_s = _JITTER_PER_MEAN_ERROR * float(np.abs(lateness_s).mean())
        block_weight = min(1.0, elapsed_s / _JITTER_MEMORY_S)
        self.jitter_s += (block_jitter_s - self.jitter_s) * block_weight
        self.add(trusted_positions, expected_s + lateness_s, elapsed_s)
