"""Which motor units are clear enough to enter the neural drive, by their pulse-to-noise ratio (PNR)."""

from collections.abc import Sequence
from typing import Protocol, TypeVar

from acquire.errors import TremorscopeError
from tremormath.emg.decomposition import GOOD_PNR_DB


class HasPnr(Protocol):
    """A motor unit, or its spike train."""

    @property
    def pnr_db(self) -> float | None:
        """The pulse-to-noise ratio; None for a train from elsewhere that came without one."""


MotorUnitT = TypeVar("MotorUnitT", bound=HasPnr)


def motor_units_in_drive(motor_units: Sequence[MotorUnitT], least_pnr_db: float) -> list[MotorUnitT]:
    """The motor units that enter the drive. One without a ratio is taken on trust. Raises if none is left."""
    used = [each for each in motor_units if each.pnr_db is None or each.pnr_db >= least_pnr_db]
    if not used:
        best_db = max(each.pnr_db or 0.0 for each in motor_units)
        raise TremorscopeError(
            f"No motor unit reaches {least_pnr_db:g} dB; the best has {best_db:.0f}. "
            "Improve the contact, or lower --pnr."
        )
    return used


def count_good_motor_units(motor_units: Sequence[HasPnr]) -> int:
    """How many are known to meet the standard of Dideriksen and others (2015)."""
    return sum((each.pnr_db or 0.0) >= GOOD_PNR_DB for each in motor_units)
