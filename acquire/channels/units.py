"""Physical units: their many spellings, and the factor to the unit that results are reported in."""

import math
import re
from typing import NamedTuple

STANDARD_GRAVITY = 9.80665
"""1 g in m/s², by definition."""
_NEWTONS_PER_POUND_FORCE = 4.4482216


class Unit(NamedTuple):
    """A unit that we can convert."""

    symbol: str
    """Our spelling of it."""
    base: str
    """The unit in which results of this quantity are reported."""
    factor: float
    """A value in this unit, times the factor, is in the base unit."""


class Conversion(NamedTuple):
    """The unit of a channel's results, and the factor that takes its raw samples there."""

    unit: str | None
    factor: float


_SPELLINGS = {
    Unit("m/s^2", "m/s^2", 1.0): (
        "m/s2 ms2 ms-2 mps2 mss m/s/s m/sec2 m/sec/sec meters/second2 metres/second2 "
        "meterspersecondsquared metrespersecondsquared meterpersecondsquared"
    ),
    Unit("cm/s^2", "m/s^2", 1e-2): "cm/s2 cms2",
    Unit("mm/s^2", "m/s^2", 1e-3): "mm/s2 mms2",
    Unit("g", "m/s^2", STANDARD_GRAVITY): "g gs gn g-force gforce",
    Unit("mg", "m/s^2", STANDARD_GRAVITY / 1000): "mg millig milligs milli-g",
    Unit("deg/s", "deg/s", 1.0): (
        "deg/s degs dps °/s º/s deg/sec degree/s degrees/s degrees/sec degrees/second degreespersecond degpers"
    ),
    Unit("mdps", "deg/s", 1e-3): "mdps mdeg/s",
    Unit("rad/s", "deg/s", 180 / math.pi): "rad/s rads rad/sec radps radians/s radians/second radianspersecond radpers",
    Unit("nV", "uV", 1e-3): "nv nanovolt nanovolts",
    Unit("uV", "uV", 1.0): "uv uvolt uvolts microvolt microvolts",
    Unit("mV", "uV", 1e3): "mv mvolt mvolts millivolt millivolts",
    Unit("V", "uV", 1e6): "v volt volts",
    Unit("mN", "N", 1e-3): "mn",
    Unit("N", "N", 1.0): "n newton newtons",
    Unit("kN", "N", 1e3): "kn",
    Unit("kgf", "N", STANDARD_GRAVITY): "kgf",
    Unit("lbf", "N", _NEWTONS_PER_POUND_FORCE): "lbf",
}
"""Each unit's spellings, separated by spaces, in the form that `_plain_spelling` leaves them in."""
_UNIT_OF_SPELLING = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_WORDS_FOR_NO_UNIT = {"", "?", "-", "n/a", "na", "none", "unknown", "unspecified", "no_units"}
_BASE_OF_KIND = {"acc": "m/s^2", "gyro": "deg/s", "emg": "uV", "envelope": "uV", "eeg": "uV", "force": "N"}
_TO_ASCII = str.maketrans("μµ²⁻", "uu2-")  # the Greek mu and the micro sign are different characters
_FILLERS = re.compile(r"[\s_^*·.()']")


def _plain_spelling(text: str) -> str:
    """In lower case, with `u` for micro, and without superscripts, spaces, brackets, or signs for arithmetic."""
    return _FILLERS.sub("", text.casefold().translate(_TO_ASCII))


def find_unit(text: str | None) -> Unit | None:
    """The unit that `text` spells, if it is one that we can convert."""
    return _UNIT_OF_SPELLING.get(_plain_spelling(text or ""))


def tidy_unit(text: str | None) -> str | None:
    """Our spelling of a known unit, an unknown one as written, and None for no unit."""
    if unit := find_unit(text):
        return unit.symbol
    if text is None or text.strip().casefold() in _WORDS_FOR_NO_UNIT:
        return None
    return text.strip()


def suits_kind(unit: Unit, kind: str) -> bool:
    """Whether a channel of this kind can be measured in this unit."""
    return _BASE_OF_KIND.get(kind) == unit.base


def conversion(kind: str, text: str | None) -> Conversion:
    """How to convert a channel of this kind whose unit is spelt `text`.

    A unit that is unknown, or does not suit the kind (an accelerometer in volts), is left as it is.
    """
    unit = find_unit(text)
    if unit and suits_kind(unit, kind):
        return Conversion(unit.base, unit.factor)
    return Conversion(text, 1.0)
