"""What the experiments share: ways to get many records, and to run them through the product's own analysis."""

from collections.abc import Iterator

import edfio
import numpy as np

from benchmarks.validation.signals import RATE_HZ
from drivers.arrays import from_arrays
from drivers.simulate.patient import SimulatedPatient
from realtime.readout.pairs import read_pairs
from tremorscope import Settings, analyze
from tremorscope.analysis.whole_window import whole_window

REST_TREMOR_HZ = 500
"""The sampling rate of the public rest-tremor recordings."""

_RECORDS_PER_CALL = 25
"""So many records become the channels of one recording, which is much quicker than a call of `analyze` for each."""


def sensors_of(records, kind="acc", rate_hz=RATE_HZ, fit=False, **settings):
    """The result of each of the `records` (records, samples), analysed as a sensor of that kind."""
    sensors = []
    for start in range(0, len(records), _RECORDS_PER_CALL):
        batch = records[start : start + _RECORDS_PER_CALL]
        arrays = {f"{kind}{index}": record for index, record in enumerate(batch)}
        result = analyze(arrays, rate_hz=rate_hz, settings=Settings(**settings), fit=fit)
        sensors.extend(result.sensors.values())
    return sensors


def pairs_of(first, second, kinds=("envelope", "acc"), rate_hz=RATE_HZ, fit=False, **settings):
    """The result of each record of `first` paired with its partner in `second`. Both are (records, samples)."""
    first_kind, second_kind = kinds
    pairs = []
    for start in range(0, len(first), _RECORDS_PER_CALL):
        arrays = {}
        pair_names = []
        for index in range(start, min(start + _RECORDS_PER_CALL, len(first))):
            first_name = f"{first_kind}_a{index}"
            second_name = f"{second_kind}_b{index}"
            arrays[first_name] = first[index]
            arrays[second_name] = second[index]
            pair_names.append((first_name, second_name))
        chosen = Settings(pairs=pair_names, **settings)
        if fit:
            pairs += analyze(arrays, rate_hz=rate_hz, settings=chosen, fit=True).pairs
        else:
            pairs += pairs_in(from_arrays(arrays, rate_hz), chosen)
    return pairs


def pairs_in(recording, settings):
    """The pairs of `analyze`'s result, without the time that the rest of it would take."""
    window = whole_window(recording, settings)
    return read_pairs(window, window.layout.pairs, window.layout.given)


def draw_seeds(rng, count) -> list[int]:
    """Seeds for the product's simulations."""
    return rng.integers(2**32, size=count).tolist()


def simulated_patients(rng, count, scenario) -> Iterator[SimulatedPatient]:
    """Independent simulations of a scenario, of 30 s each."""
    for seed in draw_seeds(rng, count):
        yield SimulatedPatient(scenario, seed=seed, duration_s=30)


def rest_tremor_files(folder):
    """The public rest-tremor recordings under the folder of all public data, in a fixed order."""
    return sorted(folder.glob("rest-tremor/*.edf"))


def read_axes(path) -> list[np.ndarray]:
    """The samples of each axis of a rest-tremor recording, read without the product."""
    return [axis.data for axis in edfio.read_edf(path).signals]


def covers(interval, truth) -> bool:
    """Whether the interval, ends included, holds the truth."""
    low, high = interval
    return low <= truth <= high
