"""The faults that a channel can have, with their names in a result and what to do about them."""

from collections.abc import Sequence
from enum import IntFlag

FLAT_S = 1.0
"""A channel that holds one value for this long is flat."""


class Fault(IntFlag):
    """Bits, in the order in which they matter. Arrays hold them as `uint8`."""

    FLAT = 1
    CLIPPING = 2
    NAN = 4
    DROPOUTS = 8
    HUM = 16
    RATE = 32


FAULT_NAMES = {
    Fault.FLAT: "flat",
    Fault.CLIPPING: "clipping",
    Fault.NAN: "nan",
    Fault.DROPOUTS: "dropouts",
    Fault.HUM: "mains hum",
    Fault.RATE: "rate",
}
REMEDIES = {
    "flat": "the signal is flat; check the electrode or the cable",
    "clipping": "the signal is clipping, and those stretches are left out; lower the gain or widen the range",
    "nan": "some samples are NaN, and those stretches are left out",
    "dropouts": (
        "samples were lost; holes of up to 32 ms are interpolated, which makes a fast tremor read smaller, "
        "and stretches with a longer gap are left out"
    ),
    "mains hum": "mains hum dominates the signal; look for a loose electrode or a missing ground",
    "rate": "the measured rate differs from the declared one; the time stamps are trusted",
}


def fault_names(faults: int) -> tuple[str, ...]:
    """The names of the `Fault` bits that are set, the gravest first."""
    if not faults:
        return ()
    return tuple(name for fault, name in FAULT_NAMES.items() if faults & fault)


def sensor_faults(axis_faults: Sequence[int]) -> int:
    """The `Fault` bits of a sensor, from those of its axes.

    A fault of any axis is the sensor's, except that it is flat only if all are: a tremor may be square to one axis.
    """
    in_any = in_all = axis_faults[0]
    for faults in axis_faults[1:]:
        in_any |= faults
        in_all &= faults
    if in_any == in_all:
        return in_any
    return (in_any & ~Fault.FLAT.value) | (in_all & Fault.FLAT.value)
