"""From a stream's time stamps to the times at which its samples were taken.

Stamps jitter, come in batches and run at a rate slightly off the declared one; samples also get lost. The method:

1. Learn the sample period and the jitter from the first two seconds of stamps.
2. Go on in blocks of a quarter of a second, and keep a line fit of the stamps against the samples' positions.
3. If a block's stamps stray from the fit, wait for the stamps that follow. A batch catches up; after a loss they
   stay late. The block ends at a loss, and the next one skips the positions of the lost samples.
4. Give the block's samples evenly spaced times that lead from the previous block's end onto the fit.

A *run* is a stretch of samples that can be treated as continuous. A short hole is bridged: it lies within a run,
and is interpolated later on. A longer hole, a reset of the sender's clock or a change of rate starts a new run.

Before each block, stamps that leap away and come back are replaced, and samples that overtook each other are sorted.

An unevenly sampled stream has no jitter to remove, so in place of steps 3 and 4 its stamps are taken as they are.

Every decision depends on the sequence of stamps alone, and not on how the stream was cut into chunks.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from acquire.timing.held_samples import RESET_S, HeldSamples
from acquire.timing.mending import order_by_stamps, without_strays
from acquire.timing.period_estimate import estimate_period
from acquire.timing.prompt_times import Forecast
from acquire.timing.stamp_fit import StampFit

BLOCK_S = 0.25
"""The length of a block, unless a loss or the end of the stream cuts it short."""
_FIRST_FIT_S = 2.0
"""Stamps gathered before the rate is first estimated."""
LOOKAHEAD_S = 0.6
"""How long a late stream has to catch up. Serial adapters deliver batches of up to half a second."""
BRIDGE_S = 0.032
"""Samples this close still resolve a tremor, so a hole between them does not end a run."""
UNEVEN_BRIDGE_S = 0.05
"""The same for an unevenly sampled stream, in which longer steps are normal."""

_FEWEST_TO_LEARN_FROM = 5
"""With fewer stamps than this, the declared rate is believed."""
_UNEVEN_LOSS_PERIODS = 1.75
"""In an unevenly sampled stream, a longer step than this has lost a sample."""
_LEAST_UNEVEN_STEP_PERIODS = 1e-3
"""Repeated or disordered stamps of such a stream are moved this far apart, so that its times always rise."""
_LEAST_STEP_PERIODS = 0.5
_MOST_STEP_PERIODS = 2
"""However far the fit has moved, the times of an evenly sampled stream step by between these numbers of periods."""
_OVERTAKING_PERIODS = 2.5
"""A longer step may be that of samples which have overtaken others."""
_MENDING_S = 0.5
"""How long overtaken samples, and the return from stray stamps, are waited for."""
_STAMPS_FOR_ROUGH_PERIOD = 16
_NEVER = -math.inf


@dataclass(frozen=True, eq=False)
class Block:
    """Consecutive samples with their times."""

    position: np.ndarray
    """Each sample's place in the stream, in sample periods, shape (samples,). Within a run it skips lost samples."""
    times: np.ndarray
    """When each sample was taken, in seconds on the clock of the stamps, shape (samples,)."""
    data: np.ndarray
    """Shape (samples, channels)."""
    starts_run: bool
    """These samples do not continue the ones before."""
    lost: int
    """How many samples were lost since the previous block, and for an uneven stream within this one."""
    rate_hz: float
    """The sample rate as it is known so far."""
    mended: bool = False
    """Since the previous block, stray stamps were replaced, or samples put back in order."""


class _Plan(NamedTuple):
    """What the next block of an evenly sampled stream will be."""

    first_position: float
    length: int
    lost: int
    starts_run: bool
    stamps: np.ndarray
    """The block's stamps and some that follow, shape (samples,)."""


