"""On a small grid in which two motor units fire at known samples."""

import numpy as np
import pytest

from drivers.arrays import from_arrays
from tests.support import samples_of
from tremormath.emg.spike_trains import agreement
from tremorscope import Settings, TremorscopeError
from tremorscope.analysis.motor_units import decompose
from tremorscope.analysis.motor_units.decompose import (
    Decomposed,
    Train,
    decompose_recording,
    potential_of,
    with_drive,
)

RATE_HZ = 1000
SAMPLE_COUNT = 12_000
CHANNEL_COUNT = 17


def grid_recording(emg):
    return from_arrays({f"emg{number}": column for number, column in enumerate(emg.T, 1)}, RATE_HZ)


@pytest.fixture(scope="module")
def true_trains():
    rng = np.random.default_rng(0)
    return [np.cumsum(rng.integers(60, 110, 105)) + 1500 for _ in range(2)]


@pytest.fixture(scope="module")
def recording(true_trains):
    rng = np.random.default_rng(1)
    emg = rng.standard_normal((SAMPLE_COUNT, CHANNEL_COUNT))
    for train in true_trains:
        potential = 10 * np.hanning(7)[:, None] * rng.standard_normal((7, CHANNEL_COUNT))
        for discharge in train:
            emg[discharge - 3 : discharge + 4] += potential
    emg[:, 2] = 0
    return grid_recording(emg)


def test_the_filters_of_a_stretchs_beginning_find_the_discharges_in_all_of_it(recording, true_trains, monkeypatch):
    monkeypatch.setattr(decompose, "LONGEST_CALIBRATION_S", 5.0)
    shares = []
    decomposed = decompose_recording(recording, Settings(), start_s=2.5, stop_s=9.5, progress=shares.append)
    first_sample, stop_sample = decomposed.span
    assert first_sample == 2500
    assert 9450 < stop_sample <= 9500
    assert (decomposed.rate_hz, decomposed.bad_channels, len(decomposed.potential)) == (1000, ("emg3",), 41)
    assert np.abs(decomposed.potential[17:24]).max() > 5 * np.abs(decomposed.potential[:10]).max()
    for true_train in true_trains:
        inside = true_train[(true_train >= first_sample) & (true_train < stop_sample)]
        assert max(agreement(train.discharges, inside, 0, 4) for train in decomposed.trains) > 0.95
    assert shares


def test_a_stretch_beyond_the_end_is_refused(recording):
    with pytest.raises(TremorscopeError, match="of EMG or more, and there are 0"):
        decompose_recording(recording, Settings(), start_s=20)


def test_the_mean_potential_is_centred_on_the_discharge_and_of_the_largest_channel():
    discharges = np.arange(100, 3000, 100)
    emg = np.zeros((3000, CHANNEL_COUNT))
    emg[discharges + 5, 0] = 1
    only_small = potential_of(grid_recording(emg), Settings(), [Train(discharges)])
    emg[discharges + 5, 4] = -3
    with_large = potential_of(grid_recording(emg), Settings(), [Train(discharges)])
    assert len(only_small) == 41
    assert np.flatnonzero(np.abs(only_small) > 0.05)[0] == 20 + 5
    np.testing.assert_allclose(with_large, -3 * only_small)


def test_the_drive_counts_the_good_motor_units_discharges_a_second_over_the_span(recording):
    trains = [Train(np.array([3000, 5000, 8999]), 30.0), Train(np.array([5000]), 27.0), Train(np.array([4000]), 20.0)]
    joined = with_drive(recording, Settings(), Decomposed(RATE_HZ, trains, (3000, 9000)))
    (_, _), (stream, (times_s, drive)) = samples_of(joined).items()
    (channel,) = stream.channels
    assert (channel.name, channel.motor_units, joined.sample_counts[stream]) == ("drive", 2, 6000)
    np.testing.assert_allclose(times_s, np.arange(3000, 9000) / 1000)
    assert {index: drive[index, 0] for index in np.flatnonzero(drive)} == {0: 1000, 2000: 2000, 5999: 1000}
