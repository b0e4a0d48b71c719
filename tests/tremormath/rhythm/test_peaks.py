import numpy as np
import pytest

from tremormath.rhythm.peaks import band_power, broadband_level, find_rhythms, transient_weights
from tremormath.rhythm.prominence import prominence


def spectrum_with(peaks, bin_hz=0.5):
    """A floor of 1, under narrow Gaussian peaks given as {frequency: height}."""
    bins = np.arange(round(45 / bin_hz))
    bells = [height * np.exp(-2 * (bins - hz / bin_hz) ** 2) for hz, height in peaks.items()]
    return np.max([np.ones(len(bins)), *bells], axis=0)


def rhythms_of(peaks, bin_hz=0.5, dof=60, band_hz=(2.0, 20.0), alpha=0.05, locked_share=1.0):
    spectrum = spectrum_with(peaks, bin_hz)
    return find_rhythms(spectrum, bin_hz=bin_hz, dof=dof, band_hz=band_hz, alpha=alpha, locked=lambda *_: locked_share)


def rhythm_of(peaks, **options):
    return next(iter(rhythms_of(peaks, **options)), None)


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
    bins = (20 - 2) / 0.5
    assert frequency_of({10: 4}, dof=20, alpha=margin * chance * 4 * bins) == found


@pytest.mark.parametrize(("peak_hz", "found"), [(1.9, None), (1.96, 1.96), (2.2, 2.2), (20.1, 20.1), (20.2, None)])
def test_a_rhythm_lies_within_the_band_or_on_its_edge(peak_hz, found):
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


@pytest.mark.parametrize(("peak_hz", "height", "found"), [(2, 12, None), (2, 18, 2), (2.5, 12, 2.5)])
def test_among_slow_movements_a_rhythm_must_be_tall(peak_hz, height, found):
    assert frequency_of({peak_hz: height}) == found


@pytest.mark.parametrize(("locked_share", "found"), [(0.3, None), (0.2, 5.4)])
def test_a_tremor_at_a_multiple_of_the_steps_is_told_from_their_harmonic_by_its_phase(locked_share, found):
    assert frequency_of({1.8: 1e4, 5.4: 1000}, bin_hz=0.25, locked_share=locked_share) == found


@pytest.mark.parametrize(
    ("peaks", "locked_share", "found"),
    [
        pytest.param({5.5: 900, 9.5: 1000}, 0, [9.5, 5.5], id="two rhythms"),
        pytest.param({4: 1000, 8: 500, 12: 300, 16: 100}, 0, [4], id="harmonics"),
        pytest.param({4: 300, 8: 1000, 13.5: 100}, 0, [4, 13.5], id="a fundamental and another"),
        pytest.param({5: 1000, 10.6: 500}, 0, [5, 10.6], id="near a multiple"),
        pytest.param({5: 1000, 10.6: 500}, 0.5, [5], id="near a multiple and in phase"),
    ],
)
def test_each_rhythm_that_is_no_harmonic_is_listed(peaks, locked_share, found):
    rhythms = rhythms_of(peaks, locked_share=locked_share)
    assert [round(rhythm.frequency_hz, 2) for rhythm in rhythms] == found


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
