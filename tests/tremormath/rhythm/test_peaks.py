import numpy as np
import pytest

from tremormath.rhythm.peaks import band_power, broadband_level, find_rhythm, peak_to_peak, transient_weights
from tremormath.rhythm.prominence import prominence


def spectrum_with(peaks, bin_hz=0.5):
    """A floor of 1, under narrow Gaussian peaks given as {frequency: height}."""
    bins = np.arange(round(45 / bin_hz))
    bells = [height * np.exp(-2 * (bins - hz / bin_hz) ** 2) for hz, height in peaks.items()]
    return np.max([np.ones(len(bins)), *bells], axis=0)


def rhythm_of(peaks, bin_hz=0.5, dof=60, band_hz=(2.0, 20.0), alpha=0.05):
    return find_rhythm(spectrum_with(peaks, bin_hz), bin_hz=bin_hz, dof=dof, band_hz=band_hz, alpha=alpha)


def frequency_of(peaks, **options):
    rhythm = rhythm_of(peaks, **options)
    return rhythm and round(rhythm.frequency_hz, 2)


def test_a_flat_spectrum_has_no_rhythm():
    assert rhythm_of({}) is None


def test_the_strongest_rhythm_is_placed_between_bins():
    rhythm = rhythm_of({5.15: 300, 13: 100})
    assert (rhythm.frequency_hz, rhythm.top) == pytest.approx((5.15, 10))
    assert rhythm.ratio == pytest.approx(300 * np.exp(-2 * 0.3**2))


@pytest.mark.parametrize(("margin", "found"), [(1.01, 10), (0.99, None)])
def test_the_level_is_corrected_for_four_tests_at_each_bin_of_the_band(margin, found):
    chance = prominence(spectrum_with({10: 4}), 0.5, 20).chances[20]
    bins = (20 - 2.4) / 0.5
    assert frequency_of({10: 4}, dof=20, alpha=margin * chance * 4 * bins) == found


@pytest.mark.parametrize(("peak_hz", "found"), [(2.37, None), (2.43, 2.43), (19.95, 19.95), (20.05, None)])
def test_a_rhythm_lies_within_the_band_and_clear_of_its_lower_edge(peak_hz, found):
    assert frequency_of({peak_hz: 1000}) == found


@pytest.mark.parametrize(("loudest", "found"), [(5e7, 7), (2e8, None)])
def test_a_peak_below_a_millionth_of_the_highest_is_no_rhythm(loudest, found):
    assert frequency_of({7: 100, 40: loudest}) == found


@pytest.mark.parametrize(
    ("peaks", "found"),
    [
        pytest.param({5: 300, 10: 1e4}, 5, id="second harmonic"),
        pytest.param({5: 300, 15: 1e4}, 5, id="third harmonic"),
        pytest.param({4: 300, 16: 1e4}, 16, id="not a fourth"),
        pytest.param({6: 300, 9: 900, 18: 1e4}, 6, id="the lowest of two"),
        pytest.param({5: 180, 10: 1e4}, 10, id="too faint"),
        pytest.param({5.18: 1000, 10: 1e4}, 5.18, id="nearly half"),
        pytest.param({5.22: 1000, 10: 1e4}, 10, id="not half"),
        pytest.param({2.8: 1000, 8.4: 1e4}, 8.4, id="too near to the band's edge"),
    ],
)
def test_a_harmonic_is_traced_to_its_fundamental(peaks, found):
    assert frequency_of(peaks) == found


def test_a_fundamental_keeps_its_harmonics_ratio():
    rhythm = rhythm_of({5: 30, 15: 100})
    assert (rhythm.top, rhythm.ratio) == pytest.approx((10, 100))


@pytest.mark.parametrize(("margin", "found"), [(1.01, 5), (0.99, 15)])
def test_a_fundamental_is_tested_at_a_tenth_of_the_level(margin, found):
    peaks = {5: 3, 15: 100}
    chance = prominence(spectrum_with(peaks), 0.5, 20).chances[10]
    assert frequency_of(peaks, dof=20, alpha=margin * chance * 10) == found


@pytest.mark.parametrize(
    ("peaks", "found"),
    [
        pytest.param({1.8: 1e4, 3.7: 1000}, None, id="its harmonic"),
        pytest.param({1.8: 1e4, 3.7: 1000, 8: 100}, 8, id="a weaker rhythm beside it"),
        pytest.param({1.8: 1e4, 3.74: 1000}, 3.74, id="no harmonic"),
        pytest.param({1.8: 500, 3.7: 1000}, 3.7, id="stronger than the movement"),
    ],
)
def test_a_harmonic_of_a_stronger_movement_below_the_band_is_no_rhythm(peaks, found):
    assert frequency_of(peaks, bin_hz=0.25) == found


def test_the_broadband_level_is_the_geometric_mean():
    assert broadband_level(np.array([[1.0, 100], [4, 9]]), axis=1) == pytest.approx([10, 6])


def test_loud_segments_are_held_to_one_and_a_half_times_the_median_of_the_valid_ones():
    level = np.array([1.0, 2, 12, 0.1, 0.1, 3, 1])
    valid = np.array([True, True, True, False, False, True, True])
    assert transient_weights(level, valid) == pytest.approx([1, 1, 0.25, 0, 0, 1, 1])
    assert not transient_weights(level, np.zeros(7, bool)).any()


def test_the_bins_at_a_bands_ends_count_in_part():
    assert band_power(np.array([1.0, 10, 100, 1000, 1e4]), 0.5, 0.6, 1.3) == pytest.approx(1.5 + 50 + 50)


@pytest.mark.parametrize(("integrations", "swing"), [(0, 2.828427), (1, 0.0900316), (2, 0.00286580)])
def test_the_swing_of_a_5_hz_sine_with_an_rms_of_one(integrations, swing):
    assert peak_to_peak(1, 5, integrations) == pytest.approx(swing, rel=1e-5)
