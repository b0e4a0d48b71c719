import numpy as np
import pytest

from tremormath.artefacts.jumps import impossible_values, wraps

TIMES = np.arange(100) / 100
NOISE = np.random.default_rng(0).standard_normal(100)
TREMOR = np.sin(2 * np.pi * 5.2 * TIMES) + 0.02 * NOISE


def test_a_lost_decimal_point_is_impossible():
    samples = 9.81 + TREMOR
    samples[40] *= 100
    assert impossible_values(samples).tolist() == [40]


@pytest.mark.parametrize("shape", [[100, 60, 36, 20], [20, 100, -100, -20], [100] * 60], ids=["knock", "spike", "step"])
def test_what_has_flanks_or_lasts_is_possible(shape):
    samples = TREMOR.copy()
    samples[40 : 40 + len(shape)] += shape
    assert not len(impossible_values(samples))


def test_a_single_wrap_is_found_at_a_known_range_only():
    angle = (175 + 10 * TIMES + 0.01 * NOISE + 180) % 360 - 180
    assert wraps(angle, [360], "any").tolist() == [np.argmax(angle < 0)]
    assert not len(wraps(angle, [256, 1024], "motion"))


def test_an_overflow_at_any_range_is_found_in_movement():
    overflowing = (TREMOR + 9.5 + 10) % 20 - 10
    assert wraps(overflowing, [], "motion").tolist() == (1 + np.flatnonzero(np.diff(overflowing < 0))).tolist()
    assert not len(wraps(overflowing, [], "any"))


def test_emg_that_is_read_as_unsigned_is_wrapped_but_pulses_are_not():
    assert len(wraps(NOISE % 1000, [], "electrode")) > 30
    assert not len(wraps(NOISE + 1000 * (np.arange(100) % 8 == 0), [], "electrode"))


@pytest.mark.parametrize("frequency_hz", [5, 12.5, 20, 25, 33])
def test_a_wave_is_not_wrapped_however_coarsely_it_is_sampled(frequency_hz):
    wave = np.sin(2 * np.pi * frequency_hz * TIMES + 0.7) + 0.01 * NOISE
    assert not len(wraps(wave, [], "motion"))