class SampleClock:
    """Turns one stream's stamped samples into blocks of timed ones. It has no lock.

    `rate_hz` is the declared rate, or 0 if there is none. `uneven` says that the stamps are the true sampling times.
    """

    def __init__(self, rate_hz: float, *, uneven: bool = False) -> None:
        self._declared_hz = rate_hz
        self._is_uneven = uneven
        self._held = HeldSamples()
        self._fit: StampFit | None = None
        """None while the period has to be learnt."""
        self._in_run = False
        """Whether the next sample may continue the run of the last."""
        # The newest sample that was released:
        self._last_stamp = _NEVER
        self._last_time_s = _NEVER
        self._last_position = -1.0
        self._has_mended = False
        self.resets = 0
        """How often the sender's clock has jumped back."""

    def push(self, stamps: np.ndarray, data: np.ndarray) -> list[Block]:
        """Take in `stamps`, shape (samples,), and `data`, shape (samples, channels). Returns the finished blocks."""
        self._held.append(stamps, data)
        return self._release(is_final=False)

    def flush(self) -> list[Block]:
        """Release what is held back. Later samples start a new run."""
        blocks = self._release(is_final=True)
        self._in_run = False
        return blocks

    def forecast(self) -> Forecast | None:
        """What the next stamp will be, unless a loss is still undecided. None while the rate is being learnt."""
        fit = self._fit
        if fit is None or not self._in_run:
            return None
        next_s = float(fit.at(self._last_position + 1 + len(self._held)))
        return Forecast(next_s, fit.period_s, fit.jitter_s, self._is_uneven)

    def _release(self, is_final: bool) -> list[Block]:
        """All blocks that can be decided. If `is_final`, nothing waits for later stamps."""
        blocks = []
        while len(self._held):
            if not self._mend(is_final):
                break
            if self._held.stamps[0] < self._last_stamp - RESET_S:
                self._absorb_reset()
            fit = self._fit or self._learn(is_final)
            if fit is None:
                break
            full_length = max(2, round(BLOCK_S / fit.period_s))
            if len(self._held) <= full_length and not is_final:
                break  # judging a block's last stamp takes the one after it
            if self._is_uneven:
                blocks.append(self._uneven_block(fit, full_length))
                continue
            plan = self._plan_even_block(fit, full_length, is_final)
            if plan is not None:
                blocks.append(self._even_block(fit, plan))
            elif self._fit is not None:
                break  # it waits for more stamps; had the fit been dropped, the next turn would learn a new one
        return blocks

    def _mend(self, is_final: bool) -> bool:
        """Mend the stamps and the order of the next block's samples. False if that takes more of them."""
        period_s = self._fit.period_s if self._fit else self._unlearnt_period_s()
        if not period_s:
            return True
        next_count = round((BLOCK_S if self._fit else _FIRST_FIT_S) / period_s) + 2
        before = [self._last_stamp] if self._last_stamp > _NEVER else []
        steps_s = np.diff(np.concatenate([before, self._held.stamps[:next_count]]))
        longest_step_s = max(UNEVEN_BRIDGE_S if self._is_uneven else 0, _OVERTAKING_PERIODS * period_s)
        if not ((steps_s < -_OVERTAKING_PERIODS * period_s / 3) | (steps_s > longest_step_s)).any():
            return True

        # Stamps that may be wrong cannot say how far ahead to look, so samples are counted.
        count = next_count + round(_MENDING_S / period_s)
        if len(self._held) < count and not is_final:
            return False
        stamps = without_strays(np.concatenate([before, self._held.stamps[:count]]))
        if stamps is not None:
            self._held.restamp(stamps[len(before) :])
        order = order_by_stamps(self._held.stamps[:count], period_s)
        if order is not None and self._held.stamps[order[0]] > self._last_stamp:
            self._held.reorder(order)
        elif stamps is None:
            return True
        self._has_mended = True
        return True

    def _unlearnt_period_s(self) -> float:
        """The declared period, unless the first stamps are further apart; 0 if none is declared."""
        if not self._declared_hz:
            return 0.0
        first_stamps = self._held.stamps[:_STAMPS_FOR_ROUGH_PERIOD]
        if len(first_stamps) < _STAMPS_FOR_ROUGH_PERIOD:
            return 1 / self._declared_hz
        return max(1 / self._declared_hz, float(np.median(np.diff(first_stamps))))

    def _absorb_reset(self) -> None:
        """Time cannot run backwards: shift the stamps so that they carry on after a gap of `RESET_S`."""
        self._held.shift(self._last_stamp + RESET_S - self._held.stamps[0])
        self._in_run = False
        self._last_time_s = _NEVER  # the gap is made up, so it must not count as lost samples
        self.resets += 1

    def _learn(self, is_final: bool) -> StampFit | None:
        """Begin a new fit from the oldest stamps that are held. None if there are not enough yet."""
        stamps = self._held.look_ahead(0, _FIRST_FIT_S, is_final)
        if stamps is None:
            return None
        period_s = 1 / (self._declared_hz or 1.0)
        jitter_s = 0.0
        measured = stamps[:-1]  # the last one may lie beyond a long gap
        can_measure = len(stamps) >= _FEWEST_TO_LEARN_FROM and measured[-1] > measured[0]
        keeps_declared_rate = self._is_uneven and self._declared_hz
        if can_measure and not keeps_declared_rate:
            period_s, jitter_s, is_batched = estimate_period(measured)
            if not self._declared_hz:
                # Nothing promises even sampling, so believe the stamps if they can be true.
                self._is_uneven = not is_batched and bool(np.all(np.diff(stamps) > 0))
        self._fit = StampFit(period_s, jitter_s)
        self._in_run = False
        return self._fit

    def _plan_even_block(self, fit: StampFit, full_length: int, is_final: bool) -> _Plan | None:
        """Decide on the next block. None if that takes more stamps, or a new fit."""
        first = self._last_position + 1
        stamps = self._held.stamps[: full_length + 1]
        if self._in_run and not fit.is_off_time(stamps, first):
            return _Plan(first, min(full_length, len(stamps)), lost=0, starts_run=False, stamps=stamps)
        stamps_ahead = self._held.look_ahead(full_length, LOOKAHEAD_S, is_final)
        if stamps_ahead is None:
            return None
        return self._plan_around_losses(fit, stamps_ahead, full_length)

    def _plan_around_losses(self, fit: StampFit, stamps: np.ndarray, full_length: int) -> _Plan | None:
        """Plan a block that may start a run, follow a loss or be cut short by one. `stamps` reach well beyond it.

        If the rate has changed, the fit is dropped and None is returned.
        """
        first = self._last_position + 1
        lost = 0
        starts_run = not self._in_run
        if self._in_run:
            loss_in_front = fit.find_loss(stamps, first, self._last_stamp, among=slice(0, 1))
            if loss_in_front is not None:
                lost = loss_in_front.samples
                first += lost
                step_across_hole_s = (lost + 1) * fit.period_s
                starts_run = bool(step_across_hole_s > BRIDGE_S)

        if starts_run:
            fit.start_run(stamps, first)
            lost = self._lost_before(float(fit.at(first)), fit.period_s)
        elif fit.rate_has_changed(stamps, first):
            self._fit = None
            return None

        length = min(full_length, len(stamps))
        loss_within = fit.find_loss(stamps, first, self._last_stamp, among=slice(1, length))
        if loss_within is not None:
            length = loss_within.before
        return _Plan(first, length, lost, starts_run, stamps)

    def _lost_before(self, time_s: float, period_s: float) -> int:
        """How many samples would fit between the last one released and one at `time_s`."""
        if self._last_time_s > _NEVER:
            periods_apart = round((time_s - self._last_time_s) / period_s)
            return max(0, periods_apart - 1)
        return 0

    def _even_block(self, fit: StampFit, plan: _Plan) -> Block:
        """Update the fit with the planned block, and release it with times that end on the fit.

        The times go on from the sample before the block, so that a move of the fit makes no jump in them.
        """
        period_s = fit.period_s
        positions = plan.first_position + np.arange(plan.length)
        position_before = plan.first_position - 1

        # The sample before the block is the last one released, or else one that was lost or never was.
        time_before_s = float(fit.at(position_before)) if plan.lost else self._last_time_s
        fit.update(positions, plan.stamps[: plan.length + 1])
        if plan.starts_run:
            time_before_s = float(fit.at(position_before))  # nothing to go on from, so use the better fit

        step_onto_fit_s = (fit.at(positions[-1]) - time_before_s) / plan.length
        step_s = np.clip(step_onto_fit_s, _LEAST_STEP_PERIODS * period_s, _MOST_STEP_PERIODS * period_s)
        times_s = time_before_s + step_s * np.arange(1, plan.length + 1)
        return self._pop_block(positions, times_s, plan.starts_run, plan.lost, fit.period_s)

    def _uneven_block(self, fit: StampFit, full_length: int) -> Block:
        """Release the next block with its stamps for times. It ends early at a long hole or a reset."""
        period_s = fit.period_s
        longest_step_s = max(UNEVEN_BRIDGE_S, _UNEVEN_LOSS_PERIODS * period_s)
        stamps = self._held.stamps[:full_length]
        steps_s = np.diff(stamps)
        before_breaks = np.flatnonzero((steps_s > longest_step_s) | (steps_s < -RESET_S))
        if len(before_breaks):
            stamps = stamps[: before_breaks[0] + 1]

        starts_run = not self._in_run or stamps[0] - self._last_time_s > longest_step_s
        if starts_run:
            fit.restart(0.0, stamps[0])  # the fit is never updated: it only keeps the period and the run's start
        after_s = _NEVER if starts_run else self._last_time_s
        times_s = _made_to_rise(stamps, after_s, least_step_s=_LEAST_UNEVEN_STEP_PERIODS * period_s)
        positions = (times_s - fit.at(0.0)) / period_s
        return self._pop_block(positions, times_s, starts_run, self._lost_in_uneven(times_s, period_s), period_s)

    def _lost_in_uneven(self, times_s: np.ndarray, period_s: float) -> int:
        """How many samples would fit into the long steps that lead up to each of these times."""
        time_before_s = self._last_time_s if self._last_time_s > _NEVER else times_s[0]
        steps_in_periods = np.diff(times_s, prepend=time_before_s) / period_s
        long_steps = steps_in_periods[steps_in_periods > _UNEVEN_LOSS_PERIODS]
        return int(np.sum(np.round(long_steps) - 1))

    def _pop_block(
        self, positions: np.ndarray, times_s: np.ndarray, starts_run: bool, lost: int, period_s: float
    ) -> Block:
        """Take the oldest samples that are held as a block with these times, and remember where it ends."""
        length = len(times_s)
        self._last_stamp = self._held.stamps[length - 1]
        self._last_time_s = times_s[-1]
        self._last_position = positions[-1]
        self._in_run = True
        mended, self._has_mended = self._has_mended, False
        return Block(positions, times_s, self._held.pop(length), starts_run, lost, 1 / period_s, mended)


def _made_to_rise(stamps: np.ndarray, after_s: float, least_step_s: float) -> np.ndarray:
    """The stamps, each put off as far as it takes to lie `least_step_s` after the one before, or after `after_s`."""
    # Less this ramp, the stamps need only never fall, which a running maximum ensures.
    ramp_s = least_step_s * np.arange(1, len(stamps) + 1)
    never_falling_s = np.maximum.accumulate(np.maximum(stamps - ramp_s, after_s))
    return never_falling_s + ramp_s
