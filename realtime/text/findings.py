"""What a sensor shows, in words that tell a tremor from a normal rhythm, from movement, and from an EEG rhythm."""

from enum import Enum

from realtime.readout.sizes import is_above_normal
from realtime.results import SensorResult

_KEEPS_WORD_SHARE = 0.5


class Finding(Enum):
    """Each value is its wording."""

    ABOVE_NORMAL = "tremor above normal size"
    NORMAL_SIZE = "rhythm of normal size"
    TREMOR = "tremor"
    """Of a sensor for which no normal size is known."""
    EEG_RHYTHM = "rhythm"
    MOVEMENT = "movement, no rhythm"
    NO_TREMOR = "no tremor"
    NO_EEG_RHYTHM = "no rhythm"
    CANNOT_TELL = "cannot tell"
    NO_READING = "no reading"


def finding_over_window(sensor: SensorResult) -> Finding:
    """Over the whole window. Episodes count, even if they are too few to stand out of its spectrum."""
    if sensor.tremor is None:
        return Finding.NO_READING
    if sensor.kind == "eeg":
        return Finding.EEG_RHYTHM if sensor.tremor else Finding.NO_EEG_RHYTHM
    if sensor.tremor or sensor.episodes:
        return _of_size(sensor.above_normal)
    return _without_rhythm(sensor, sensor.band_rms)


def finding_now(sensor: SensorResult, band_rms_now: float | None = None) -> Finding:
    """At this moment. Only with `band_rms_now` is movement told from stillness. EEG is read over the window."""
    now = sensor.now
    if now is None or sensor.tremor is None or sensor.kind == "eeg":
        return finding_over_window(sensor)
    if now.tremor is None:
        return Finding.CANNOT_TELL
    if now.tremor:
        # A tremor that is above normal over the window keeps that word as it wanes, or the word would flicker.
        size = (now.rms or 0.0) / (_KEEPS_WORD_SHARE if sensor.above_normal else 1.0)
        return _of_size(_is_above_normal(sensor, size))
    return _without_rhythm(sensor, band_rms_now)


def _is_above_normal(sensor: SensorResult, rms: float | None) -> bool | None:
    return is_above_normal(sensor.kind, None if "unit" in sensor.artefacts else sensor.unit, rms)


def _of_size(above_normal: bool | None) -> Finding:
    if above_normal is None:
        return Finding.TREMOR
    return Finding.ABOVE_NORMAL if above_normal else Finding.NORMAL_SIZE


def _without_rhythm(sensor: SensorResult, band_rms: float | None) -> Finding:
    """Movement is called so once it is larger than a normal rhythm can be."""
    is_large = _is_above_normal(sensor, band_rms)
    return Finding.MOVEMENT if is_large else Finding.NO_TREMOR
