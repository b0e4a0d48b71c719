"""Why a sensor cannot be judged in a window."""

import numpy as np

from acquire.channels.sensors import Sensor
from realtime.artefacts.names import Artefact, artefact_names
from realtime.conditioning.health import Health
from realtime.conditioning.pipeline import StreamPipeline
from realtime.conditioning.resample import SLOWEST_HZ
from realtime.settings import Settings
from realtime.spectra.sensor_rhythms import MeasuredRhythm
from realtime.spectra.sensor_spectra import LEAST_DOF
from realtime.spectra.sliding import SlidingSpectra
from tremormath.artefacts.folding import keeps_phase, mains_folded_to

FILLING = "not enough clean signal yet"
"""The one reason for withholding a sensor that time alone will mend."""

_MOST_FLAT_SHARE = 0.9
"""A sensor is not judged if all of its axes were flat for a larger share of the window."""
_LEAST_BINS_IN_BAND = 2
_END_BINS = 3
_END_OVER_MEDIAN = 10.0
_RATE_PER_TOP_FREQUENCY = 2.3
"""The rate that the user is asked for: a spectrum is kept up to 0.45 of the rate, and this is 1 / 0.45 rounded up."""
_MAINS_ORDERS = {"envelope": (1, 2, 4), "eeg": (1, 2, 3), "other": (1, 2), "emg": (), "spikes": ()}
"""The harmonics of the mains that each kind may hold. Rectifying doubles it, and raw EMG has had it notched out."""
_ORDERS_IN_MOTION = (1,)


def why_unreadable(settings: Settings, pipeline: StreamPipeline, columns: list[int], top_hz: float) -> str | None:
    """A reason that lies in how the sensor is sampled. `columns` are its own in its pipeline."""
    low_hz, _ = settings.band_hz
    needed_top_hz = low_hz + _LEAST_BINS_IN_BAND * settings.welch.bin_hz
    if pipeline.too_slow or top_hz < needed_top_hz:
        needed_rate_hz = max(SLOWEST_HZ, _RATE_PER_TOP_FREQUENCY * needed_top_hz)
        is_own_rate = pipeline.too_slow or top_hz * _RATE_PER_TOP_FREQUENCY > pipeline.rate_hz
        rate = f"sampled at {pipeline.rate_hz:g} Hz" if is_own_rate else "its readings are repeated"
        return f"{rate}, and the band needs {needed_rate_hz:.0f} Hz or more"
    unusable = pipeline.unusable
    return next((unusable[column] for column in columns if column in unusable), None)


def why_spoilt(health: Health, columns: list[int], artefacts: int, dof: float) -> str | None:
    """A reason that lies in the window's samples, of which enough for `dof` degrees of freedom are left."""
    if all(health.flat_share[column] > _MOST_FLAT_SHARE for column in columns):
        return "the signal is flat"
    if artefacts & Artefact.NOT_DEMODULATED:
        return "it looks like raw EMG, but is not demodulated"
    if artefacts & Artefact.OVERWHELMED:
        names = artefact_names(artefacts & (Artefact.HEARTBEAT | Artefact.STIMULATOR))
        return f"the {' or the '.join(names)} outweighs the signal"
    if dof >= LEAST_DOF:
        return None
    names = artefact_names(artefacts & (Artefact.FILLED | Artefact.WRAPPED))
    return f"too many values are {' or '.join(names)}" if names else FILLING


def why_not_denied(density: np.ndarray, bin_hz: float, band_hz: tuple[float, float]) -> str | None:
    """A reason not to say that a slow sensor has no rhythm: its spectrum ends on a peak, with no flank to judge by.

    `density`, (bins,), ends at the highest frequency that the rate allows.
    """
    low_hz, high_hz = band_hz
    top_hz = (len(density) - 1) * bin_hz
    below_end = density[round(low_hz / bin_hz) : -_END_BINS]
    if top_hz < high_hz and len(below_end) and density[-_END_BINS:].max() > _END_OVER_MEDIAN * np.median(below_end):
        return f"a peak lies near {top_hz:g} Hz, the most that its rate can show"
    return None


def mains_behind(rhythm: MeasuredRhythm, sensor: Sensor, rate_hz: float, spectra: SlidingSpectra) -> float | None:
    """The multiple of the mains that folds to this rhythm's frequency, if the rhythm is as steady as that."""
    mains_hz = mains_folded_to(rhythm.frequency_hz, rate_hz, _MAINS_ORDERS.get(sensor.kind, _ORDERS_IN_MOTION))
    if mains_hz is None:
        return None
    transforms = spectra.transforms[sensor.columns, round(rhythm.frequency_hz / spectra.welch.bin_hz)]
    return mains_hz if keeps_phase(transforms, spectra.welch.span) else None
