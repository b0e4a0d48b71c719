"""Values that a device put in place of readings: zeros or the last value for lost ones, and repeats of slow ones.

A coarse or still sensor repeats its values too. So a stretch of one value counts as made up only where chance, at the
signal's own resolution and liveliness, would not give it. Samples are (samples, axes), of one sensor.
"""

import numpy as np

from tremormath.numerics import TINY
from tremormath.runs import Run, runs_of

_LARGEST_CHANCE = 1e-9
"""Of a stretch, for it to count as made up. A day of EMG has about 1e8 samples."""
_LEAST_CHANCE_OF_REPEAT = 1e-5
_ENTRY_STEPS = 8
"""The liveliness of a signal before a stretch is the median of so many steps."""
_LIVELY_LEVELS = 3
"""A signal whose steps span fewer levels of its resolution may well repeat itself."""
_COARSE_SHARE = 0.1
"""So may one that repeats more than this share of its values elsewhere."""
_JUMP_STEPS = 6
"""A fall to exactly zero by this many usual steps is no movement."""
_FADING_SHARE = 0.25
"""A signal whose last steps before its zeros are below this share of its usual ones has faded out, and was not cut."""
_MOST_SILENT_SHARE = 0.45
_FEWEST_SILENCES = 3
"""A signal that is zero so often, and for more than that share of the time, is bursts on a gated baseline."""

_FEWEST_RECURRING_REPEATS = 3
_FLANK_STEPS = 4
_LEAST_FLANK_LEVELS = 2
_MOST_OTHER_ZEROS = 0.18
"""Noise whose steps span two levels is zero about this often. More zeros are those of a quiet baseline."""

_FEWEST_UPDATES = 5
_LEAST_REPEATED_SHARE = 0.12
_REGULAR_SHARE = 0.9
_DISTINCT_SHARE = 0.8


def resolution(samples: np.ndarray) -> np.ndarray:
    """(axes,): the smallest difference between two values; infinite for an axis that has only one."""
    gaps = np.diff(np.sort(samples, axis=0), axis=0)
    return np.where(gaps > 0, gaps, np.inf).min(axis=0, initial=np.inf)


def filled_runs(samples: np.ndarray, has_floor: bool) -> list[Run]:
    """The stretches of zeros or of one held value that stand for lost samples.

    A signal that `has_floor`, as an envelope does, may rest at zero or on its lowest value.
    """
    steps = np.abs(np.diff(samples, axis=0))  # steps[i] leads from sample i to sample i + 1
    is_repeat = np.append(False, (steps == 0).all(axis=1))
    is_zero = (samples == 0).all(axis=1)
    moving_steps = steps[~is_repeat[1:] & np.isfinite(steps).all(axis=1)]
    if len(moving_steps) < _ENTRY_STEPS:
        return []

    levels = resolution(samples)
    usual_steps = np.maximum(np.median(moving_steps, axis=0), levels)
    repeat_share = len(runs_of(is_repeat)) / len(moving_steps)
    least_log_chance = np.log(np.clip(levels / (moving_steps.max(axis=0) + TINY), _LEAST_CHANCE_OF_REPEAT, 1)).sum()

    def is_beyond_chance(entry: int, count: int) -> bool:
        """Whether so many equal values may not follow the sample at `entry`."""
        before = steps[max(0, entry - _ENTRY_STEPS) : entry]
        if count < 2 or len(before) < _ENTRY_STEPS // 2 or repeat_share > _COARSE_SHARE:
            return False
        if count * least_log_chance > np.log(_LARGEST_CHANCE):  # spares the work for the short runs of whole counts
            return False
        # A smooth signal slows down as it turns, so its last steps count as much as its usual ones.
        lively_steps = np.minimum(np.median(before, axis=0), before[-2:].mean(axis=0))
        # A burst may end abruptly, and the quiet baseline after it may well begin with equal values.
        after = steps[entry + count + 1 :][:_ENTRY_STEPS]
        if is_zero[entry + 1] and len(after):
            lively_steps = np.fmin(lively_steps, after.max(axis=0))
        levels_in_step = lively_steps / levels
        chances = 1 / levels_in_step[levels_in_step >= _LIVELY_LEVELS]
        return bool(count * np.log(np.maximum(chances, _LEAST_CHANCE_OF_REPEAT)).sum() < np.log(_LARGEST_CHANCE))

    filled = []
    zero_runs = [run for run in runs_of(is_zero) if run.start > 0]
    is_gated = len(zero_runs) >= _FEWEST_SILENCES and is_zero.mean() > _MOST_SILENT_SHARE
    if zero_runs and not is_gated:
        usual_values = np.median(samples[~is_zero], axis=0)
        if (np.abs(usual_values) > _JUMP_STEPS * usual_steps).any():
            filled += [run for run in zero_runs if _jumps_to_zero(samples, run, usual_values, usual_steps)]
        unlikely = [run for run in zero_runs if run not in filled and is_beyond_chance(run.start - 1, run.length)]
        if unlikely and not has_floor and not _fades_into(zero_runs, steps, usual_steps):
            filled = sorted(filled + unlikely)

    # A signal that stays at its extreme was cut off, which is for the test of clipping.
    is_extreme = ((samples == np.fmax.reduce(samples)) | (samples == np.fmin.reduce(samples))).all(axis=1)
    for run in runs_of(is_repeat & ~is_zero & ~is_extreme):
        if is_beyond_chance(run.start - 1, run.length):
            filled.append(run)
    return filled


