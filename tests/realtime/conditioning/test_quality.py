import numpy as np
import pytest

from acquire.events import Channel
from realtime.conditioning.faults import fault_names
from realtime.conditioning.quality import Inspector
from tests.realtime.inputs import block, noise
from tests.support import sine

TIMES = np.arange(500) / 500
CLIPPED = np.clip(noise(0, 500), -1.5, 1.5)


def inspector_of(*kinds, declared_hz=500):
    return Inspector([Channel(kind, kind, kind) for kind in kinds], declared_hz)


def inspect(inspector, samples, rate_hz=500, has_floor=False, lost=0):
    """The cleaned samples, and the names of each channel's faults."""
    raw = block(samples, rate_hz, lost=lost)
    found = inspector.inspect(raw, np.full(raw.data.shape[1], has_floor))
    return found.data, [fault_names(faults) for faults in found.faults.tolist()]


def test_an_implausible_sample_becomes_nan_in_its_own_channel_only():
    samples = noise(0, (50, 2))
    samples[7, 1] = np.inf
    data, faults = inspect(inspector_of("acc", "acc"), samples)
    assert faults == [(), ("nan",)]
    assert np.argwhere(np.isnan(data)).tolist() == [[7, 1]]


def test_clipped_samples_become_nan_in_a_copy():
    samples = CLIPPED.copy()
    data, faults = inspect(inspector_of("emg"), samples)
    assert faults == [("clipping",)]
    np.testing.assert_array_equal(np.isnan(data[:, 0]), np.abs(CLIPPED) == 1.5)
    np.testing.assert_array_equal(samples, CLIPPED)


def test_a_floor_is_no_rail_but_the_top_still_is():
    data, _ = inspect(inspector_of("envelope"), CLIPPED, has_floor=True)
    np.testing.assert_array_equal(np.isnan(data[:, 0]), CLIPPED == 1.5)


@pytest.mark.parametrize("kind", ["spikes", "other"])
def test_spike_trains_and_unknown_channels_never_clip(kind):
    assert inspect(inspector_of(kind), CLIPPED)[1] == [()]


def test_a_channel_is_flat_once_it_has_not_moved_for_a_second():
    inspector = inspector_of("other")
    inspect(inspector, noise(0, 125))
    assert [inspect(inspector, np.zeros(125))[1] for _ in range(4)] == [[()], [()], [()], [("flat",)]]


@pytest.mark.parametrize(("count", "is_dead"), [(99, False), (100, True)])
def test_only_a_flat_eeg_electrode_is_left_out_and_after_a_fifth_of_a_second(count, is_dead):
    data, faults = inspect(inspector_of("eeg", "acc"), np.ones((count, 2)))
    assert faults == [("flat",), ("flat",)]
    assert np.isnan(data).all(axis=0).tolist() == [is_dead, False]


def test_hum_is_a_fault_of_electrodes_and_is_judged_once_a_second():
    inspector = inspector_of("eeg", "emg", "acc")
    humming = sine(TIMES, 50)[:, None] + 0.1 * noise(0, (500, 3))
    halves = [humming[:250], humming[250:], 9 * noise(1, (250, 3)), 9 * noise(2, (250, 3))]
    hum = [("mains hum",), ("mains hum",), ()]
    assert [inspect(inspector, half)[1] for half in halves] == [[()] * 3, hum, hum, [()] * 3]


def test_the_harmonics_seen_in_emg_are_remembered():
    inspector = inspector_of("emg", "eeg")
    for emg_hz in (150, 100, 77):
        inspect(inspector, np.column_stack([sine(TIMES, emg_hz), sine(TIMES, 120)]) + 0.1 * noise(0, (500, 2)))
    assert inspector.harmonics_hz == (100, 150)


@pytest.mark.parametrize(
    ("declared_hz", "measured_hz", "lost", "faults"),
    [
        (500, 509, 0, ()),
        (500, 511, 0, ("rate",)),
        (500, 489, 0, ("rate",)),
        (0, 500, 0, ()),
        (500, 500, 1, ("dropouts",)),
    ],
)
def test_losses_and_a_rate_over_2_percent_off_are_faults(declared_hz, measured_hz, lost, faults):
    inspector = inspector_of("acc", declared_hz=declared_hz)
    assert inspect(inspector, noise(0, 50), measured_hz, lost=lost)[1] == [faults]
