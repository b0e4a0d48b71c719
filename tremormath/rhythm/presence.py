"""At which moments a tremor is there, and its frequency and power at each.

Two kinds of evidence count. A clear peak stands on its own, so a new tremor shows at once. A rhythm that the whole
window has established needs no second proof: it is there wherever its power is a fair share of what it usually is.
That follows a faint or broad rhythm, which no single moment could prove.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from tremormath.numerics import TINY
from tremormath.rhythm.fundamentals import LEAST_FUNDAMENTAL
from tremormath.rhythm.moments import BIN_HZ, background_at, tone_frequencies_hz
from tremormath.runs import runs_of

HALF_WIDTH_HZ = 1.0
"""A rhythm's power is that within this distance of its frequency."""
PRESENT_SHARE = 0.15
"""An established rhythm is there while its power over the background is this share of the usual. A choice: less lets
noise fill the pauses of a faint tremor, and more breaks up one that waxes and wanes (`benchmarks.constants
presence`)."""
STAYS_SHARE = 0.03
"""Once there, it stays so down to this share. A choice, with the same trade."""
RAISED_BACKGROUND = 8.0
"""A background this many times the median is raised, by a knock, a movement or a large tremor. Steady noise gets there
in under one moment in a thousand."""
STANDS_OUT = 5.0
"""An established rhythm that lasts at this many times the power of its own background, and of the usual one, is
there, however small or disturbed."""
LASTING_MOMENTS = 4
"""A peak lasts if this many moments in a row show it. Noise seldom does that, and nor does a knock that rings."""

_FAINTEST = 2.2
"""A rhythm with less than this many times the background's power cannot be followed. Noise alone has 1.4 times."""
_HIDING_SHARE = 0.4
"""A raised background disturbs a rhythm if it has this share of its usual power. That of an abrupt onset has less."""
_SPIKE_REACH = 5
_SPIKE_HEIGHT = 15.0
"""A spike has this many times the power of the moments 1.25 s before and after. Even 2 s of tremor has only 6 times."""
_SLOW_BINS = 4
"""Below 2 Hz lies voluntary movement, which a knock need not outweigh to be one."""
_RIM_REACH = 2
_RIM_SHARE = 0.05
"""A moment with less than this share of the power of one nearby holds the signal only under the rim of its taper."""
_RINGING_MOMENTS = 2
"""How far beyond the disturbed moments a knock may still leave some power."""
_LEAST_SHARE_OF_STRONGEST = 0.02
_STANDS_OUT_OF_MOVEMENT = 8.0
"""`STANDS_OUT` where the background is raised. A movement's spectrum is curved, and can pass the lower ratio."""
_KEEPS_LEAD = 0.25
"""An established rhythm stays the one that is reported until another has four times its power."""
_HARMONIC_TOLERANCE_HZ = 0.3
_MEAN_PER_GEOMETRIC_MEAN = np.exp(np.euler_gamma)
"""Of the bins of a periodogram, which are exponentially distributed."""


class Moments(NamedTuple):
    """One sensor's moments, a step apart and oldest first."""

    spectra: np.ndarray
    """(moments, bins): densities summed over the axes. 0 where the moment is not usable."""
    usable: np.ndarray
    """(moments,): whether no sample is missing, and the sensor is not flat."""
    clear_hz: np.ndarray
    """(moments,): from `moments.clear_peaks_hz`."""


@dataclass(frozen=True, eq=False)
class Presence:
    """What each moment says. All arrays are (moments,)."""

    frequency_hz: np.ndarray
    """NaN where no tremor is seen."""
    covered: np.ndarray
    """No tremor is seen, but one may be hidden: samples are missing, or a knock or a movement is louder."""
    is_too_faint: bool = False
    """The window's strongest rhythm is so faint that its moments cannot tell when it is there. All are covered."""
    least_power: float = 0.0
    """Under which no rhythm but the strongest counts."""

    @cached_property
    def seen(self) -> np.ndarray:
        return np.asarray(np.isfinite(self.frequency_hz))


class Followed(NamedTuple):
    """One established rhythm over the moments. The arrays are (moments,)."""

    rhythm_hz: float
    power: np.ndarray
    usual_power: float
    """While it is there."""
    is_there: np.ndarray
    is_disturbed: np.ndarray
    """A knock or a movement would spoil its frequency and size."""
    is_too_faint: bool


def power_near(spectra: np.ndarray, frequency_hz: np.ndarray | float) -> np.ndarray:
    """(moments,): the power within `HALF_WIDTH_HZ` of one frequency, or of each moment's own. NaN for a NaN."""
    distance_hz = np.abs(np.arange(spectra.shape[1]) * BIN_HZ - np.reshape(frequency_hz, (-1, 1)))
    width_hz = np.clip(HALF_WIDTH_HZ + BIN_HZ / 2 - distance_hz, 0, BIN_HZ)  # the bins at the ends count in part
    return np.asarray(np.vecdot(spectra, width_hz))


