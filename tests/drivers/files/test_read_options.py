import math

import pytest

from acquire.errors import TremorscopeError
from drivers.files.read_options import ReadOptions


@pytest.mark.parametrize("rate_hz", [0, -1, 200_001, math.nan])
def test_an_impossible_rate_is_refused(rate_hz):
    with pytest.raises(TremorscopeError, match="above 0 and at most 200000 Hz"):
        ReadOptions(rate_hz)


def test_the_highest_rate_is_allowed():
    assert ReadOptions(200_000).rate_hz == 200_000


def test_an_unknown_unit_of_time_is_refused():
    with pytest.raises(TremorscopeError, match='got "min"'):
        ReadOptions(time_unit="min")
