"""Where a sensor's raw samples lie in a recording."""

from typing import NamedTuple

from acquire.channels.sensors import Sensor
from acquire.events import Stream
from realtime.conditioning.sensor_layout import SensorLayout


class RawAxis(NamedTuple):
    """One column of a recorded stream."""

    stream: Stream
    column: int
    factor: float
    """Takes its samples to the sensor's unit."""
    name: str


def raw_axes(layout: SensorLayout, sensor: Sensor) -> tuple[RawAxis, ...]:
    """The axes of a sensor. Those of a derived one lie in a stream that no recording has."""
    pipeline = layout.pipelines[sensor.stream]
    parts = pipeline.stream.parts
    axes = []
    for index in layout.own_columns(sensor):
        column = pipeline.columns[index]
        stream, own_column = (parts[column], 0) if parts else (pipeline.stream, column)
        axes.append(RawAxis(stream, own_column, float(pipeline.factors[index]), pipeline.channels[index].name))
    return tuple(axes)