def follow(moments: Moments, rhythm_hz: float) -> Followed:
    """Where a rhythm of this frequency is there, and where it is disturbed."""
    power = power_near(moments.spectra, rhythm_hz)
    background = _background_of(moments, rhythm_hz)
    is_spike = _knocked(moments, power, background)
    stands_out = _lasting(_shows_peak(moments, rhythm_hz, power, background) & ~_on_rim(power) & ~is_spike)

    # Its usual power is taken from the calm moments, and from those in which it is beyond doubt.
    is_restless = (background.is_raised & ~stands_out) | is_spike
    is_calm = moments.usable & ~_widened(is_restless, 1, _RINGING_MOMENTS)
    usual_power = _usual_power(power[is_calm], power[stands_out])

    # A disturbance matters only if it is loud beside that. One that goes on could pass for the rhythm at far less.
    disturbance = np.where(is_spike, power, background.power) * is_restless
    is_hidden = _widened(disturbance > _HIDING_SHARE * usual_power, 1, _RINGING_MOMENTS)
    goes_on = _lasting(disturbance > STAYS_SHARE * usual_power)
    is_disturbed = moments.usable & (is_hidden | goes_on) & ~stands_out

    is_too_faint = usual_power < _FAINTEST * background.usual
    is_seen = stands_out if is_too_faint else stands_out | _loud(power, usual_power, background.usual)
    is_there = moments.usable & is_seen & ~is_disturbed
    return Followed(rhythm_hz, power, usual_power, is_there, is_disturbed, is_too_faint)


def _least_power_beside(strongest_power: float, normal_power: float | None) -> float:
    """The power under which another rhythm does not fill the pauses of the strongest.

    The pauses of a tremor are pauses, though the hand's physiological rhythm goes on. `normal_power` is the most that
    a healthy hand has, if that is known for the sensor.
    """
    if normal_power is not None and strongest_power > normal_power:
        return min(PRESENT_SHARE * strongest_power, normal_power)
    return _LEAST_SHARE_OF_STRONGEST * strongest_power


def find_presence(
    moments: Moments, established_hz: Sequence[float], band_hz: tuple[float, float], normal_power: float | None = None
) -> Presence:
    """Where tremor is seen, given the frequencies of the window's rhythms, strongest first."""
    rhythms = [follow(moments, rhythm_hz) for rhythm_hz in established_hz]
    least_power = _least_power_beside(rhythms[0].usual_power, normal_power) if rhythms else 0.0

    frequency_hz = np.where(_lasting_clear_peaks(moments), moments.clear_hz, np.nan)
    frequency_hz[power_near(moments.spectra, frequency_hz) < least_power] = np.nan
    power = np.nan_to_num(power_near(moments.spectra, frequency_hz))
    covered = ~moments.usable

    for rhythm in reversed(rhythms):  # the strongest has the last word
        if rhythm.usual_power < least_power:
            continue
        own_hz = np.clip(_frequency_near(moments.spectra, rhythm.rhythm_hz), *band_hz)
        is_same = np.abs(frequency_hz - rhythm.rhythm_hz) <= HALF_WIDTH_HZ
        frequency_hz[is_same & ~rhythm.is_there] = np.nan  # a clear peak at a rim or in a knock
        frequency_hz[rhythm.is_disturbed & (power < rhythm.power)] = np.nan  # a lesser one, while this may be hidden
        leads = (rhythm.power > _KEEPS_LEAD * power) | _is_harmonic(frequency_hz, power, own_hz, rhythm.power)
        takes_over = rhythm.is_there & leads & ~is_same
        frequency_hz[takes_over] = own_hz[takes_over]
        power[takes_over] = rhythm.power[takes_over]
        covered = covered | rhythm.is_disturbed
    is_too_faint = bool(rhythms) and rhythms[0].is_too_faint
    return Presence(frequency_hz, (covered | is_too_faint) & np.isnan(frequency_hz), is_too_faint, least_power)


class _Background(NamedTuple):
    """The power that a rhythm's bins would have without it."""

    power: np.ndarray
    """(moments,)."""
    usual: float

    @property
    def is_raised(self) -> np.ndarray:
        return np.asarray(self.power > RAISED_BACKGROUND * self.usual)


def _background_of(moments: Moments, rhythm_hz: float) -> _Background:
    power = _MEAN_PER_GEOMETRIC_MEAN * 2 * HALF_WIDTH_HZ * background_at(moments.spectra, rhythm_hz)
    return _Background(power, float(np.median(power[moments.usable])) if moments.usable.any() else 0.0)


def _knocked(moments: Moments, power: np.ndarray, background: _Background) -> np.ndarray:
    """(moments,): about each spike in the rhythm's power, or in that of the whole spectrum."""
    floor = RAISED_BACKGROUND * background.usual
    power_of_all = moments.spectra[:, _SLOW_BINS:].sum(axis=1) * BIN_HZ
    return np.asarray(_in_spikes(power, moments.usable, floor) | _in_spikes(power_of_all, moments.usable, floor))


