"""How often `compare` claims a change: between stretches of untreated recordings, and of simulated tremors."""

from dataclasses import replace
from itertools import pairwise

from benchmarks.validation import tasks
from benchmarks.validation.figures import Figures
from drivers.arrays import from_arrays
from drivers.files.formats import open_file
from drivers.files.read_options import ReadOptions
from realtime.readout.result import read_result
from tremorscope import Settings
from tremorscope.analysis.conditions.change import change_between, measure_tremor
from tremorscope.analysis.whole_window import whole_window

_STEADY_SHARE = 0.9
"""A real stretch counts as steady if its tremor is there for so much of the time."""


def adjacent(rng, records, folder, seconds, factor=1.0, steady_only=False) -> Figures:
    """All adjacent stretches of the recordings that can be compared. The second is multiplied by `factor`."""
    changes = []
    for path in sorted(folder.glob("*.edf")):
        recording = open_file(path, ReadOptions())
        starts_s = range(0, int(recording.duration_s) - seconds + 1, seconds)
        tremors = [_tremor_of(recording, start_s, start_s + seconds) for start_s in starts_s]
        for first, second in pairwise(tremors):
            is_steady = all(each.frequency and each.time_share >= _STEADY_SHARE for each in (first, second))
            if is_steady or not steady_only:
                second = replace(second, spectra=factor**2 * second.spectra)
                changes.append(change_between(first, second))
    return _claims([change for change in changes if change.size_ratio is not None], factor)


def simulated(rng, records, steady_share, factor=1.0, shift_hz=0.0) -> Figures:
    """Two independent 30 s of a tremor of 4 to 8 Hz over noise. The second is multiplied by `factor`, and shifted."""
    changes = []
    for _ in range(records):
        frequency_hz = rng.uniform(4, 8)
        tremors = []
        for size, own_hz in ((1.0, frequency_hz), (factor, frequency_hz + shift_hz)):
            wave = size * tasks.tremor(rng, 30, own_hz, steady_share=steady_share)
            recording = from_arrays({"acc": wave + rng.normal(0, 0.05, len(wave))}, tasks.RATE_HZ)
            tremors.append(_tremor_of(recording, 0, 30))
        changes.append(change_between(*tremors))
    return _claims(changes, factor)


def _tremor_of(recording, start_s, stop_s):
    window = whole_window(recording, Settings(), start_s, stop_s)
    ((name, sensor),) = read_result(window).sensors.items()
    return measure_tremor(window, name, sensor)


def _claims(changes, factor):
    """After a real cut in size, only a fall counts as found."""
    size = [bool(each.size_changed and (factor == 1 or each.size_ratio < 1)) for each in changes]
    frequency = [bool(each.frequency_changed) for each in changes]
    either = [one or other for one, other in zip(size, frequency, strict=True)]
    return {"size": size, "frequency": frequency, "either": either}
