import numpy as np
import pytest
from scipy import fft

from tests.tremormath.coupling.complex_series import kicks, members, rhythm
from tremormath.coupling.innovations import innovations
from tremormath.coupling.weighting import clearer_line, weighted_cross_periodogram

OFFSETS_HZ = fft.fftfreq(240, 0.25)
TONE = np.exp(2j * np.pi * 0.5 * np.arange(120) / 4)[None]


def mean_size_at(first, second, offset_hz):
    cross = weighted_cross_periodogram(innovations(members(first, second)), OFFSETS_HZ)
    return np.abs(cross)[:, np.abs(OFFSETS_HZ - offset_hz) < 0.1].mean()


def test_two_rhythms_count_across_the_band_but_against_noise_only_the_peak_does():
    tremor = rhythm(kicks(0, 50))
    with_rhythm, with_noise = rhythm(kicks(1, 50)), kicks(1, 50)
    assert mean_size_at(tremor, with_rhythm, 1) > 0.5 * mean_size_at(tremor, with_rhythm, 0)
    assert mean_size_at(tremor, with_noise, 1) < 0.2 * mean_size_at(tremor, with_noise, 0)


def test_a_noisy_copy_keeps_its_phase_on_both_sides_of_the_peak():
    tremor = rhythm(kicks(0, 200))
    noisy = 1j * tremor + 8 * kicks(1, 200)
    cross = weighted_cross_periodogram(innovations(members(tremor, noisy)), OFFSETS_HZ).mean(axis=0)
    for side_hz in (-0.15, 0.15):
        assert np.angle(cross[np.abs(OFFSETS_HZ - side_hz) < 0.05].sum()) == pytest.approx(-np.pi / 2, abs=0.25)


def test_a_sine_is_all_line_even_in_noise_and_a_broad_rhythm_is_not():
    line = clearer_line(members(kicks(0), TONE + 0.5 * kicks(1)), 240)
    assert OFFSETS_HZ[line.place] == 0.5
    assert line.share > 0.9
    assert clearer_line(members(rhythm(kicks(0, 50), 0.6), kicks(1, 50)), 240).share.mean() < 0.3
