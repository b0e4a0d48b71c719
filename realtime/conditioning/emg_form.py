"""Decides from its samples what a channel holds: raw EMG, an envelope, or nothing usable."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from acquire.channels.units import find_unit
from acquire.events import Channel
from realtime.conditioning.resample import SLOWEST_HZ
from tremormath.emg.rectified import RAW_EMG_MIN_HZ, looks_raw, looks_rectified
from tremormath.numerics import is_plausible

_NO_TRUE_UNIT = re.compile(r"count|cnt|adc|adu|lsb|bit|raw|digit|arb|unit|^a\.? ?u\.?$", re.IGNORECASE)
_LEAST_JUDGED_S = 0.5
_MOST_FLAT_SHARE = 0.9
"""With a larger share of its samples at one value, a channel has no signal to judge yet."""


class EmgForm(NamedTuple):
    """The verdict on one channel."""

    kind: str
    """As what it is to be analysed."""
    has_floor: bool = False
    note: str | None = None
    """A warning for the user, if the samples contradict the role."""
    why_unusable: str | None = None
    hides_tremor: bool = False
    """It looks like raw EMG, and is not demodulated."""


def is_judged(channel: Channel) -> bool:
    """Whether it is a muscle's, or may be one's: of unknown kind, and in volts, in counts or without a unit."""
    if channel.kind != "other":
        return channel.kind in ("emg", "envelope")
    unit = find_unit(channel.unit)
    may_be_voltage = unit.base == "uV" if unit else channel.unit is None or bool(_NO_TRUE_UNIT.search(channel.unit))
    return may_be_voltage and not channel.kind_is_from_user


def forms_of(channels: Sequence[Channel], samples: np.ndarray, rate_hz: float) -> list[EmgForm | None]:
    """The form of each channel's `samples`, (channels, samples); None where they are too few or too flat to tell."""
    forms: list[EmgForm | None] = [None] * len(channels)
    is_present = is_plausible(samples)
    is_whole = is_present.all(axis=1)
    for kind in ("emg", "envelope", "other"):
        of_kind = np.array([channel.kind == kind for channel in channels], bool)
        groups = [np.flatnonzero(of_kind & is_whole), *np.flatnonzero(of_kind & ~is_whole)[:, None]]
        for group in filter(len, groups):
            present = samples[group][:, is_present[group[0]]]
            if present.shape[1] < _LEAST_JUDGED_S * rate_hz:
                continue
            is_flat = np.mean(present == present[:, :1], axis=1) > _MOST_FLAT_SHARE
            contradicts = _contradicts(kind, present, rate_hz)
            for index, flat, contradicted in zip(group.tolist(), is_flat, contradicts.tolist(), strict=True):
                forms[index] = None if flat else _form(channels[index], contradicted, rate_hz)
    return forms


def _contradicts(kind: str, samples: np.ndarray, rate_hz: float) -> np.ndarray:
    """(channels,): whether channels labelled EMG look rectified, or others look like raw EMG."""
    if rate_hz < (SLOWEST_HZ if kind == "emg" else RAW_EMG_MIN_HZ):
        return np.zeros(len(samples), bool)
    return looks_rectified(samples, rate_hz) if kind == "emg" else looks_raw(samples, rate_hz)


def _form(channel: Channel, is_contradicted: bool, rate_hz: float) -> EmgForm:
    if channel.kind == "emg":
        return _form_of_emg(channel, is_contradicted, rate_hz)
    if not is_contradicted:
        return EmgForm(channel.kind, has_floor=channel.kind == "envelope")
    if channel.kind == "envelope" and not channel.kind_is_from_user:
        return EmgForm("emg", note=f'The envelope "{channel.name}" is raw EMG by its samples, so it is demodulated.')
    note = (
        f"\"{channel.name}\" looks like raw EMG, but is not demodulated. If it is, pass --channel '{channel.name}=emg'."
    )
    return EmgForm(channel.kind, note=note, hides_tremor=True)


def _form_of_emg(channel: Channel, rectified: bool, rate_hz: float) -> EmgForm:
    too_slow_for_raw = rate_hz < RAW_EMG_MIN_HZ
    envelope_option = f"--channel '{channel.name}=envelope'"
    if rectified and (too_slow_for_raw or not channel.kind_is_from_user):
        note = f'EMG "{channel.name}" is already rectified, so it is used as an envelope.'
        return EmgForm("envelope", has_floor=True, note=note)
    if too_slow_for_raw:
        reason = (
            f'EMG "{channel.name}" is sampled at {rate_hz:g} Hz; raw EMG needs {RAW_EMG_MIN_HZ:g} Hz or more. '
            f"If it is already rectified, pass {envelope_option}."
        )
        return EmgForm("emg", why_unusable=reason)
    if rectified:
        note = (
            f'EMG "{channel.name}" looks already rectified, but is demodulated as you asked. '
            f"If it is, pass {envelope_option}."
        )
        return EmgForm("emg", has_floor=True, note=note)
    return EmgForm("emg")
