import pytest

from realtime.spectra.harmonic_ratio import harmonic_ratio
from tests.realtime.inputs import TIMES, noise, window_of
from tests.support import sine


def ratio_of(columns, tremor_hz=5.3, top_hz=45):
    window = window_of(columns)
    view = window.views["acc"]
    return harmonic_ratio(window.spectra, view.sensor, view.valid, tremor_hz, top_hz)


def test_the_ratio_is_that_of_the_powers_over_all_axes():
    ratio = ratio_of({"acc_x": 2 * sine(TIMES, 5.3), "acc_y": sine(TIMES, 10.6)})
    assert ratio == pytest.approx((0.25, 0.25, 0.25), abs=0.002)


def test_noise_widens_the_interval_evenly_and_its_baseline_is_taken_out():
    ratio = ratio_of({"acc": 2 * sine(TIMES, 5.3) + sine(TIMES, 10.6) + noise(0)})
    assert 0.15 < ratio.low < 0.25 < ratio.high < 0.35
    assert ratio.high - ratio.value == pytest.approx(ratio.value - ratio.low)
    assert ratio.high - ratio.value == pytest.approx(0.03, abs=0.005)


def test_a_second_harmonic_below_its_baseline_reads_0():
    assert ratio_of({"acc": sine(TIMES, 5.3) + sine(TIMES, 12.1)}) == (0, 0, 0)


@pytest.mark.parametrize(
    ("tremor_hz", "top_hz", "is_measured"), [(2.4, 45, False), (2.5, 45, True), (5, 11.8, False), (5, 11.9, True)]
)
def test_there_is_no_ratio_for_a_slow_tremor_or_beyond_the_sensors_reach(tremor_hz, top_hz, is_measured):
    assert (ratio_of({"acc": sine(TIMES, tremor_hz)}, tremor_hz, top_hz) is not None) is is_measured
