"""A sensor's measures as text, written once for the cards, the console and the report."""

from dataclasses import dataclass

from realtime.readout.wording import number_text
from realtime.results import SensorResult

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


def sensor_text(sensor: SensorResult, rms_digits: int = 2) -> SensorText:
    """The sensor's measures as text, with the RMS to `rms_digits` significant digits. Empty without a rhythm."""
    if sensor.frequency_hz is None:
        return SensorText()
    margin = _margin(sensor)
    return SensorText(
        frequency=f"{sensor.frequency_hz:.2f} {margin}",
        margin=margin,
        size=_size(sensor),
        rms=number_text(sensor.rms or 0.0, rms_digits),
        half_width_power=number_text(sensor.half_width_power or 0.0),
        stability_index=_two_decimals(sensor.stability_index),
        h2_h1=_two_decimals(sensor.h2_h1),
    )


def _margin(sensor: SensorResult) -> str:
    low_hz, high_hz = sensor.frequency_ci_hz or (0.0, 0.0)
    margin_hz = max(_LEAST_MARGIN_HZ, (high_hz - low_hz) / 2)
    return f"± {margin_hz:.2f} Hz"


def _size(sensor: SensorResult) -> str:
    if sensor.displacement_mm is not None:
        return f"{number_text(sensor.displacement_mm)} mm"
    if sensor.rotation_deg is not None:
        return f"{number_text(sensor.rotation_deg)}°"
    return ""


def _two_decimals(value: float | None) -> str:
    return "" if value is None else f"{value:.2f}"
