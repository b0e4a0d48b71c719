import numpy as np
import pytest

from acquire.errors import TremorscopeError
from acquire.recordings.joined import Joined
from drivers.export.even_sampling import evenly_sampled, sampled_streams
from tests.drivers.export.recordings import Stamped
from tests.support import sine, stream


def resampled(rate_hz, stamps, data, count, labels=("a",), origin_s=0.0):
    source = stream("s", rate_hz, *labels)
    return evenly_sampled(Stamped((source, stamps, data), origin_s=origin_s), source, rate_hz, count)


def gaps_of(even):
    return [(gap.start_s, gap.duration_s) for gap in even.gaps]


def test_samples_at_the_even_times_are_copied():
    even = resampled(100, 50 + np.arange(300) / 100, np.arange(300), 300, origin_s=50)
    assert list(even.data[:, 0]) == list(range(300))
    assert even.gaps == []


def test_samples_are_placed_with_their_clock_offset():
    source = stream("s", 100, "a")
    part = Stamped((source, np.arange(300) / 100, np.arange(300)))
    even = evenly_sampled(Joined([part], [1.0]), source, 100, 400)
    assert list(even.data[100:, 0]) == list(range(300))


def test_a_tremor_between_the_even_times_keeps_its_size_and_phase():
    stamps = 0.004 + np.arange(300) / 100
    even = resampled(100, stamps, sine(stamps, 10), 300)
    np.testing.assert_allclose(even.data[1:, 0], sine(np.arange(1, 300) / 100, 10), atol=0.005)


@pytest.mark.parametrize(("rate_hz", "value"), [(400, 10), (399, 9.7)])
def test_from_400_hz_on_the_nearest_sample_is_taken(rate_hz, value):
    even = resampled(rate_hz, (0.3 + np.arange(99)) / rate_hz, np.arange(99), 99)
    assert even.data[10, 0] == pytest.approx(value)


def test_what_is_missing_holds_the_last_value_and_is_marked():
    numbers = np.r_[50:200, 400:550]
    even = resampled(100, numbers / 100, numbers, 600)
    assert gaps_of(even) == [(0, 0.5), (2, 2), (5.5, 0.5)]
    assert list(even.data[[0, 399, 400, 599], 0]) == [50, 199, 400, 549]
    assert even.gaps[0].text == "BAD_gap"


def test_a_hole_in_one_channel_is_a_gap_but_a_channel_that_is_all_empty_is_zero():
    data = np.column_stack([np.arange(100.0), np.full(100, np.nan)])
    data[20:30, 0] = np.nan
    even = resampled(100, np.arange(100) / 100, data, 100, labels=("a", "b"))
    assert gaps_of(even) == [(0.2, 0.1)]
    assert even.data[25].tolist() == [19, 0]


@pytest.mark.parametrize(("declared_hz", "rate_hz"), [(102, 102), (130, 100)])
def test_a_declared_rate_gives_way_only_if_it_is_far_off(declared_hz, rate_hz):
    source = stream("s", declared_hz, "a")
    recording = Stamped((stream("empty", 10, "b"), [], []), (source, np.arange(999) / 100, np.zeros(999)))
    assert sampled_streams(recording) == {source: pytest.approx(rate_hz)}


def test_no_samples_and_too_many_are_refused():
    with pytest.raises(TremorscopeError, match="holds no samples"):
        sampled_streams(Stamped())
    with pytest.raises(TremorscopeError, match="too long for this format"):
        resampled(100, [], [], 2**50)
