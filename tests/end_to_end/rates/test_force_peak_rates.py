"""How often the test for a peak in four force trials finds one, over 400 records."""

import numpy as np

from benchmarks.validation import motor


def share_found(peak_size):
    """`peak_size` is a multiple of the RMS that the noise is said to be able to hide."""
    return np.mean(motor.force_peaks(np.random.default_rng(0), 400, peak_size)["peak found"])


def test_noise_alone_is_called_a_peak_in_under_7_percent_of_records():
    """The level is 5%, and 400 records leave a standard error of 1.1%."""
    assert share_found(0) < 0.07


def test_a_peak_of_the_hidden_size_is_found_in_80_to_90_percent_of_records():
    assert 0.8 <= share_found(1) < 0.9
