"""The channels of the LSL streams that we publish. Scripts rely on their order, so new ones go after all others."""

from acquire.channels.sensors import Sensor
from drivers.lsl.publisher import Column
from realtime.results import NowResult, Result, SensorResult


def readout_channels(result: Result) -> dict[Column, float | None]:
    """Each channel of the readouts, as its label and unit, with its value. What is unknown or stale is None."""
    stalled = {name for name, sensor in result.sensors.items() if sensor.quality == "stalled"}
    channels: dict[Column, float | None] = {}

    def add(label: str, unit: str | None, value: float | None, is_stale: bool) -> None:
        channels[label, unit] = None if is_stale else value

    for name, sensor in result.sensors.items():
        is_stale = name in stalled
        add(f"{name}.tremor", None, sensor.tremor, is_stale)
        add(f"{name}.frequency_hz", "Hz", sensor.frequency_hz, is_stale)
        add(f"{name}.rms", sensor.unit, sensor.rms, is_stale)
        add(f"{name}.h2_h1", None, sensor.h2_h1, is_stale)
    for pair in result.pairs:
        name = f"{pair.a},{pair.b}"
        is_stale = pair.a in stalled or pair.b in stalled
        add(f"{name}.coherency", None, pair.coherency, is_stale)
        add(f"{name}.significant", None, pair.significant, is_stale)
        add(f"{name}.phase_rad", "rad", pair.phase_rad, is_stale)
    for name, sensor in result.sensors.items():
        for key, unit, value in _course_values(sensor):
            add(f"{name}.{key}", unit, value, name in stalled)
    for pair in result.pairs:
        name = f"{pair.a},{pair.b}"
        is_stale = pair.a in stalled or pair.b in stalled
        add(f"{name}.p_value", None, pair.p_value, is_stale)
        add(f"{name}.confirmed", None, pair.confirmed, is_stale)
    for name, sensor in result.sensors.items():
        add(f"{name}.burst_ms", "ms", sensor.burst_ms, name in stalled)
    return channels


def _course_values(sensor: SensorResult) -> list[tuple[str, str | None, float | None]]:
    """The key, unit and value of each channel about the tremor's course. The two lists are given by their lengths."""
    now = sensor.now or NowResult()
    return [
        ("now.tremor", None, now.tremor),
        ("now.frequency_hz", "Hz", now.frequency_hz),
        ("now.rms", sensor.unit, now.rms),
        ("now.displacement_mm", "mm", now.displacement_mm),
        ("band_rms", sensor.unit, sensor.band_rms),
        ("time_share", None, sensor.time_share),
        ("episodes", None, None if sensor.episodes is None else len(sensor.episodes)),
        ("active_rms", sensor.unit, sensor.active_rms),
        ("active_displacement_mm", "mm", sensor.active_displacement_mm),
        ("largest_displacement_mm", "mm", sensor.largest_displacement_mm),
        ("above_normal", None, sensor.above_normal),
        ("peaks", None, None if sensor.peaks is None else len(sensor.peaks)),
    ]


def tracker_channels(sensor: Sensor) -> list[Column]:
    """The label and unit of each channel of the tracker's stream, in the order of `Track` after its times."""
    return [("amplitude", sensor.unit), ("frequency_hz", "Hz"), ("phase_rad", "rad"), ("valid", None)]
