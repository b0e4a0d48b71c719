import pytest

from tremormath.confidence import NORMAL_FACTOR, simultaneous_level, spectrum_interval, student_factor


def test_the_factors_are_those_of_the_tables_for_95_percent():
    assert pytest.approx(1.95996, abs=1e-5) == NORMAL_FACTOR
    assert student_factor(10) == pytest.approx(2.2281, abs=1e-4)


def test_a_spectrums_interval_is_its_dof_over_the_quantiles_of_chi_squared():
    assert spectrum_interval(10) == pytest.approx((10 / 20.483, 10 / 3.247), rel=1e-4)


@pytest.mark.parametrize(("tests", "level"), [(0, 0.05), (1, 0.05), (2, 0.0253206), (10, 0.0051162)])
def test_sidaks_correction(tests, level):
    assert simultaneous_level(0.05, tests) == pytest.approx(level, abs=1e-7)