def _shows_peak(moments: Moments, rhythm_hz: float, power: np.ndarray, background: _Background) -> np.ndarray:
    """(moments,): where the rhythm is well over its background, or it or its harmonic is the clear peak."""
    needed_ratio = np.where(background.is_raised, _STANDS_OUT_OF_MOVEMENT, STANDS_OUT)
    is_over_background = power > needed_ratio * np.maximum(background.power, background.usual)
    is_clear = np.abs(moments.clear_hz - rhythm_hz) <= HALF_WIDTH_HZ
    clear_power = power_near(moments.spectra, moments.clear_hz)
    return np.asarray(is_over_background | is_clear | _is_harmonic(moments.clear_hz, clear_power, rhythm_hz, power))


def _loud(power: np.ndarray, usual_power: float, usual_background: float) -> np.ndarray:
    """(moments,): where the power over the background is `PRESENT_SHARE` of the usual, and while it stays up."""
    share = (power - usual_background) / max(usual_power - usual_background, TINY)
    is_loud = np.zeros(len(power), bool)
    for run in runs_of(share > STAYS_SHARE):
        rising = np.flatnonzero(share[run.start : run.stop] > PRESENT_SHARE)
        if len(rising):
            is_loud[run.start + rising[0] : run.stop] = True
    return is_loud


def _lasting(flags: np.ndarray) -> np.ndarray:
    """(moments,) flags without the runs that are shorter than `LASTING_MOMENTS`."""
    lasting = np.zeros_like(flags)
    for run in runs_of(flags):
        lasting[run.start : run.stop] = run.length >= LASTING_MOMENTS
    return lasting


def _lasting_clear_peaks(moments: Moments) -> np.ndarray:
    """(moments,): where a clear peak lasts at one frequency, and is not the ringing of a knock."""
    jumps = np.abs(np.diff(moments.clear_hz, prepend=np.nan)) > HALF_WIDTH_HZ
    is_clear = _lasting(np.isfinite(moments.clear_hz) & ~jumps)
    for run in runs_of(is_clear):
        if run.length <= 2 * _SPIKE_REACH:
            around = slice(max(0, run.start - 2 * _SPIKE_REACH), run.stop + 2 * _SPIKE_REACH)
            power = power_near(moments.spectra[around], float(np.median(moments.clear_hz[run.start : run.stop])))
            is_passing = _in_spikes(power, moments.usable[around], 0.0) | _on_rim(power)
            is_clear[run.start : run.stop] = ~is_passing[run.start - around.start : run.stop - around.start]
    return _lasting(is_clear)


def _on_rim(power: np.ndarray) -> np.ndarray:
    """(moments,): where the signal lies only under the rim of the taper."""
    return np.asarray(power < _RIM_SHARE * ndimage.maximum_filter1d(power, 2 * _RIM_REACH + 1, mode="nearest"))


def _in_spikes(power: np.ndarray, usable: np.ndarray, floor: float) -> np.ndarray:
    """(moments,): about each peak in time that is far over `floor`, and as narrow as a knock's."""
    padded = np.pad(np.where(usable, power, np.inf), _SPIKE_REACH, constant_values=np.inf)  # the unknown may be loud
    beside = np.maximum(padded[: len(power)], padded[-len(power) :])
    is_top = power > _SPIKE_HEIGHT * np.maximum(beside, floor)
    return _widened(is_top, _SPIKE_REACH - 1, _SPIKE_REACH - 1)


def _widened(flags: np.ndarray, before: int, after: int) -> np.ndarray:
    """(moments,) flags with each run made longer by so many moments at its start and at its end."""
    widened = flags.copy()
    for run in runs_of(flags):
        widened[max(0, run.start - before) : run.stop + after] = True
    return widened


def _usual_power(*groups: np.ndarray) -> float:
    """The mean of these powers, each weighted by itself: that of a rhythm while it is there, whatever its pauses."""
    power = np.concatenate(groups)
    return float(power @ power / (power.sum() + TINY))


def _frequency_near(spectra: np.ndarray, rhythm_hz: float) -> np.ndarray:
    """(moments,): the frequency of the highest bin near the rhythm's."""
    middle = int(np.clip(round(rhythm_hz / BIN_HZ), 2, spectra.shape[1] - 3))
    near = spectra[:, middle - 2 : middle + 3]
    top = 1 + near[:, 1:-1].argmax(axis=1)
    above_first_hz = np.take_along_axis(tone_frequencies_hz(near), top[:, None], axis=1)[:, 0]
    return np.asarray((middle - 2) * BIN_HZ + above_first_hz)


def _is_harmonic(
    frequency_hz: np.ndarray, power: np.ndarray, fundamental_hz: np.ndarray | float, fundamental_power: np.ndarray
) -> np.ndarray:
    """(moments,): whether a peak lies at twice or three times a rhythm that has the power to be its fundamental."""
    second = np.abs(frequency_hz / 2 - fundamental_hz) < _HARMONIC_TOLERANCE_HZ
    third = np.abs(frequency_hz / 3 - fundamental_hz) < _HARMONIC_TOLERANCE_HZ
    return np.asarray((second | third) & (fundamental_power > LEAST_FUNDAMENTAL * power))
