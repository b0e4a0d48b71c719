"""Chooses the rhythm to follow: the established tremor, until another has shown itself to be a real change."""

import math

from tremormath.rhythm.beats import Beat, BeatSpectrum

_REACH_HZ = 1.25
"""A beat this near to the established one is the same tremor."""
_DRIFT_S = 3.0
_HELD_PROMINENCE = 6.0
"""The established tremor is held while it stands out this much, which is less than a new one needs."""
_RIVAL_OVER_PRESENT = 2.0
"""A rival needs this many times the amplitude that the established tremor has now."""
_RIVAL_OVER_REMEMBERED = 0.3
"""It also needs this share of the amplitude that the tremor used to have, or any rhythm would fill a pause."""
_HARMONIC_OVER_LOST = 0.7
"""A weak tremor may show only by its harmonic. So that takes over only if it is about as large as the tremor was."""
_LEAST_BESIDE = 0.03
_SAME_HZ = 0.6
"""A beat further than this from the tremor's frequency needs that share of the remembered amplitude."""
_RISE_S = 2.0
_MEMORY_S = 60.0
"""The time constants with which the remembered amplitude rises and falls."""
_PROBATION_S = 0.35
_HARMONIC_PROBATION_S = 1.0
"""How long a rival must last; longer if it lies at a multiple of the tremor's frequency."""
_HARMONIC_WITHIN_HZ = _REACH_HZ / 2
_FUNDAMENTAL_WITHIN_HZ = 0.25
_LEAST_FUNDAMENTAL = 0.22
"""Of its harmonic's amplitude, which is a twentieth of the power."""


class BeatKeeper:
    """Call `choose` with the spectrum of each search."""

    def __init__(self) -> None:
        self._established_hz: float | None = None
        self._remembered_amplitude = 0.0
        self._amplitude_when_lost = 0.0
        """What was remembered when the tremor was last followed. This does not fade."""
        self._rival_hz = 0.0
        self._rival_for_s = 0.0

    def choose(self, spectrum: BeatSpectrum, elapsed_s: float) -> Beat | None:
        """The beat to follow until the next search, if any. `elapsed_s` is the time since the last."""
        beat = self._chosen(spectrum, elapsed_s)
        if beat:
            beat = self._fundamental_of(beat, spectrum)
        if beat and self._is_leftover(beat):
            beat = None
        amplitude = beat.amplitude if beat else 0.0
        time_constant_s = _RISE_S if amplitude > self._remembered_amplitude else _MEMORY_S
        self._remembered_amplitude = _towards(self._remembered_amplitude, amplitude, elapsed_s / time_constant_s)
        if beat:
            self._establish(beat.frequency_hz, elapsed_s)
            self._amplitude_when_lost = self._remembered_amplitude
        return beat

    def _is_leftover(self, beat: Beat) -> bool:
        """Whether it is only a tiny rhythm near the tremor's frequency, which shows once the tremor has stopped."""
        is_beside = abs(beat.frequency_hz - (self._established_hz or beat.frequency_hz)) > _SAME_HZ
        return is_beside and beat.amplitude < _LEAST_BESIDE * self._remembered_amplitude

    def _establish(self, frequency_hz: float, elapsed_s: float) -> None:
        """Move slowly after the same tremor, so that noise cannot lead the lock away step by step."""
        if self._established_hz is None or abs(frequency_hz - self._established_hz) > _REACH_HZ:
            self._established_hz = frequency_hz
        else:
            self._established_hz = _towards(self._established_hz, frequency_hz, elapsed_s / _DRIFT_S)

    def _chosen(self, spectrum: BeatSpectrum, elapsed_s: float) -> Beat | None:
        strongest = spectrum.strongest()
        if strongest:
            strongest = self._fundamental_of(strongest, spectrum)
        established_hz = self._established_hz
        if established_hz is None or (strongest and abs(strongest.frequency_hz - established_hz) <= _REACH_HZ):
            self._rival_for_s = 0.0
            return strongest

        held = spectrum.near(established_hz, _REACH_HZ)
        if held and held.prominence < _HELD_PROMINENCE:
            held = None
        if strongest is None or not self._is_rival(strongest, held, established_hz):
            self._rival_for_s = 0.0
            return held

        is_same_rival = abs(strongest.frequency_hz - self._rival_hz) <= _REACH_HZ
        self._rival_for_s = elapsed_s + (self._rival_for_s if is_same_rival else 0.0)
        self._rival_hz = strongest.frequency_hz
        is_harmonic = _is_harmonic(strongest.frequency_hz, established_hz)
        return strongest if self._rival_for_s > (_HARMONIC_PROBATION_S if is_harmonic else _PROBATION_S) else held

    def _is_rival(self, beat: Beat, held: Beat | None, established_hz: float) -> bool:
        if held is None and _is_harmonic(beat.frequency_hz, established_hz):
            return beat.amplitude > _HARMONIC_OVER_LOST * self._amplitude_when_lost
        if held is None:
            return beat.amplitude > _RIVAL_OVER_REMEMBERED * self._remembered_amplitude
        if _is_harmonic(beat.frequency_hz, held.frequency_hz):
            return False
        least = max(_RIVAL_OVER_PRESENT * held.amplitude, _RIVAL_OVER_REMEMBERED * self._remembered_amplitude)
        return beat.amplitude > least

    def _fundamental_of(self, beat: Beat, spectrum: BeatSpectrum) -> Beat:
        """The top at half the beat's frequency if that is clear, and large enough for the beat to be its harmonic.

        Holes in the signal give a beat sidebands, so among them only the established tremor can be that top.
        """
        below = spectrum.near(beat.frequency_hz / 2, _FUNDAMENTAL_WITHIN_HZ)
        if not below or below.prominence <= _HELD_PROMINENCE or below.amplitude <= _LEAST_FUNDAMENTAL * beat.amplitude:
            return beat
        is_established = abs(below.frequency_hz - (self._established_hz or math.inf)) <= _REACH_HZ
        return below if is_established or not spectrum.has_holes else beat


def _towards(value: float, goal: float, time_constants: float) -> float:
    return goal + (value - goal) * math.exp(-time_constants)


def _is_harmonic(frequency_hz: float, fundamental_hz: float) -> bool:
    order = round(frequency_hz / fundamental_hz)
    return order > 1 and abs(frequency_hz / order - fundamental_hz) < _HARMONIC_WITHIN_HZ
