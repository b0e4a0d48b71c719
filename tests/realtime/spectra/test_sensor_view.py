import numpy as np
import pytest

from tests.realtime.inputs import TIMES, conditioned_window_of, noise, window_of
from tests.support import sine


def view_of(samples, **settings):
    return window_of({"acc": samples}, **settings).views["acc"]


def conditioned_view_of(samples, rate_hz=120, **settings):
    return conditioned_window_of({"acc": samples}, rate_hz, **settings).views["acc"]


def axes_view_of(samples, make_window=window_of):
    return make_window(dict(zip(["acc_x", "acc_y", "acc_z"], samples.T, strict=True))).views["acc"]


@pytest.mark.parametrize(("estimator", "most_error_hz"), [("welch", 0.02), ("periodogram", 0.1)])
def test_a_rhythm_is_placed_between_the_bins_and_keeps_its_power(estimator, most_error_hz):
    view = view_of(2 * sine(TIMES, 5.37) + 0.5 * noise(0), estimator=estimator)
    assert view.rhythm.frequency_hz == pytest.approx(5.37, abs=0.015)
    assert most_error_hz / 10 < np.diff(view.rhythm.interval_hz)[0] / 2 < most_error_hz
    assert 0.5 * view.spectrum[7:15].sum() == pytest.approx(2, rel=0.1)
    assert (view.withheld, len(view.spectrum)) == (None, 91)


def test_noise_has_no_rhythm_and_is_not_withheld():
    view = view_of(noise(0))
    assert (view.rhythm, view.harmonic_ratio, view.withheld) == (None, None, None)


def test_a_rhythm_is_sought_only_within_the_band():
    samples = 3 * sine(TIMES, 4) + sine(TIMES, 13.3) + 3 * sine(TIMES, 31) + 0.1 * noise(0)
    assert view_of(samples, band_hz=(8, 20)).rhythm.frequency_hz == pytest.approx(13.3, abs=0.02)


def test_a_rhythm_that_a_knock_buries_is_still_placed():
    samples = sine(TIMES, 5.37) + 0.1 * noise(0)
    samples[1200:1230] += 3000 * np.exp(-np.arange(30) / 5)
    assert view_of(samples).rhythm.frequency_hz == pytest.approx(5.37, abs=0.03)


def test_the_axis_is_that_of_the_rhythm_with_its_largest_component_positive():
    slow_movement = np.outer(5 * sine(TIMES, 1.2), [1, 0, 0])
    view = axes_view_of(np.outer(sine(TIMES), [0, 0.6, -0.8]) + slow_movement + 0.01 * noise(0, (2400, 3)))
    np.testing.assert_allclose(view.axis, [0, -0.6, 0.8], atol=0.01)


def test_without_a_rhythm_the_axis_is_that_of_the_band():
    view = axes_view_of(np.outer(noise(0), [0.8, 0.6, 0]) + np.outer(9 * sine(TIMES, 30), [0, 0, 1]))
    np.testing.assert_allclose(view.axis, [0.8, 0.6, 0], atol=0.01)


def test_one_flat_axis_is_no_fault_but_three_are():
    moving = axes_view_of(np.outer(sine(TIMES[:600]), [1, 0, 0]), conditioned_window_of)
    still = axes_view_of(np.ones((600, 3)), conditioned_window_of)
    assert (moving.faults, moving.withheld) == (0, None)
    assert (still.faults, still.withheld) == (1, "the signal is flat")
    assert np.linalg.norm(still.axis) == pytest.approx(1)


@pytest.mark.parametrize(("moving_s", "withheld"), [(0.5, "the signal is flat"), (2, None)])
def test_a_sensor_is_withheld_if_it_was_flat_for_nine_tenths_of_the_window(moving_s, withheld):
    assert conditioned_view_of(noise(0) * (moving_s > TIMES[-1] - TIMES)).withheld == withheld


@pytest.mark.parametrize(("length_s", "withheld"), [(3, "not enough clean signal yet"), (3.75, None)])
def test_a_sensor_needs_about_three_seconds_of_clean_signal(length_s, withheld):
    assert view_of(noise(0, round(120 * length_s))).withheld == withheld


@pytest.mark.parametrize(
    ("rate_hz", "band_hz", "withheld"),
    [
        (7, (2, 20), "sampled at 7 Hz, and the band needs 8 Hz or more"),
        (24, (10, 20), "sampled at 24 Hz, and the band needs 25 Hz or more"),
        (25, (10, 20), None),
    ],
)
def test_a_sensor_must_reach_two_bins_into_the_band(rate_hz, band_hz, withheld):
    assert conditioned_view_of(noise(0, 10 * rate_hz), rate_hz, band_hz=band_hz).withheld == withheld


def test_a_slow_sensors_spectrum_ends_at_its_own_limit():
    assert len(conditioned_view_of(noise(0, 100), 20).spectrum) == 19


def test_an_unusable_channel_withholds_its_sensor_with_the_reason():
    assert "raw EMG needs 200 Hz" in conditioned_window_of({"flexor": noise(0, 600)}).views["flexor"].withheld
