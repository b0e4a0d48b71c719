"""A sensor's measures as text, written once for the cards, the console and the report."""

from dataclasses import dataclass

from realtime.readout.sizes import rotation_deg
from realtime.results import SensorResult
from realtime.text.wording import number_text, unit_text

_LEAST_MARGIN_HZ = 0.01
"""The last digit that is shown. A margin of 0.00 would claim an exact frequency."""


@dataclass(frozen=True)
class SensorText:
    """Each measure as it is shown. A measure that the sensor lacks is empty.

    `rms` has no unit, since the console writes units in ASCII and the screen does not.
    """

    frequency: str = ""
    """With its margin: "5.12 ± 0.03 Hz"."""
    margin: str = ""
    """Half the width of the frequency's interval: "± 0.03 Hz"."""
    size: str = ""
    """The displacement or rotation from peak to peak: "2.1 mm" or "4.0°"."""
    rms: str = ""
    half_width_power: str = ""
    stability_index: str = ""
    h2_h1: str = ""


def troubles_text(sensor: SensorResult) -> str:
    """The sensor's quality unless that is `ok`, and its artefacts: "dropouts, filled". Empty if it has none."""
    quality = [] if sensor.quality == "ok" else [sensor.quality]
    return ", ".join([*quality, *sensor.artefacts])


def burst_text(sensor: SensorResult) -> str:
    """As "62 ms". Empty without bursts."""
    return "" if sensor.burst_ms is None else f"{sensor.burst_ms:.0f} ms"


def sensor_text(sensor: SensorResult, rms_digits: int = 2) -> SensorText:
    """The sensor's measures as text, with the RMS to `rms_digits` significant digits. Empty without a rhythm."""
    if sensor.frequency_hz is None:
        return SensorText()
    margin = _margin(sensor)
    return SensorText(
        frequency=f"{sensor.frequency_hz:.2f} {margin}",
        margin=margin,
        size=_size(sensor.displacement_mm, sensor.rotation_deg),
        rms=number_text(sensor.rms or 0.0, rms_digits),
        half_width_power=number_text(sensor.half_width_power or 0.0),
        stability_index=_two_decimals(sensor.stability_index),
        h2_h1=_two_decimals(sensor.h2_h1),
    )


@dataclass(frozen=True)
class CourseText:
    """The measures of the tremor's course as they are shown. One that the sensor lacks is empty."""

    time_share: str
    """As "25%"."""
    active_size: str
    active_rms: str
    largest_size: str
    band_rms: str
    other_rhythms: str
    """The frequencies of all but the strongest: "9.5 Hz, 14.2 Hz"."""


def course_text(sensor: SensorResult) -> CourseText:
    """The measures of the sensor's episodes, and of what else its band holds, as text. No RMS has a unit."""
    return CourseText(
        time_share="" if sensor.time_share is None else f"{sensor.time_share:.0%}",
        active_size=_size(sensor.active_displacement_mm),
        active_rms="" if sensor.active_rms is None else number_text(sensor.active_rms, 3),
        largest_size=_size(sensor.largest_displacement_mm),
        band_rms="" if sensor.band_rms is None else number_text(sensor.band_rms, 3),
        other_rhythms=", ".join(f"{peak.frequency_hz:.1f} Hz" for peak in (sensor.peaks or ())[1:]),
    )


def active_size_text(sensor: SensorResult, after_size: str = "") -> str:
    """The tremor's size while it is there, as "2.0 mm" and then `after_size`; or its RMS if it gives no size."""
    if size := course_text(sensor).active_size or sensor_text(sensor).size:
        return size + after_size
    return f"RMS {number_text(sensor.active_rms or sensor.rms or 0.0)} {unit_text(sensor.unit)}"


def now_text(sensor: SensorResult) -> SensorText:
    """The `frequency`, `size` and `rms` of this moment, to the digits that stay still. Empty without a tremor now.

    An EEG rhythm has no present of its own, nor has a stretch of a recording. They are given as the window has them.
    """
    now = sensor if sensor.kind == "eeg" or sensor.now is None else sensor.now
    if now.frequency_hz is None or now.rms is None:
        return SensorText()
    return SensorText(
        frequency=f"{now.frequency_hz:.1f} Hz",
        size=_size(now.displacement_mm, rotation_deg(sensor.kind, sensor.unit, now.rms, now.frequency_hz)),
        rms=number_text(now.rms),
    )


def _margin(sensor: SensorResult) -> str:
    low_hz, high_hz = sensor.frequency_ci_hz or (0.0, 0.0)
    margin_hz = max(_LEAST_MARGIN_HZ, (high_hz - low_hz) / 2)
    return f"± {margin_hz:.2f} Hz"


def _size(displacement_mm: float | None, angle_deg: float | None = None) -> str:
    if displacement_mm is not None:
        return f"{number_text(displacement_mm)} mm"
    if angle_deg is not None:
        return f"{number_text(angle_deg)}°"
    return ""


def _two_decimals(value: float | None) -> str:
    return "" if value is None else f"{value:.2f}"
