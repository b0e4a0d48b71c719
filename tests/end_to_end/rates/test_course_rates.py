"""How well `now` and the episodes follow a tremor."""

import numpy as np
import pytest

from benchmarks.validation import course
from tests.end_to_end.rates.rates import percent, run


@pytest.mark.parametrize("slope", [0, 2, 4])
def test_now_has_a_tremor_in_at_most_2_percent_of_noise(slope):
    assert np.mean(run(course.now_in_noise, 10, slope=slope)["now has tremor"]) <= 0.02


@pytest.mark.parametrize("relaxation_s", [0.5, 2])
def test_now_holds_for_90_percent_of_a_tremor_that_waxes_and_wanes(relaxation_s):
    assert np.mean(run(course.now_in_tremor, 10, relaxation_s=relaxation_s)["now has tremor"]) >= 0.9


@pytest.mark.parametrize("change", course.CHANGES)
def test_a_change_in_recorded_tremor_shows_within_3_s_in_80_percent(data, change):
    assert percent(run(course.delay_of_now, 15, change=change, folder=data)["within 3 s"]) >= 80


@pytest.mark.parametrize("share", [0.1, 0.5, 0.9])
def test_share_and_size_of_an_intermittent_tremor_are_right_in_95_percent(share):
    found = run(course.intermittent, 50, share=share)
    assert percent(found["share within 0.05"] & found["size within 15%"]) >= 95
