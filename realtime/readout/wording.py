"""Numbers and verdicts in words, the same on the screen and in the terminal."""

from acquire.errors import listing
from realtime.results import EegResult, FitResult, Interval, MapResult, PairResult, SensorResult

_UNITS = {"m/s^2": "m/s²", "deg/s": "°/s", "uV": "µV", "1/s": "/s"}


def number(value: float, digits: int = 2) -> str:
    """To so many significant digits, without an exponent for everyday sizes."""
    if not 1e-4 <= abs(value) < 1e7:
        return f"{value:.{digits}g}"
    decimals = digits - 1 - int(f"{value:.{digits - 1}e}".split("e")[1])
    return f"{value:.{max(0, decimals)}f}"


def unit_text(unit: str | None) -> str:
    return _UNITS.get(unit, unit) if unit else "(no unit)"


def clock_text(time_s: float) -> str:
    minutes, seconds = divmod(int(max(0.0, time_s)), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}" if minutes >= 60 else f"{minutes}:{seconds:02}"


def verdict_text(pair: PairResult) -> str:
    if pair.significant is None:
        return "withheld"
    if pair.significant:
        return "coherent"
    return "borderline" if (pair.coherency or 0.0) > (pair.threshold or 0.0) else "not coherent"


def estimate_text(value: float, interval: Interval | None, unit: str, factor: float = 1.0, decimals: int = 1) -> str:
    low, high = interval or (value, value)
    middle, low_text, high_text = (f"{factor * each:.{decimals}f}".replace("-", "−") for each in (value, low, high))
    return f"{middle} {unit}".strip() + f" ({low_text} to {high_text})"


def fit_sentences(fit: FitResult) -> list[str]:
    """What the fits found, with 95% intervals in brackets."""
    sentences = [f"No fit of the phase: {fit.declined}."] if fit.declined else []
    if fit.resonance_hz and fit.relaxation_s:
        resonance, relaxation = (
            estimate_text(fit.resonance_hz, fit.resonance_ci_hz, "Hz"),
            estimate_text(fit.relaxation_s, fit.relaxation_ci_s, "ms", 1e3, 0),
        )
        sentences.append(f"A damped oscillator: resonance {resonance}, relaxation time {relaxation}.")
    if fit.delay_s is not None:
        shape = {"delay": "A pure delay of", "derivative": "A quarter turn, as of a derivative, with a delay of"}.get(
            fit.model or "", "Delay"
        )
        poor = " The model fits poorly." if (fit.chi2_p or 0.0) < 0.001 else ""
        sentences.append(f"{shape} {estimate_text(fit.delay_s, fit.delay_ci_s, 'ms', 1e3)}.")
        sentences.append(
            f"χ² = {fit.chi2:.0f} at {fit.chi2_dof} degrees of freedom, from {fit.frequencies} frequencies.{poor}"
        )
    if fit.reflex:
        sentences.append(
            f"The spectra resonate at {fit.apparent_resonance_hz:.1f} Hz, unlike the phase: "
            f"a sign of a reflex ({chance_text(fit.reflex_p)})."
        )
    elif fit.reflex is not None:
        sentences.append(f"No sign of a reflex ({chance_text(fit.reflex_p)}).")
    elif fit.resonance_hz:
        sentences.append("No reflex test: the linear model does not describe these spectra.")
    if fit.coherency_limit is not None:
        sentences.append(f"The noise allows a coherency of {fit.coherency_limit:.2f}.")
    if fit.cross_talk is not None:
        sentences.append(
            f"{'Cross-talk' if fit.cross_talk_significant else 'No cross-talk'}: "
            f"the jump at lag zero is {fit.cross_talk:.2f}."
        )
    return sentences


def harmonics_text(sensor: SensorResult) -> str:
    return "" if sensor.h2_h1 is None else f"H2/H1 {estimate_text(sensor.h2_h1, sensor.h2_h1_ci, '', decimals=2)}"


def chance_text(chance: float | None) -> str:
    return "p < 0.001" if (chance or 0.0) < 0.001 else f"p = {chance:.2g}"


def pair_text(pair: PairResult) -> str:
    return f"{pair.a} – {pair.b}" + f" given {listing(pair.given, 3)}" * bool(pair.given)


def reference_text(eeg: EegResult) -> str:
    name = {"laplacian": "Hjorth Laplacian", "average": "Average reference"}.get(eeg.reference, "Original reference")
    return name + f", without {listing(eeg.left_out, 4)}" * bool(eeg.left_out)


def map_sentence(found: MapResult, muscle_side: str | None) -> str:
    if not found.significant:
        return "No electrode is coherent."
    side = found.maximum_side
    if muscle_side and side != "midline":
        side += ", opposite the muscle" if side != muscle_side else ", on the muscle's side"
    count = f"{len(found.significant)} of {len(found.coherency)} electrodes coherent."
    return f"Maximum {found.coherency[found.maximum]:.2f} at {found.maximum} ({side}). {count}"
