"""Numbers and verdicts in words, the same on the screen, in the terminal and in the report."""

import math

from acquire.errors import listing
from realtime.readout.verdicts import TOO_STEADY
from realtime.results import EegResult, FitResult, Interval, MapResult, PairResult, SensorResult

_UNIT_SYMBOLS = {"m/s^2": "m/s²", "deg/s": "°/s", "uV": "µV", "1/s": "/s"}
_REFERENCE_NAMES = {"laplacian": "Hjorth Laplacian", "average": "Average reference"}
_DELAY_OPENINGS = {"delay": "A pure delay of", "derivative": "A quarter turn, as of a derivative, with a delay of"}
_SMALLEST_WITHOUT_EXPONENT = 1e-4
_LARGEST_WITHOUT_EXPONENT = 1e7
_SMALLEST_SHOWN_CHANCE = 0.001
_POOR_FIT_CHANCE = 0.001
_MS_PER_S = 1e3
_MOST_DECIMALS = 5
_MOST_NAMED_GIVEN = 3
_MOST_NAMED_ELECTRODES = 4


def number_text(value: float, digits: int = 2) -> str:
    """The value to so many significant digits. Everyday sizes have no exponent, and keep all their whole digits."""
    if not _SMALLEST_WITHOUT_EXPONENT <= abs(value) < _LARGEST_WITHOUT_EXPONENT:
        return f"{value:.{digits}g}"
    _, exponent = f"{value:.{digits - 1}e}".split("e")  # taken after rounding, so that 9.96 counts as 10
    decimals = max(0, digits - 1 - int(exponent))
    return f"{value:.{decimals}f}"


def unit_text(unit: str | None) -> str:
    """A unit with its proper symbols, such as "m/s²"."""
    if not unit:
        return "(no unit)"
    return _UNIT_SYMBOLS.get(unit, unit)


def clock_text(time_s: float) -> str:
    """A time in whole seconds, as "1:05" or "2:01:05". A negative one reads as 0."""
    minutes, seconds = divmod(int(max(0.0, time_s)), 60)
    hours, minutes = divmod(minutes, 60)
    if hours:
        return f"{hours}:{minutes:02}:{seconds:02}"
    return f"{minutes}:{seconds:02}"


def time_text(time_s: float, resolution_s: float) -> str:
    """A moment to the digits that tell it from one `resolution_s` later: "−1.25 s", "1:05.3" or "2:01:05"."""
    decimals = min(_MOST_DECIMALS, max(0, math.ceil(-math.log10(resolution_s) - 1e-6)))
    rounded_s = round(time_s, decimals) + 0.0
    if rounded_s < 60:
        return f"{rounded_s:.{decimals}f} s".replace("-", "−")
    _, point, fraction = f"{rounded_s:.{decimals}f}".partition(".")
    return f"{clock_text(rounded_s)}{point}{fraction}"


def measure_text(value: float, unit: str) -> str:
    """Any value to three digits, with its unit."""
    return f"{number_text(value, 3).replace('-', '−')} {unit}".strip()


def chance_text(chance: float | None) -> str:
    """A p-value, as "p = 0.034" or "p < 0.001"."""
    if chance is None:
        return "no p-value"
    if chance < _SMALLEST_SHOWN_CHANCE:
        return f"p < {_SMALLEST_SHOWN_CHANCE}"
    return f"p = {chance:.2g}"


def estimate_text(value: float, interval: Interval | None, unit: str, factor: float = 1.0, decimals: int = 1) -> str:
    """An estimate and its interval, each times `factor`, as "1.5 ms (−0.2 to 3.1)"."""

    def text(unscaled: float) -> str:
        return f"{factor * unscaled:.{decimals}f}".replace("-", "−")

    low, high = interval or (value, value)
    with_unit = f"{text(value)} {unit}".strip()
    return f"{with_unit} ({text(low)} to {text(high)})"


def harmonics_text(sensor: SensorResult) -> str:
    """The sensor's H2/H1 with its interval; empty if it has none."""
    if sensor.h2_h1 is None:
        return ""
    return f"H2/H1 {estimate_text(sensor.h2_h1, sensor.h2_h1_ci, '', decimals=2)}"


