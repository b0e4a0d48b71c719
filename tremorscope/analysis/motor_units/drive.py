"""What spike trains say about the tremor's drive, after Dideriksen and others (2015)."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from acquire.errors import TremorscopeError
from drivers.arrays import from_arrays
from realtime.motor_units.detector import drive_units, good_count
from realtime.readout.result import read_result
from realtime.readout.wording import estimate_text
from realtime.results import SCHEMA, Interval, to_plain
from realtime.settings import Settings
from tremormath.emg.spike_trains import Bursts, cumulative_train, find_bursts
from tremormath.rhythm.harmonics import CUT_OFF, CUT_OFF_TEXT, CUT_OFF_UNITS, predicted_h2_h1, waveform_gain
from tremorscope.analysis.motor_units.decompose import Decomposed, Train
from tremorscope.analysis.recording import whole_window

_BAND_HZ = (2.5, 9.0)
"""The paper's 3 to 9 Hz, and the margin that a rhythm must keep from the lower edge."""
_MODEL_ERROR = 0.03


@dataclass(frozen=True, kw_only=True)
class Drive:
    """Durations and variability are fractions of the period. Without a tremor, all but `units` is None."""

    units: int
    frequency_hz: float | None = None
    h2_h1: float | None = None
    h2_h1_ci: Interval | None = None
    burst_duration: float | None = None
    interval_cv: float | None = None
    predicted_h2_h1: float | None = None
    """For square bursts from one oscillator, by the lines of the spectrum alone, as the measured ratio is."""
    predicted_h2_h1_with_continuous: float | None = None
    one_oscillator_is_enough: bool | None = None
    action_potential_gain: float | None = None
    cut_off: float | None = None


@dataclass(frozen=True, eq=False)
class DriveAnalysis:
    decomposed: Decomposed
    used: list[Train]
    drive: Drive
    spectrum: tuple[np.ndarray, np.ndarray]
    bursts: Bursts | None

    def to_dict(self) -> dict[str, Any]:
        found = self.decomposed
        units = [
            {"discharges": t.discharges.tolist(), "pnr_db": t.pnr_db, "in_drive": t in self.used} for t in found.trains
        ]
        potential = None if found.potential is None else found.potential.tolist()
        content = {
            "rate_hz": float(found.rate_hz),
            "units": units,
            "drive": self.drive,
            "bad_channels": found.bad_channels,
            "action_potential": potential,
        }
        return {"schema": SCHEMA, **to_plain(content)}


def analyze_drive(decomposed: Decomposed, least_pnr_db: float) -> DriveAnalysis:
    used, rate_hz, (first, stop) = drive_units(decomposed.trains, least_pnr_db), decomposed.rate_hz, decomposed.span
    trains = [train.discharges - first for train in used]
    try:
        window = whole_window(
            from_arrays({"spikes": cumulative_train(trains, stop - first, rate_hz)}, rate_hz),
            Settings(band_hz=_BAND_HZ),
        )
    except TremorscopeError:
        raise TremorscopeError(
            f"The discharges span {(stop - first) / rate_hz:.2g} s, and the analysis needs 4 s."
        ) from None
    sensor, spectrum = read_result(window).sensors["spikes"], window.views["spikes"].spectrum
    drive, bursts = Drive(units=len(used)), None
    if sensor.frequency_hz and sensor.h2_h1_ci:
        tremor_hz, bursts = sensor.frequency_hz, find_bursts(trains, rate_hz, sensor.frequency_hz)
        drive = replace(
            drive,
            frequency_hz=tremor_hz,
            h2_h1=sensor.h2_h1,
            h2_h1_ci=sensor.h2_h1_ci,
            cut_off=CUT_OFF if good_count(used) >= CUT_OFF_UNITS else None,
            action_potential_gain=None
            if decomposed.potential is None
            else waveform_gain(decomposed.potential, rate_hz, tremor_hz),
        )
        if bursts:
            drive = _with_prediction(drive, tremor_hz, sensor.h2_h1_ci[0], bursts)
    return DriveAnalysis(decomposed, used, drive, (window.welch.frequencies_hz[: len(spectrum)], spectrum), bursts)


def _with_prediction(drive: Drive, tremor_hz: float, least: float, bursts: Bursts) -> Drive:
    """From the 20 to the 80% quantile is 0.6 of a square burst. The paper takes it for the whole width, which
    predicts the higher ratio; one oscillator is doubted only if the measured ratio is above even that.
    """
    width_s, cv = bursts.duration / tremor_hz, bursts.interval_cv
    highest = float(predicted_h2_h1(tremor_hz, cv, "square", width_s, continuous=False))
    return replace(
        drive,
        burst_duration=bursts.duration,
        interval_cv=cv,
        predicted_h2_h1=float(predicted_h2_h1(tremor_hz, cv, "square", width_s / 0.6, continuous=False)),
        predicted_h2_h1_with_continuous=float(predicted_h2_h1(tremor_hz, cv, "square", width_s / 0.6)),
        one_oscillator_is_enough=least <= highest + _MODEL_ERROR,
    )


def drive_sentences(analysis: DriveAnalysis) -> list[str]:
    drive, found = analysis.drive, analysis.decomposed
    sentences = [f"{len(found.trains)} motor units, of which {drive.units} make the drive."]
    if found.bad_channels:
        sentences.append(f"Bad channels left out: {', '.join(found.bad_channels)}.")
    if drive.frequency_hz is None or drive.h2_h1 is None:
        return [*sentences, "The drive shows no tremor from 3 to 9 Hz, so it has no H2/H1 and no bursts."]
    sentences.append(
        f"Tremor at {drive.frequency_hz:.2f} Hz; H2/H1 {estimate_text(drive.h2_h1, drive.h2_h1_ci, '', decimals=2)}."
    )
    if drive.one_oscillator_is_enough is not None:
        verdict = (
            "One oscillator is enough"
            if drive.one_oscillator_is_enough
            else "H2/H1 is higher than one oscillator explains"
        )
        sentences.append(
            f"Bursts last {drive.burst_duration:.0%} of the period, and their intervals vary by "
            f"{drive.interval_cv:.1%}."
        )
        sentences.append(f"{verdict}: it predicts {drive.predicted_h2_h1:.2f}.")
    return sentences + [CUT_OFF_TEXT] * bool(drive.cut_off)
