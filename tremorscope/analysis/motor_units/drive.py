"""What spike trains say about the tremor's neural drive, after Dideriksen and others (2015)."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from acquire.errors import TremorscopeError
from drivers.arrays import from_arrays
from realtime.motor_units.selection import count_good_motor_units, motor_units_in_drive
from realtime.readout.result import read_result
from realtime.results import SCHEMA, Interval, to_plain
from realtime.settings import Settings
from realtime.spectra.analysis_window import AnalysisWindow
from realtime.text.wording import estimate_text
from tremormath.emg.spike_trains import Bursts, cumulative_train, find_bursts
from tremormath.rhythm.harmonics import CUT_OFF, CUT_OFF_MOTOR_UNITS, CUT_OFF_TEXT, predicted_h2_h1, waveform_gain
from tremorscope.analysis.motor_units.decompose import Decomposed, Train
from tremorscope.analysis.whole_window import whole_window

ONE_OSCILLATOR_ALLOWANCE = 0.03
"""By how much the lower end of the measured H2/H1's interval may exceed the highest ratio that one oscillator
predicts, before one oscillator is doubted.

The interval covers the error of the measurement. This covers that of the prediction, which takes the bursts for square
and their duration and variability for known. It has no derivation: it is fitted to simulated drives of one oscillator,
and `python -m benchmarks.constants drive` fits it again.
"""
_BAND_HZ = (2.5, 9.0)
"""The paper's 3 to 9 Hz, and the margin that a rhythm must keep from the lower edge."""
_MEASURED_SHARE_OF_BURST = 0.6
"""A burst's duration is measured from the 20 to the 80% quantile of its discharges: this share of a square burst."""
_SENSOR = "spikes"
"""The label of the cumulative spike train, which also tells the engine its kind."""


@dataclass(frozen=True, kw_only=True)
class Drive:
    """The measures of the neural drive: `drive` in the JSON of `decompose`.

    Without a tremor all but `units` are None. So are the bursts' measures and the predictions, if bursts are too few.
    """

    units: int
    """The number of motor units that make the drive."""
    frequency_hz: float | None = None
    h2_h1: float | None = None
    """The power of the second harmonic over that of the first."""
    h2_h1_ci: Interval | None = None
    burst_duration: float | None = None
    """As a share of the tremor's period."""
    interval_cv: float | None = None
    """The coefficient of variation of the intervals between bursts."""
    predicted_h2_h1: float | None = None
    """For square bursts from one oscillator, by the spectral lines alone, as the measured ratio is."""
    predicted_h2_h1_with_continuous: float | None = None
    """The same with the continuous part of the spectrum added, as in the paper."""
    one_oscillator_is_enough: bool | None = None
    action_potential_gain: float | None = None
    """The factor by which the mean action potential multiplies H2/H1 on the way from the drive to the EMG."""
    cut_off: float | None = None
    """The paper's cut-off for H2/H1, stated only for a drive of three or more good motor units."""


class Spectrum(NamedTuple):
    """A power spectral density. Both arrays are (bins,)."""

    frequencies_hz: np.ndarray
    density: np.ndarray


@dataclass(frozen=True, eq=False)
class DriveAnalysis:
    """The drive's measures, with all that its figure shows."""

    decomposed: Decomposed
    used: list[Train]
    """The trains that make the drive."""
    drive: Drive
    spectrum: Spectrum
    """Of the cumulative spike train, in (discharges/s)²/Hz."""
    bursts: Bursts | None
    """Their times count from the start of the decomposed span."""

    def to_dict(self) -> dict[str, Any]:
        """The JSON of the `decompose` command, which `read_trains` reads back."""
        decomposed = self.decomposed
        motor_units = [
            {"discharges": train.discharges.tolist(), "pnr_db": train.pnr_db, "in_drive": train in self.used}
            for train in decomposed.trains
        ]
        potential = None if decomposed.potential is None else decomposed.potential.tolist()
        content = {
            "rate_hz": float(decomposed.rate_hz),
            "units": motor_units,
            "drive": self.drive,
            "bad_channels": decomposed.bad_channels,
            "action_potential": potential,
        }
        return {"schema": SCHEMA, **to_plain(content)}