def pair_text(pair: PairResult) -> str:
    """The pair's name, as "emg – acc" or "emg – C3 given C4"."""
    name = f"{pair.a} – {pair.b}"
    if pair.given:
        return f"{name} given {listing(pair.given, _MOST_NAMED_GIVEN)}"
    return name


def verdict_text(pair: PairResult) -> str:
    """The verdict in a few words.

    Live, a "first sign" is significant but not confirmed, and "borderline" is above its threshold but still debounced.
    """
    if pair.significant is None:
        return TOO_STEADY if pair.withheld == TOO_STEADY else "withheld"
    if pair.significant:
        return "first sign" if pair.confirmed is False else "coherent"
    is_above = (pair.coherency or 0.0) > (pair.threshold or 0.0)
    return "borderline" if is_above else "not coherent"


def reference_text(eeg: EegResult) -> str:
    """The name of the EEG's reference, and the electrodes that are left out of it."""
    name = _REFERENCE_NAMES.get(eeg.reference, "Original reference")
    if eeg.left_out:
        return f"{name}, without {listing(eeg.left_out, _MOST_NAMED_ELECTRODES)}"
    return name


def map_sentence(found: MapResult, muscle_side: str | None) -> str:
    """Where a map has its maximum, also as seen from the muscle, and how many of its electrodes are coherent."""
    if found.too_steady and not found.significant:
        return f"The rhythm is too steady to tell at {listing(found.too_steady, _MOST_NAMED_ELECTRODES)}."
    if not found.significant:
        return "No electrode is coherent."
    side = found.maximum_side
    if muscle_side and side != "midline":
        side += ", on the muscle's side" if side == muscle_side else ", opposite the muscle"
    maximum = f"Maximum {found.coherency[found.maximum]:.2f} at {found.maximum} ({side})."
    if not found.confirmed:
        return f"{maximum} A first sign at {len(found.significant)} of {len(found.coherency)} electrodes."
    first_signs = len(found.significant) - len(found.confirmed)
    others = f", and a first sign at {first_signs}" if first_signs else ""
    return f"{maximum} {len(found.confirmed)} of {len(found.coherency)} electrodes coherent{others}."


def fit_sentences(fit: FitResult) -> list[str]:
    """What the fits found, with 95% intervals in brackets."""
    sentences = _phase_sentences(fit)
    reflex = _reflex_sentence(fit)
    if reflex:
        sentences.append(reflex)
    if fit.coherency_limit is not None:
        sentences.append(f"The noise allows a coherency of {fit.coherency_limit:.2f}.")
    if fit.cross_talk is not None:
        verdict = "Cross-talk" if fit.cross_talk_significant else "No cross-talk"
        sentences.append(f"{verdict}: the jump at lag zero is {fit.cross_talk:.2f}.")
    return sentences


def _phase_sentences(fit: FitResult) -> list[str]:
    sentences = []
    if fit.declined:
        sentences.append(f"No fit of the phase: {fit.declined}.")
    if fit.resonance_hz and fit.relaxation_s:
        resonance = estimate_text(fit.resonance_hz, fit.resonance_ci_hz, "Hz")
        relaxation = estimate_text(fit.relaxation_s, fit.relaxation_ci_s, "ms", _MS_PER_S, decimals=0)
        sentences.append(f"A damped oscillator: resonance {resonance}, relaxation time {relaxation}.")
    if fit.delay_s is not None:
        opening = _DELAY_OPENINGS.get(fit.model or "", "Delay")
        sentences.append(f"{opening} {estimate_text(fit.delay_s, fit.delay_ci_s, 'ms', _MS_PER_S)}.")
        goodness = f"χ² = {fit.chi2:.0f} at {fit.chi2_dof} degrees of freedom, from {fit.frequencies} frequencies."
        if (fit.chi2_p or 0.0) < _POOR_FIT_CHANCE:
            goodness += " The model fits poorly."
        sentences.append(goodness)
    return sentences


def _reflex_sentence(fit: FitResult) -> str | None:
    if fit.reflex:
        return (
            f"The spectra resonate at {fit.apparent_resonance_hz:.1f} Hz, unlike the phase: "
            f"a sign of a reflex ({chance_text(fit.reflex_p)})."
        )
    if fit.reflex is not None:
        return f"No sign of a reflex ({chance_text(fit.reflex_p)})."
    if fit.resonance_hz:
        return "No reflex test: the linear model does not describe these spectra."
    return None
