from typing import NamedTuple

import pytest

from acquire.errors import TremorscopeError
from realtime.motor_units.selection import count_good_motor_units, motor_units_in_drive


class Train(NamedTuple):
    pnr_db: float | None


TRAINS = [Train(25.9), Train(26.0), Train(None), Train(31.0)]


def test_motor_units_from_the_least_ratio_on_and_those_without_one_enter_the_drive():
    assert motor_units_in_drive(TRAINS, 26) == TRAINS[1:]


def test_the_best_ratio_is_named_if_none_is_enough():
    with pytest.raises(TremorscopeError, match="No motor unit reaches 30 dB; the best has 26"):
        motor_units_in_drive([Train(21.0), Train(25.9)], 30)


def test_only_a_known_ratio_of_26_db_or_more_is_good():
    assert count_good_motor_units(TRAINS) == 2