def analyze_drive(decomposed: Decomposed, least_pnr_db: float) -> DriveAnalysis:
    """Sum the motor units whose pulse-to-noise ratio reaches `least_pnr_db` to the neural drive, and measure it."""
    used = motor_units_in_drive(decomposed.trains, least_pnr_db)
    first_sample, stop_sample = decomposed.span
    discharges = [train.discharges - first_sample for train in used]
    window = _cumulative_window(discharges, stop_sample - first_sample, decomposed.rate_hz)
    sensor = read_result(window).sensors[_SENSOR]
    density = window.views[_SENSOR].spectrum
    spectrum = Spectrum(window.welch.frequencies_hz[: len(density)], density)
    if not (sensor.frequency_hz and sensor.h2_h1_ci):
        return DriveAnalysis(decomposed, used, Drive(units=len(used)), spectrum, bursts=None)

    tremor_hz = sensor.frequency_hz
    potential_gain = None
    if decomposed.potential is not None:
        potential_gain = waveform_gain(decomposed.potential, decomposed.rate_hz, tremor_hz)
    drive = Drive(
        units=len(used),
        frequency_hz=tremor_hz,
        h2_h1=sensor.h2_h1,
        h2_h1_ci=sensor.h2_h1_ci,
        action_potential_gain=potential_gain,
        cut_off=CUT_OFF if count_good_motor_units(used) >= CUT_OFF_MOTOR_UNITS else None,
    )
    bursts = find_bursts(discharges, decomposed.rate_hz, tremor_hz)
    if bursts:
        lowest_h2_h1, _ = sensor.h2_h1_ci
        drive = _with_prediction(drive, tremor_hz, lowest_h2_h1, bursts)
    return DriveAnalysis(decomposed, used, drive, spectrum, bursts)


def _cumulative_window(discharges: list[np.ndarray], sample_count: int, rate_hz: float) -> AnalysisWindow:
    """One analysis window over the sum of the trains, as if that were a recorded sensor."""
    try:
        recording = from_arrays({_SENSOR: cumulative_train(discharges, sample_count, rate_hz)}, rate_hz)
        return whole_window(recording, Settings(band_hz=_BAND_HZ))
    except TremorscopeError:
        span_s = sample_count / rate_hz
        raise TremorscopeError(f"The discharges span {span_s:.2g} s, and the analysis needs 4 s.") from None


def _with_prediction(drive: Drive, tremor_hz: float, lowest_h2_h1: float, bursts: Bursts) -> Drive:
    """Add the H2/H1 that one oscillator would give with these bursts, and whether that explains the measured one.

    The paper takes a burst's measured duration for its whole width. That predicts a higher ratio than the true width
    does, and one oscillator is doubted only if `lowest_h2_h1`, the lower end of the interval, is above even that.
    """
    interval_cv = bursts.interval_cv
    measured_width_s = bursts.duration / tremor_hz
    whole_width_s = measured_width_s / _MEASURED_SHARE_OF_BURST
    highest_prediction = float(predicted_h2_h1(tremor_hz, interval_cv, "square", measured_width_s, continuous=False))
    return replace(
        drive,
        burst_duration=bursts.duration,
        interval_cv=interval_cv,
        predicted_h2_h1=float(predicted_h2_h1(tremor_hz, interval_cv, "square", whole_width_s, continuous=False)),
        predicted_h2_h1_with_continuous=float(predicted_h2_h1(tremor_hz, interval_cv, "square", whole_width_s)),
        one_oscillator_is_enough=lowest_h2_h1 <= highest_prediction + ONE_OSCILLATOR_ALLOWANCE,
    )


def drive_sentences(analysis: DriveAnalysis) -> list[str]:
    """The analysis in words, for the terminal and the figure."""
    drive = analysis.drive
    decomposed = analysis.decomposed
    sentences = [f"{len(decomposed.trains)} motor units, of which {drive.units} make the drive."]
    if decomposed.bad_channels:
        sentences.append(f"Bad channels left out: {', '.join(decomposed.bad_channels)}.")
    if drive.frequency_hz is None or drive.h2_h1 is None:
        sentences.append("The drive shows no tremor from 3 to 9 Hz, so it has no H2/H1 and no bursts.")
        return sentences

    ratio = estimate_text(drive.h2_h1, drive.h2_h1_ci, "", decimals=2)
    sentences.append(f"Tremor at {drive.frequency_hz:.2f} Hz; H2/H1 {ratio}.")
    if drive.one_oscillator_is_enough is not None:
        sentences += _burst_sentences(drive)
    if drive.cut_off:
        sentences.append(CUT_OFF_TEXT)
    return sentences


def _burst_sentences(drive: Drive) -> list[str]:
    if drive.one_oscillator_is_enough:
        verdict = "One oscillator is enough"
    else:
        verdict = "H2/H1 is higher than one oscillator explains"
    return [
        f"Bursts last {drive.burst_duration:.0%} of the period, and their intervals vary by {drive.interval_cv:.1%}.",
        f"{verdict}: it predicts {drive.predicted_h2_h1:.2f}.",
    ]
