"""Decides from its samples what a channel labelled as EMG holds: raw EMG, an envelope, or nothing usable."""

from typing import NamedTuple

import numpy as np

from acquire.events import Channel
from realtime.conditioning.resample import SLOWEST_HZ
from tremormath.emg.rectified import RAW_EMG_MIN_HZ, looks_rectified

_LEAST_JUDGED_S = 0.5
_MOST_FLAT_SHARE = 0.9
"""With a larger share of its samples at one value, a channel has no signal to judge yet."""


class EmgForm(NamedTuple):
    """The verdict on one channel."""

    looks_rectified: bool
    is_envelope: bool = False
    """It is to be used as it is, without demodulation."""
    note: str | None = None
    """A warning for the user."""
    why_unusable: str | None = None


def judge_emg(channel: Channel, samples: np.ndarray, rate_hz: float) -> EmgForm | None:
    """The form of the channel's `samples`, (samples,); None if they are too few or too flat to tell."""
    present = samples[np.isfinite(samples)]
    if len(present) < _LEAST_JUDGED_S * rate_hz or np.mean(present == present[0]) > _MOST_FLAT_SHARE:
        return None

    rectified = rate_hz >= SLOWEST_HZ and looks_rectified(present, rate_hz)
    too_slow_for_raw = rate_hz < RAW_EMG_MIN_HZ
    envelope_option = f"--channel '{channel.name}=envelope'"
    if rectified and (too_slow_for_raw or not channel.kind_is_from_user):
        note = f'EMG "{channel.name}" is already rectified, so it is used as an envelope.'
        return EmgForm(rectified, is_envelope=True, note=note)
    if too_slow_for_raw:
        reason = (
            f'EMG "{channel.name}" is sampled at {rate_hz:g} Hz; raw EMG needs {RAW_EMG_MIN_HZ:g} Hz or more. '
            f"If it is already rectified, pass {envelope_option}."
        )
        return EmgForm(rectified, why_unusable=reason)
    if rectified:
        note = (
            f'EMG "{channel.name}" looks already rectified, but is demodulated as you asked. '
            f"If it is, pass {envelope_option}."
        )
        return EmgForm(rectified, note=note)
    return EmgForm(rectified)
