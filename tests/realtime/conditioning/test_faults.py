import numpy as np

from realtime.conditioning.faults import Fault, fault_names, sensor_faults
from tremormath.numerics import is_plausible


def test_faults_are_named_the_gravest_first():
    assert fault_names(0) == ()
    assert fault_names(Fault.HUM | Fault.NAN) == ("nan", "mains hum")
    assert fault_names(63) == ("flat", "clipping", "nan", "dropouts", "mains hum", "rate")


def test_a_sensor_has_any_fault_of_an_axis_but_is_flat_only_if_all_are():
    assert sensor_faults([Fault.FLAT, Fault.CLIPPING, 0]) == Fault.CLIPPING
    assert sensor_faults([Fault.FLAT, Fault.FLAT | Fault.NAN]) == Fault.FLAT | Fault.NAN
    assert sensor_faults([Fault.FLAT]) == Fault.FLAT


def test_nan_infinite_and_absurd_samples_are_implausible():
    samples = np.array([0, -9e14, -2e15, np.inf, np.nan])
    assert is_plausible(samples).tolist() == [True, True, False, False, False]