def recurring_runs(samples: np.ndarray) -> list[Run]:
    """In coarse raw EMG, (samples, 1): stretches of one value that chance might give singly, but not all together.

    Each must have lively samples on both flanks, as a lost packet has and a pause between bursts has not.
    """
    values = samples[:, 0]
    levels = np.abs(np.diff(values)) / resolution(samples)
    runs = []
    flanks = []
    for run in runs_of(levels == 0):
        is_inside = run.start >= _FLANK_STEPS and run.stop + _FLANK_STEPS <= len(levels)
        if run.length < _FEWEST_RECURRING_REPEATS or not is_inside:
            continue
        before = levels[run.start - _FLANK_STEPS : run.start]
        after = levels[run.stop : run.stop + _FLANK_STEPS]
        flanks.append((before, after))
        if np.nanmin(values) < values[run.start] < np.nanmax(values):
            runs.append(Run(run.start + bool(values[run.start]), run.stop + 1))  # a held value's first is a reading
    elsewhere = np.delete(values, [index for run in runs for index in range(run.start, run.stop)])
    is_often_silent = np.mean(values == 0) > _MOST_SILENT_SHARE or np.mean(elsewhere == 0) > _MOST_OTHER_ZEROS
    if len(runs) < 2 or is_often_silent:
        return []
    if not np.median(flanks, axis=(0, 2)).min() >= _LEAST_FLANK_LEVELS:
        return []
    flank_steps = np.array(flanks)[..., 1:-1]
    chance_of_repeat = (np.count_nonzero(flank_steps == 0) + 1) / (flank_steps.size + 1)
    log_chances = [(run.length - 1) * np.log(chance_of_repeat) + np.log(len(values)) for run in runs]
    return runs if np.minimum(log_chances, 0).sum() < np.log(_LARGEST_CHANCE) else []


def _jumps_to_zero(samples: np.ndarray, run: Run, usual_values: np.ndarray, usual_steps: np.ndarray) -> bool:
    """Whether some axis is far from zero and of one sign around the stretch and as a rule, for its steps there."""
    before = samples[max(0, run.start - _ENTRY_STEPS // 2) : run.start]
    after = samples[run.stop : run.stop + 1]
    before = before[before.any(axis=1)]
    beside = np.vstack([before, after, usual_values])
    own_steps = np.abs(np.diff(before, axis=0)).max(axis=0, initial=0)
    least_distance = _JUMP_STEPS * np.maximum(usual_steps, own_steps / 2)
    return bool(((beside > least_distance).all(axis=0) | (beside < -least_distance).all(axis=0)).any())


def _fades_into(zero_runs: list[Run], steps: np.ndarray, usual_steps: np.ndarray) -> bool:
    """Whether the signal mostly dies away before these stretches, as a burst does."""
    entries = [steps[max(0, run.start - _ENTRY_STEPS // 2) : run.start] for run in zero_runs if run.length > 1]
    if not entries:
        return False
    shares = [(np.median(entry, axis=0) / usual_steps).max() for entry in entries]
    return bool(np.median(shares) < _FADING_SHARE)


def samples_per_update(samples: np.ndarray) -> float | None:
    """How many samples each reading is given for, if a slow sensor is read too often; otherwise None."""
    updates = 1 + np.flatnonzero((samples[1:] != samples[:-1]).any(axis=1))
    lengths = np.diff(updates)
    if len(lengths) < _FEWEST_UPDATES or np.mean(lengths > 1) < _LEAST_REPEATED_SHARE:
        return None
    usual_length = np.median(lengths)
    is_regular = np.mean(np.abs(lengths - usual_length) <= max(1, usual_length / 2)) >= _REGULAR_SHARE

    readings = samples[updates]
    repeated = readings[:-1][lengths > 1]
    repeats_any_value = len(np.unique(repeated, axis=0)) > _DISTINCT_SHARE * len(repeated)
    changes = np.median(np.abs(np.diff(readings, axis=0)), axis=0)
    is_lively = (changes > 2 * _LIVELY_LEVELS * resolution(readings)).any()
    return float(lengths.mean()) if is_regular and repeats_any_value and is_lively else None
