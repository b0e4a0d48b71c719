import numpy as np
import pytest

from drivers.bitalino_sensors import AccCalibration, to_physical


@pytest.mark.parametrize(
    ("count", "kind", "bits", "value", "unit"),
    [
        (612, "emg", 10, 319.39, "uV"),
        (300, "eeg", 10, -17.080, "uV"),
        (512, "acc", 10, 0.076923, "g"),
        (38, "acc", 6, 1.0, "g"),
        (612, "other", 10, 612, "counts"),
    ],
)
def test_the_worked_conversions(count, kind, bits, value, unit):
    assert to_physical(np.array(count), kind, bits) == (pytest.approx(value, rel=5e-5), unit)


def test_a_calibration_and_a_gain_replace_the_vendors():
    acceleration, _ = to_physical(np.array([300, 500, 700]), "acc", 10, calibration=AccCalibration(300, 700))
    assert list(acceleration) == [-1, 0, 1]
    eeg, _ = to_physical(np.array(0), "eeg", 10, eeg_gain=41782)
    assert eeg == pytest.approx(-39.49, abs=0.005)
