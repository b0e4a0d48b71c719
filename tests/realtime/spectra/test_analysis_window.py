import numpy as np
import pytest
from scipy import signal

from tests.realtime.inputs import TIMES, noise, track, window_of, window_of_tracks
from tests.support import sine


@pytest.fixture(scope="module")
def window():
    """A single channel, and two axes that tremble along (0.6, 0.8)."""
    tremor = sine(TIMES) + 0.1 * noise(0)
    return window_of({"force": noise(1) + tremor, "acc_x": 0.6 * tremor, "acc_y": 0.8 * tremor})


def test_the_signal_is_the_movement_along_the_principal_axis():
    window = window_of({"acc_x": 0.6 * sine(TIMES), "acc_y": 0.8 * sine(TIMES)})
    samples = window.signal(window.views["acc"])
    assert len(samples) == 2400
    assert np.isnan(samples[[0, -1]]).all()
    np.testing.assert_allclose(samples[30:-30], sine(TIMES[30:-30]), atol=0.002)


def test_transforms_and_cross_spectra_are_those_of_the_signals(window):
    views = [window.views["acc"], window.views["force"]]
    signals = np.array([window.signal(view)[30:-30] for view in views])
    _, expected = signal.csd(signals[:, None], signals[None], 120, "hann", 240, 210)
    np.testing.assert_allclose(window.cross_spectra(views), expected.conj().transpose(2, 0, 1)[:91], rtol=1e-3)

    transforms = window.transforms(views, np.array([[11], [20]]))
    power = np.mean(np.abs(transforms[:, 0, 1:-1]) ** 2, axis=1)
    np.testing.assert_allclose(power, [expected[0, 0, 11].real, expected[1, 1, 20].real], rtol=1e-3)


def test_sensors_together_reach_as_far_as_the_slowest():
    window = window_of_tracks([track("fast", 120, {"a": noise(0, 600)}), track("slow", 20, {"b": noise(1, 100)})])
    assert window.top_hz([window.views["a"]]) == 45
    assert window.top_hz(list(window.views.values())) == 9


@pytest.mark.parametrize(("bad_s", "is_good"), [(7, True), (12, False)])
def test_an_electrodes_signal_is_referenced_to_those_that_were_good_half_of_the_time(bad_s, is_good):
    columns = {label: noise(seed) for seed, label in enumerate(["C3", "C4", "Cz", "Pz"])}
    columns["Pz"] *= np.where(bad_s > TIMES, 100, 1)
    window = window_of(columns, reference="average")
    assert window.good_electrodes.tolist() == [True, True, True, is_good]

    original = window_of(columns, reference="original")
    samples = np.array([original.signal(view) for view in original.views.values()])
    expected = samples[0] - samples[window.good_electrodes].mean(axis=0)
    np.testing.assert_allclose(window.signal(window.views["C3"]), expected, atol=1e-9)
