import numpy as np
import pytest

from tremormath.rhythm.fundamentals import Peak, are_one_rhythm, locked_share

PHASE = np.cumsum(np.random.default_rng(0).normal(1, 0.5, 400))
SLOW = np.array([0.01 * np.exp(-1j * PHASE), np.exp(1j * PHASE)])


def test_a_harmonic_is_wholly_locked_and_only_at_its_own_order():
    third = np.exp(3j * PHASE)[None]
    assert locked_share(SLOW, third, 3, np.ones(400), 100) == pytest.approx(1)
    assert locked_share(SLOW, third, 2, np.ones(400), 100) < 0.05


def test_a_harmonic_may_change_its_phase_from_block_to_block():
    third = np.exp(3j * PHASE)[None] * np.repeat([1, -1], 200)
    assert locked_share(SLOW, third, 3, np.ones(400), 200) == pytest.approx(1)
    assert locked_share(SLOW, third, 3, np.ones(400), 400) == pytest.approx(0)


@pytest.mark.parametrize(("valley", "dof", "are_one"), [(45, 500, False), (55, 500, True), (45, 20, True)])
def test_two_peaks_are_two_rhythms_only_with_a_significant_valley_of_half_the_lower(valley, dof, are_one):
    spectrum = np.full(40, float(valley))
    first, second = Peak(7.0, 14, 100, 50, 0), Peak(9.0, 18, 300, 50, 0)
    assert are_one_rhythm(first, second, spectrum, dof, lambda *_: 0.0) == are_one
