import numpy as np
import pytest

from acquire.timing.prompt_times import Forecast, prompt_times

EXACT = Forecast(next_s=1.0, period_s=0.01, jitter_s=0.0, is_uneven=False)


def test_exact_stamps_show_a_loss_at_once_and_a_stamp_off_the_beat_is_not_believed():
    timed = prompt_times(np.array([1.0, 1.04, 1.05, 1.064]), 0.99, EXACT)
    assert timed.times_s[:3] == pytest.approx([1, 1.04, 1.05])
    assert timed.doubt_s == pytest.approx([0, 0.03, 0, 0.004])
    assert timed.is_timed.tolist() == [True, True, True, False]


def test_a_batch_is_counted_back_from_its_stamp():
    timed = prompt_times(np.repeat([1.02, 1.05], 3), 0.99, EXACT)
    assert timed.times_s == pytest.approx(1 + np.arange(6) / 100)
    assert timed.is_timed.all()


def test_a_batch_that_lacks_samples_has_no_times():
    timed = prompt_times(np.repeat([1.02, 1.07, 1.1], 3), 0.99, EXACT)
    assert np.flatnonzero(~timed.is_timed).tolist() == [3, 4, 5]


def test_jitter_is_removed_and_samples_that_stay_late_have_no_time():
    timed = prompt_times(np.array([1.003, 1.006, 1.05, 1.06]), 0.99, EXACT._replace(jitter_s=0.003))
    assert timed.times_s[:2] == pytest.approx([1, 1.01])
    assert timed.is_timed.tolist() == [True, True, False, False]


def test_uneven_stamps_are_the_times_if_they_rise():
    timed = prompt_times(np.array([1.003, 1.017, 1.017]), 0.99, EXACT._replace(is_uneven=True))
    assert (timed.times_s[1], timed.is_timed.tolist()) == (1.017, [True, True, False])
