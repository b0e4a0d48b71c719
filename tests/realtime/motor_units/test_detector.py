import numpy as np
import pytest
from scipy import signal

from acquire.errors import TremorscopeError
from realtime.motor_units.detector import MotorUnitDetector, Prefilter, calibrate
from tests.realtime.inputs import noise
from tests.realtime.motor_units.spikes import calibration, emg_with, motor_unit
from tremormath.emg import decomposition


def test_the_prefilter_is_a_butterworth_from_the_first_sample_on_with_missing_samples_at_that_level():
    emg = 1000 + noise(0, (500, 2))
    emg[0, 1] = np.nan
    emg[200] = np.inf
    centred = emg - [emg[0, 0], 0]
    centred[~np.isfinite(centred)] = 0
    expected = signal.lfilter(*signal.butter(2, (20, 500), "bandpass", fs=2048), centred, axis=0)
    prefilter = Prefilter(2048)
    np.testing.assert_allclose(np.concatenate([prefilter(emg[:77]), prefilter(emg[77:])]), expected, atol=1e-6)


@pytest.mark.parametrize("cuts", [[], [1, 5, 100, 101, 102, 250]])
def test_discharges_are_marked_at_their_own_samples_whatever_the_chunking(cuts):
    emg = emg_with([100, 300], [100, 200], 400)
    emg[50, 0] = 9  # on the bad channel
    emg[150, 1] = 0.2  # under the threshold
    known = calibration()
    detector = MotorUnitDetector(known, known.motor_units)
    marks = np.concatenate([detector.push(piece) for piece in np.split(emg, cuts)])
    assert np.argwhere(marks).tolist() == [[100, 0], [100, 1], [200, 1], [300, 0]]
    assert marks.shape == (389, 2)


def test_calibration_needs_five_seconds_and_sixteen_good_channels():
    with pytest.raises(TremorscopeError, match=r"needs 5 s of EMG or more, and there are 4\.9"):
        calibrate(noise(0, (4900, 16)), 1000)
    with pytest.raises(TremorscopeError, match="Only 15 channels are neither dead, noisy nor copies"):
        calibrate(noise(0, (5000, 16)) * np.sign(np.arange(16)), 1000)


def test_calibration_searches_the_good_channels_and_needs_a_motor_unit(monkeypatch):
    emg = noise(0, (5000, 17)) * np.sign(np.arange(17))
    found = [motor_unit(0, 30.0)]
    searched = []

    def find_motor_units(filtered, rate_hz, progress):
        searched.append(filtered)
        return found

    monkeypatch.setattr(decomposition, "find_motor_units", find_motor_units)  # the search itself takes seconds
    result = calibrate(emg, 1000)
    assert (result.rate_hz, result.good_channels.tolist(), result.motor_units) == (1000, list(range(1, 17)), found)
    np.testing.assert_array_equal(searched[0], Prefilter(1000)(emg)[:, 1:])
    found.clear()
    with pytest.raises(TremorscopeError, match="No motor unit was found"):
        calibrate(emg, 1000)
