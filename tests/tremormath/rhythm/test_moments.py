import numpy as np
import pytest

from tests.tremormath.rhythm.short_spectra import BAND_HZ, knock, noise, spectra_of, tone
from tremormath.rhythm.moments import background_at, clear_peaks_hz, flanks


def clear_hz(samples):
    return clear_peaks_hz(spectra_of(samples + 0.01 * noise()), BAND_HZ)


@pytest.mark.parametrize("frequency_hz", [2.1, 5.25, 7.0, 19.9])
def test_a_tone_is_read_between_the_bins_in_every_moment(frequency_hz):
    np.testing.assert_allclose(clear_hz(tone(frequency_hz)), frequency_hz, atol=0.01)


@pytest.mark.parametrize(
    "samples",
    [
        pytest.param(tone(1.9), id="below the band"),
        pytest.param(tone(20.1), id="above the band"),
        pytest.param(tone(1.5) + 0.3 * tone(4.5), id="a harmonic of a slow movement"),
        pytest.param(50 * knock(10), id="a knock"),
        pytest.param(1e4 * tone(30) + tone(5), id="an image"),
    ],
)
def test_what_is_no_rhythm_in_the_band_has_no_clear_peak(samples):
    assert np.isnan(clear_hz(samples)).all()


@pytest.mark.parametrize(
    ("samples", "expected_hz"),
    [
        pytest.param(0.5 * tone(5) + tone(10), 5, id="under its harmonic"),
        pytest.param(0.1 * tone(5) + tone(10), 10, id="too faint to be a fundamental"),
        pytest.param(0.5 * tone(5.5) + tone(10), 10, id="beside an unrelated one"),
        pytest.param(2 * tone(1.5) + tone(6.7), 6.7, id="beside a slow movement"),
    ],
)
def test_the_strongest_rhythm_is_given_at_its_fundamental(samples, expected_hz):
    np.testing.assert_allclose(clear_hz(samples), expected_hz, atol=0.05)


def test_a_silent_moment_has_no_peak():
    assert np.isnan(clear_peaks_hz(np.zeros((2, 91), np.float32), BAND_HZ)).all()


def test_the_background_follows_any_power_law_and_passes_over_the_peak_itself():
    power_law = np.maximum(np.arange(91.0), 1) ** -3
    spectra = power_law[None] * np.where(np.abs(np.arange(91) - 12) <= 2, 1000, 1)
    beside = flanks(spectra)
    assert beside.background[0, 12] == pytest.approx(power_law[12])
    assert beside.higher[0, 12] == pytest.approx(np.prod(power_law[4:10]) ** (1 / 6))
    assert background_at(spectra, 6.1) == pytest.approx([power_law[12]])


@pytest.mark.parametrize(("lower_flank", "height", "is_clear"), [(1, 36, True), (1, 34, False), (4, 78, False)])
def test_a_clear_peak_has_35_times_the_background_and_20_times_its_higher_flank(lower_flank, height, is_clear):
    spectrum = np.where(np.arange(91) < 20, lower_flank, 1.0)
    spectrum[20] = height
    assert np.isfinite(clear_peaks_hz(spectrum[None], BAND_HZ)[0]) == is_clear
