"""The change of one sensor's tremor from one stretch to another, judged against its own variation."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from realtime.readout.course import course_of
from realtime.results import Interval, SensorResult
from realtime.spectra.analysis_window import AnalysisWindow
from tremormath.bedside import change
from tremormath.rhythm.presence import HALF_WIDTH_HZ, power_near

YARDSTICK = (
    "The yardstick is this patient's own variation: the standard deviation, upwards and downwards, among the "
    f"{change.PART_S:g} s parts of "
    "each stretch, which a longer stretch does not shrink, times Student's factor for 95%. Slow drift that no stretch "
    f"shows is allowed for by a further factor of {change.LEAST_SIZE_RATIO:g} in size and {change.LEAST_SHIFT_HZ:g} Hz "
    "in frequency. Variation from day to day, and that of the sensor's place, may be larger."
)
NO_RHYTHM = "there is no rhythm in either"

_OTHER_RHYTHM_RATIO = 10.0
_OTHER_RHYTHM_SHARE = 0.25
"""A rhythm at another frequency that is so many times smaller, or is there for less of the time, is no shifted
tremor but another one, such as the physiological tremor that is left."""


@dataclass(frozen=True, kw_only=True)
class SensorChange:
    """How one sensor's tremor changed from stretch A to stretch B. Every field defaults to None, for unknown.

    An interval is the change, give or take what the tremor's own variation could make of it.
    """

    size_ratio: float | None = None
    """`rms_b` over `rms_a`."""
    size_ratio_ci: Interval | None = None
    """The interval of that ratio."""
    size_changed: bool | None = None
    """Whether that interval leaves out 1. False does not show that the size is the same."""
    frequency_change_hz: float | None = None
    """B's frequency less A's. None unless both have a rhythm, and it may be the same one."""
    frequency_changed: bool | None = None
    """Whether `frequency_change_ci_hz` leaves out 0."""
    frequency_change_ci_hz: Interval | None = None
    """The interval of the change in frequency, in Hz."""
    rms_a: float | None = None
    """The RMS within 1 Hz of A's rhythm, pauses included. Without a rhythm, that within 1 Hz of B's."""
    rms_b: float | None = None
    """The same for B."""
    frequency_a_hz: float | None = None
    """The frequency of A's rhythm, in Hz; None if it has none."""
    frequency_b_hz: float | None = None
    """The same for B."""
    unit: str | None = None
    """Of the two RMS."""
    withheld: str | None = None
    """Why there is no ratio; None if there is one."""


@dataclass(frozen=True, eq=False)
class MeasuredTremor:
    """What a comparison needs of one sensor in one stretch, copied out of its window."""

    unit: str | None
    withheld: str | None = None
    frequency: change.Level | None = None
    """None without a rhythm."""
    time_share: float = 0.0
    """Also 0 for a rhythm that is too faint to be followed in time."""
    spectra: np.ndarray = field(default_factory=lambda: np.empty((0, 0)))
    """(moments, bins): of those that are usable, and free of knocks and movements."""


def rhythm_hz(sensor: SensorResult) -> float | None:
    """The frequency of the sensor's rhythm; of its largest episode, if it comes too seldom to make a peak."""
    if sensor.frequency_hz is not None or not sensor.episodes:
        return sensor.frequency_hz
    return max(sensor.episodes, key=lambda episode: episode.rms).frequency_hz


def measure_tremor(window: AnalysisWindow, name: str, sensor: SensorResult) -> MeasuredTremor:
    """Of a sensor of the window that is no EEG, with its result."""
    course = course_of(window, window.views[name])
    if sensor.withheld or course is None:
        return MeasuredTremor(sensor.unit, sensor.withheld or "no moment is usable")
    presence = course.presence
    moments = course.moments.measured
    is_calm = moments.usable if presence.is_too_faint else moments.usable & ~presence.covered
    if np.count_nonzero(is_calm) < change.FEWEST_MOMENTS:
        return MeasuredTremor(sensor.unit, "too few calm seconds to know its variation")

    frequency = None
    frequency_hz = rhythm_hz(sensor)
    if frequency_hz is not None:
        low_hz, high_hz = sensor.frequency_ci_hz or (frequency_hz, frequency_hz)
        course_hz = presence.frequency_hz[np.abs(presence.frequency_hz - frequency_hz) <= HALF_WIDTH_HZ]
        frequency = change.frequency_level(frequency_hz, (high_hz - low_hz) / 2, course_hz)
    return MeasuredTremor(sensor.unit, None, frequency, sensor.time_share or 0.0, moments.spectra[is_calm])


def change_between(a: MeasuredTremor, b: MeasuredTremor, names: tuple[str, str] = ("A", "B")) -> SensorChange:
    """From `a` to `b`. `names` are what a reason for withholding calls the two."""
    for tremor, name in zip((a, b), names, strict=True):
        if tremor.withheld:
            return SensorChange(withheld=f"in {name}, {tremor.withheld}")
    if a.unit != b.unit:
        return SensorChange(withheld=f"the units differ: {a.unit or 'none'} and {b.unit or 'none'}")
    either = a.frequency or b.frequency
    if either is None:
        return SensorChange(unit=a.unit, withheld=NO_RHYTHM)

    size_a, size_b = (change.log_size(power_near(each.spectra, (each.frequency or either).value)) for each in (a, b))
    size = change.size_difference(size_a, size_b)
    found = SensorChange(
        size_ratio=math.exp(size.value),
        size_ratio_ci=(_exp(size.low), _exp(size.high)),
        size_changed=size.exceeds_variation,
        rms_a=math.exp(size_a.value),
        rms_b=math.exp(size_b.value),
        frequency_a_hz=a.frequency.value if a.frequency else None,
        frequency_b_hz=b.frequency.value if b.frequency else None,
        unit=a.unit,
    )
    if a.frequency is None or b.frequency is None:
        return found

    shift = change.frequency_difference(a.frequency, b.frequency)
    is_unlike = abs(size.value) > math.log(_OTHER_RHYTHM_RATIO) or min(a.time_share, b.time_share) < _OTHER_RHYTHM_SHARE
    if abs(shift.value) > HALF_WIDTH_HZ and is_unlike:
        return found
    return replace(
        found,
        frequency_change_hz=shift.value,
        frequency_changed=shift.exceeds_variation,
        frequency_change_ci_hz=(shift.low, shift.high),
    )


def _exp(exponent: float) -> float:
    """A stretch of exact zeros has an interval whose exponential would overflow."""
    return math.exp(min(exponent, 700.0))
