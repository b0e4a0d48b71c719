"""Which gyroscope shares a housing, and so its axes, with an accelerometer."""

from collections.abc import Sequence

from acquire.channels.labels import place_words
from acquire.channels.sensors import Sensor


def gyroscopes_by_accelerometer(sensors: Sequence[Sensor]) -> dict[Sensor, Sensor]:
    """Each accelerometer that has a gyroscope in its housing, with that gyroscope.

    Both have three axes, a known unit and the same side, and their names differ only in the words for their kinds. If
    several gyroscopes are like that, it is the one in the same stream.
    """
    gyroscopes = [sensor for sensor in sensors if _is_complete(sensor, "gyro", "deg/s")]
    found = {}
    for sensor in sensors:
        if not _is_complete(sensor, "acc", "m/s^2"):
            continue
        place = (sensor.side, place_words(sensor.name))
        alike = [gyroscope for gyroscope in gyroscopes if (gyroscope.side, place_words(gyroscope.name)) == place]
        suitable = [gyroscope for gyroscope in alike if gyroscope.stream == sensor.stream] or alike
        if len(suitable) == 1:
            found[sensor] = suitable[0]
    return found


def _is_complete(sensor: Sensor, kind: str, unit: str) -> bool:
    return (sensor.kind, sensor.unit, len(sensor.columns)) == (kind, unit, 3)
