import numpy as np
import pytest
from scipy import signal

from acquire.channels.sensors import Sensor
from realtime.settings import Settings
from realtime.spectra.sensor_spectra import sensor_spectra
from realtime.spectra.sliding import SlidingSpectra
from tests.realtime.inputs import noise

SENSORS = [Sensor("acc", "acc", None, None, "s", (2, 0)), Sensor("force", "force", None, None, "s", (1,))]


def spectra_of(samples):
    """Of two sensors whose channels are interleaved. The second reaches 20 Hz only."""
    settings = Settings()
    sliding = SlidingSpectra(settings.welch, 113, settings.band_bins)
    sliding.add_channels(3)
    if len(samples):
        sliding.push(samples)
    return sensor_spectra(sliding, SENSORS, [91, 41])


def welch(samples):
    return signal.welch(samples, 120, "hann", 240, 210, axis=0)[1]


def test_a_sensors_spectrum_is_scipys_summed_over_its_axes():
    samples = noise(0, (3600, 3)) * [1, 2, 3]
    acc, force = spectra_of(samples)
    np.testing.assert_allclose(acc.plain.density, welch(samples)[:91, [0, 2]].sum(axis=1), rtol=1e-5)
    np.testing.assert_allclose(force.plain.density, welch(samples)[:41, 1], rtol=1e-5)
    assert acc.plain.dof == pytest.approx(59, abs=0.5)


def test_a_nan_in_one_axis_takes_the_segment_from_the_whole_sensor():
    samples = noise(0, (3600, 3))
    samples[1200:, 0] = np.nan
    acc, force = spectra_of(samples)
    assert (acc.plain.weights.sum(), force.plain.weights.sum()) == (33, 113)
    np.testing.assert_allclose(acc.plain.density, welch(samples[:1200])[:91, [0, 2]].sum(axis=1), rtol=1e-5)


def test_a_knock_raises_the_plain_spectrum_and_hardly_the_steadied_one():
    samples = noise(0, (3600, 3))
    samples[1800, 1] = 1000
    _, force = spectra_of(samples)
    assert force.plain.density.mean() > 200 / 60
    assert 1 / 60 < force.steadied.density.mean() < 2 / 60
    assert force.steadied.dof < force.plain.dof - 2


def test_an_empty_window_has_no_power_and_no_degrees_of_freedom():
    acc, _ = spectra_of(np.empty((0, 3)))
    assert (acc.plain.density.max(), acc.plain.dof, acc.steadied.dof) == (0, 0, 0)
