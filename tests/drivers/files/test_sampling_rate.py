import numpy as np
import pytest

from acquire.errors import TremorscopeError
from drivers.files.sampling_rate import mean_step, measure_rate

EVEN_S = np.arange(1000) / 100


@pytest.mark.parametrize(
    "times",
    [
        EVEN_S,
        np.delete(EVEN_S, np.arange(5, 1000, 7)),
        np.where(EVEN_S > 5, EVEN_S + 600, EVEN_S),
        np.repeat(EVEN_S[3::4], 4),
    ],
    ids=["even", "lost samples", "a pause", "bunched"],
)
def test_the_step_is_the_sample_period(times):
    assert mean_step(times) == pytest.approx(0.01, rel=1e-9)


def test_times_that_never_rise_have_no_step():
    assert mean_step(np.array([3.0, 3.0, 2.0])) == 0


@pytest.mark.parametrize(
    ("times_s", "rate_hz", "uneven"),
    [
        (EVEN_S[:1], 0, False),
        (EVEN_S[:2], 100, False),
        (np.round(np.arange(3000) / 128, 3), 128, False),
        (np.arange(1000) / 100.001, 100.001, False),
        (np.arange(1000) / (2 / 0.0135), 148.148148, False),
        (np.repeat(EVEN_S[3::4], 4), 100, False),
        (np.delete(np.arange(1000) / 100.005, [300, 301, 302]), 100, True),
        (np.delete(np.arange(1000) / 100.02, [300, 301, 302]), 100.02, True),
    ],
    ids=["one", "two", "rounded", "nearly whole", "fraction", "bunched", "gap, nearly whole", "gap, not whole"],
)
def test_a_rate_is_rounded_only_within_its_error(times_s, rate_hz, uneven):
    assert measure_rate(times_s, "a") == (rate_hz, uneven)


def test_random_steps_are_uneven():
    times_s = np.cumsum(np.random.default_rng(0).uniform(0.005, 0.015, 2000))
    assert measure_rate(times_s, "a") == (pytest.approx(100, rel=0.02), True)


@pytest.mark.parametrize(
    "times_s",
    [EVEN_S[::-1], EVEN_S / 2500, (EVEN_S[::4, None] + [0.0, 0.06, 0.07, 0.08]).ravel()],
    ids=["reversed", "250 kHz", "every fourth goes back"],
)
def test_times_out_of_order_or_too_dense_are_refused(times_s):
    with pytest.raises(TremorscopeError, match=r"times in a (do not rise|give a rate of 250000 Hz)"):
        measure_rate(times_s, "a")
