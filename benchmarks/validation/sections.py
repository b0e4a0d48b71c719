"""The tables of docs/validation.md, and the experiments behind each. To add a table, add a `Section` to `SECTIONS`."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from benchmarks.validation import (
    artefacts,
    bedside,
    bursts,
    change,
    closed_loop,
    cortex,
    course,
    estimates,
    motor,
    tracker,
    verdicts,
)
from benchmarks.validation.figures import Experiment, Figures

DATA = Path(os.environ.get("TREMORSCOPE_TEST_DATA") or Path(__file__).parents[3] / "shared" / "data")
"""The folder of the public recordings."""

Columns = dict[str, Experiment]
"""A row's experiments, by the label of their column."""


@dataclass(frozen=True)
class Section:
    """One table. An experiment's seed comes from the names of its section, row and column, so renaming redraws it."""

    name: str
    """As given on the command line."""
    rows: dict[str, Columns]
    most_records: int | None = None
    """A limit to `--records`, for experiments whose records take seconds each."""
    part_size: int | None = 100
    """The records of one parallel job, which has a generator of its own. With None, one job takes them all."""
    count_heading: str | None = None
    """If set, a column with this heading says how many values there were."""


def single(experiment: Callable[..., Figures], **options: object) -> Columns:
    """A row of one experiment, whose figures name the columns."""
    return {"": partial(experiment, **options)}


def by_window(experiment: Callable[..., Figures], **options: object) -> Columns:
    """A column for a short window, the default one and a long one."""
    return {f"{seconds} s": partial(experiment, seconds=seconds, **options) for seconds in (10, 30, 120)}


def by_window_and_estimator(experiment: Callable[..., Figures], **options: object) -> Columns:
    """The columns of `by_window`, and one for the periodogram in the default window."""
    with_periodogram = partial(experiment, seconds=30, estimator="periodogram", **options)
    return by_window(experiment, **options) | {"30 s, periodogram": with_periodogram}


def _coherency_columns(relaxation_s: float, coherency: float) -> Columns:
    with_welch = partial(estimates.coherency_and_phase, relaxation_s=relaxation_s, coherency=coherency)
    return {"Welch": with_welch, "periodogram": partial(with_welch, estimator="periodogram")}


SECTIONS = (
    Section(
        "tremor",
        rows={
            "white noise": by_window(verdicts.false_tremor, slope=0),
            "pink noise": by_window(verdicts.false_tremor, slope=1),
            "brown noise": by_window(verdicts.false_tremor, slope=2),
        },
    ),
    Section(
        "changes",
        rows={
            change: {
                "simulated:": partial(course.delay_of_now, change=change),
                "recorded:": partial(course.delay_of_now, change=change, folder=DATA),
            }
            for change in course.CHANGES
        },
        part_size=25,
    ),
    Section(
        "now",
        rows={
            "blue noise": single(course.now_in_noise, slope=-1),
            "white noise": single(course.now_in_noise),
            "pink noise": single(course.now_in_noise, slope=1),
            "brown noise": single(course.now_in_noise, slope=2),
            "noise that falls as 1/f⁴": single(course.now_in_noise, slope=4),
            "irregular movement up to 3 Hz": single(course.now_in_noise, low_pass_hz=3),
            **{f"tremor, τ = {tau} s": single(course.now_in_tremor, relaxation_s=tau) for tau in (0.1, 0.5, 2, 10)},
        },
        part_size=25,
    ),
    Section(
        "now-scenarios",
        rows={
            scenario: {
                "hand": partial(course.now_in_scenario, scenario=scenario, sensor="right_acc"),
                "EMG": partial(course.now_in_scenario, scenario=scenario, sensor="right_extensor"),
            }
            for scenario in ("parkinson", "essential", "enhanced")
        },
        most_records=10,
        part_size=5,
    ),
    Section(
        "episodes",
        rows={
            f"{share:.0%} of each 20 s": single(course.intermittent, share=share)
            for share in (0.1, 0.25, 0.5, 0.75, 0.9)
        },
    ),
    Section(
        "knocks",
        rows={kind: single(course.disturbed, kind=kind) for kind in ("knock", "ringing knock", "reach")},
    ),
    Section("gravity", rows={f"{radius} cm": single(course.rotation, radius_cm=radius) for radius in (0, 4, 10)}),
    Section(
        "daily-life",
        rows={sensor: single(course.beside_paradigma, folder=DATA, sensor=sensor) for sensor in ("gyro", "acc")},
        part_size=None,
    ),
    Section(
        "independent",
        rows={name: by_window_and_estimator(verdicts.false_coherence, name=name) for name in verdicts.INDEPENDENT},
    ),
    Section(
        "classical",
        rows={
            name: single(verdicts.false_coherence, name=name, seconds=30, significance="classical")
            for name in ("white noise", "oscillators, τ = 0.5 s", "oscillators, τ = 5 s", "white, shared 4 s burst ×6")
        },
    ),
    Section(
        "patients",
        rows={
            "10 s": single(verdicts.unrelated_patients, folder=DATA, seconds=10),
            "30 s": single(verdicts.unrelated_patients, folder=DATA, seconds=30),
        },
        part_size=None,  # separate parts would draw the same pairs again
        count_heading="pairs",
    ),
    Section(
        "power",
        rows={f"{coherency}": by_window(verdicts.power, coherency=coherency) for coherency in (0.3, 0.5, 0.7, 0.9)}
        | {f"0.7, {lag} s later": by_window(verdicts.power, coherency=0.7, lag_s=lag) for lag in (0.1, 0.2, 0.4)},
    ),
    Section(
        "floor",
        rows={
            f"τ = {tau} s, floor of {share:.0%}": by_window(verdicts.shared_floor, relaxation_s=tau, floor_share=share)
            for tau in (1, 10)
            for share in (0.01, 0.1)
        }
        | {"τ = 2 s, a rhythm 1.5 Hz higher": by_window(verdicts.shared_neighbour)},
    ),
    Section(
        "steady",
        rows={
            f"τ = {tau} s" if tau else "a sine": {
                "one rhythm:": partial(verdicts.steadiness, relaxation_s=tau, is_coupled=True),
                "two rhythms:": partial(verdicts.steadiness, relaxation_s=tau, is_coupled=False),
            }
            for tau in (0.5, 2, 10, 30, None)
        },
    ),
    Section(
        "real",
        rows={muscle: single(verdicts.real_tremor, folder=DATA, muscle=muscle) for muscle in ("Flex", "Ext")},
        part_size=None,
    ),
    Section(
        "sides",
        rows={
            scenario: single(verdicts.sides, scenario=scenario)
            for scenario in ("orthostatic", "mirror", "parkinson", "essential")
        },
    ),
    Section(
        "watching",
        rows={
            "τ = 1 s": single(verdicts.watching, name="oscillators, τ = 1 s"),
            "τ = 30 s, of constant size": single(verdicts.watching, name="τ = 30 s, of constant size"),
        },
        most_records=200,
    ),
    Section(
        "confirming",
        rows={
            f"{coherency}, τ = {tau} s": single(verdicts.confirming, coherency=coherency, relaxation_s=tau)
            for coherency, tau in ((0.7, 0.5), (0.7, 2), (0.5, 0.5))
        },
        most_records=200,
        part_size=25,
    ),
    Section(
        "artefacts",
        rows={name: single(artefacts.under_artefact, name=name) for name in artefacts.KINDS},
        most_records=200,
        part_size=25,
    ),
    Section(
        "pulses",
        rows={
            "peak": single(artefacts.coherency_under_pulses, of_rms=False),
            "RMS": single(artefacts.coherency_under_pulses, of_rms=True),
        },
        most_records=200,
        part_size=25,
    ),
    Section(
        "clean",
        rows={name: single(artefacts.crying_wolf, name=name) for name in artefacts.CLEAN},
        most_records=300,
        part_size=25,
    ),
    Section(
        "bursts",
        rows={f"{ms} ms": single(bursts.durations, duration_ms=ms) for ms in (30, 60, 150)}
        | {f"{ms} ms, tapered": single(bursts.durations, duration_ms=ms, taper=0.5) for ms in (30, 60, 150)}
        | {
            "60 ms at 250 Hz": single(bursts.durations, duration_ms=60, rates_hz=[250]),
            "a steady contraction": single(bursts.without_bursts),
        },
        most_records=200,
        part_size=25,
    ),
    Section(
        "peak",
        rows={
            "τ = 0.1 s": by_window_and_estimator(estimates.peak_frequency, relaxation_s=0.1, frequency_hz=10.0),
            "τ = 0.2 s": by_window_and_estimator(estimates.peak_frequency, relaxation_s=0.2, frequency_hz=6.0),
            "τ = 0.5 s": by_window_and_estimator(estimates.peak_frequency, relaxation_s=0.5, frequency_hz=5.2),
            "τ = 2 s": by_window_and_estimator(estimates.peak_frequency, relaxation_s=2, frequency_hz=5.3),
        },
    ),
    Section(
        "coherency",
        rows={
            f"τ = {relaxation_s} s, coherency {coherency}": _coherency_columns(relaxation_s, coherency)
            for relaxation_s, coherency in ((0.2, 0.5), (0.2, 0.9), (0.5, 0.7), (0.5, 0.9), (2, 0.9))
        },
    ),
    Section(
        "figure4",
        rows={"": single(estimates.figure_4)},
    ),
    Section(
        "reflex",
        rows={
            "no reflex, flat drive": single(estimates.reflex),
            "no reflex, central rhythm at 10 Hz": single(estimates.reflex, central=0.3),
            "no reflex, central rhythm at 6.5 Hz": single(estimates.reflex, central=0.3, central_hz=6.5),
            "reflex 0.3 after 75 ms, central rhythm": single(estimates.reflex, central=0.3, reflex=0.3, delay_s=0.075),
            "reflex 0.3 after 15 ms": single(estimates.reflex, reflex=0.3, delay_s=0.015),
            "reflex 0.3 after 35 ms, which moves no peak": single(estimates.reflex, reflex=0.3),
        },
    ),
    Section(
        "scenarios",
        rows={
            scenario: single(estimates.reflex_in_scenario, scenario=scenario)
            for scenario in ("enhanced", "physiological", "essential", "parkinson")
        },
        most_records=200,
    ),
    Section(
        "findings",
        rows={
            f"{scenario}, {protocol}": single(bedside.findings, scenario=scenario, protocol=protocol)
            for scenario, protocol in (
                ("physiological", "standard"),
                ("essential", "standard"),
                ("parkinson", "standard"),
                ("orthostatic", "orthostatic"),
                ("entrainable", "entrainment"),
                ("essential", "entrainment"),
            )
        },
        most_records=100,
        part_size=25,
    ),
    Section(
        "tracker",
        rows={
            "wandering 5 Hz at 15 dB": single(tracker.wandering_rhythm),
            "amplitude step": single(tracker.amplitude_step),
            "pink noise": single(tracker.no_rhythm),
        },
        most_records=100,
    ),
    Section(
        "tracker-faults",
        rows={fault: single(tracker.under_faults, faults=[fault]) for fault in tracker.FAULTS}
        | {
            "loss and jitter": single(tracker.under_faults, faults=["loss", "jitter"]),
            "all at once": single(tracker.under_faults, faults=tracker.FAULTS),
        },
        most_records=200,
        part_size=25,
    ),
    Section("rehearsals", rows={"": single(closed_loop.rehearsals)}, most_records=20, part_size=2),
    Section(
        "unstimulated",
        rows={
            f"{phases} phases, {repeats} repeats": single(
                closed_loop.unstimulated, folder=DATA, phases=phases, repeats=repeats
            )
            for phases, repeats in ((12, 10), (6, 6), (1, 20))
        },
    ),
    Section(
        "maps",
        rows={
            "source under C3": single(cortex.planted_source),
            "a weak source": single(cortex.planted_source, cortical=0.25),
            "no source": single(cortex.no_source),
            "beta source under C3": single(cortex.beta_source),
            "no beta source": single(cortex.beta_source, beta_cortical=0.0),
        },
        most_records=300,
        part_size=25,
    ),
    Section(
        "weak-line",
        rows={f"τ = {tau} s": by_window(cortex.weak_line, relaxation_s=tau) for tau in (0.5, 1, 2, 5)},
    ),
    Section(
        "graphs",
        rows={
            f"{shape}, τ = {relaxation_s} s": single(cortex.three_signals, shape=shape, relaxation_s=relaxation_s)
            for shape in ("chain", "common driver")
            for relaxation_s in (0.2, 0.5, 2)
        },
    ),
    Section(
        "harmonics",
        rows={
            "duty 0.3, interval CoV 5%": single(motor.harmonic_interval, duty=0.3, interval_cv=0.05),
            "duty 0.3, interval CoV 10%": single(motor.harmonic_interval, duty=0.3, interval_cv=0.1),
            "duty 0.15, interval CoV 10%": single(motor.harmonic_interval, duty=0.15, interval_cv=0.1),
        },
    ),
    Section(
        "oscillators",
        rows={
            "one, short bursts": single(motor.oscillators),
            "one, long bursts": single(motor.oscillators, duty=0.6, interval_cv=0.16),
            "a second at half the strength": single(motor.oscillators, second=0.5),
        },
        most_records=200,
    ),
    Section(
        "units",
        rows={
            "short bursts": single(motor.simulated_grid, pattern="short"),
            "long bursts": single(motor.simulated_grid, pattern="long"),
        },
        most_records=10,
        part_size=5,
    ),
    Section(
        "latency",
        rows={
            "steady, 2 m/s²": single(bedside.latency, rms=2, steady_share=0.6),
            "waxing and waning, 0.4 m/s²": single(bedside.latency, rms=0.4, steady_share=0),
            "waxing and waning, 2 m/s²": single(bedside.latency, rms=2, steady_share=0),
            "waxing and waning, 10 m/s²": single(bedside.latency, rms=10, steady_share=0),
            "no latency, 2 m/s²": single(bedside.latency, rms=2, steady_share=0, has_latency=False),
            "no latency, 10 m/s²": single(bedside.latency, rms=10, steady_share=0, has_latency=False),
        },
        most_records=100,
        part_size=25,
    ),
    Section(
        "tapping",
        rows={
            "unchanged": single(bedside.tapping, effect="unchanged"),
            "entrained, 3 or 5 Hz": single(bedside.tapping, effect="entrained", beats_hz=(3, 5)),
            "suppressed to a tenth": single(bedside.tapping, effect="suppressed"),
            "shifted by 1.5 Hz": single(bedside.tapping, effect="shifted"),
            "taps on every other beat": single(bedside.tapping, effect="unchanged", pace=0.5),
            "taps whose intervals vary by 40%": single(bedside.tapping, effect="unchanged", interval_cv=0.4),
        },
        most_records=100,
        part_size=25,
    ),
    Section(
        "change-real",
        rows={
            **{
                f"adjacent {each} s": single(change.adjacent, folder=DATA / "rest-tremor", seconds=each)
                for each in (10, 30, 60)
            },
            "30 s, cut to a quarter": single(change.adjacent, folder=DATA / "rest-tremor", seconds=30, factor=0.25),
            "30 s, steady, cut to a quarter": single(
                change.adjacent, folder=DATA / "rest-tremor", seconds=30, factor=0.25, steady_only=True
            ),
        },
        part_size=None,
        count_heading="pairs",
    ),
    Section(
        "change",
        rows={
            "steady, unchanged": single(change.simulated, steady_share=0.6),
            "waxing and waning, unchanged": single(change.simulated, steady_share=0),
            "steady, cut to a half": single(change.simulated, steady_share=0.6, factor=0.5),
            "steady, cut to a quarter": single(change.simulated, steady_share=0.6, factor=0.25),
            "waxing and waning, cut to a quarter": single(change.simulated, steady_share=0, factor=0.25),
            "waxing and waning, 1 Hz faster": single(change.simulated, steady_share=0, shift_hz=1.0),
        },
        most_records=300,
    ),
    Section(
        "force",
        rows={
            "no peak": single(motor.force_peaks, peak=0),
            "a peak as large as could hide": single(motor.force_peaks, peak=1),
        },
    ),
    Section(
        "tests",
        rows={
            "flat EMG, 80–450 Hz": single(estimates.flatness),
            "flat EMG, 30–150 Hz": single(estimates.flatness, band_hz=(30, 150)),
            "flat EMG, slowly changing level": single(estimates.flatness, drift=0.6),
            "EMG modulated by 20% at 10 Hz": single(estimates.flatness, depth=0.2),
            "two muscles, no leak": single(estimates.cross_talk),
            "two muscles in one rhythm, no leak": single(estimates.cross_talk, depth=0.6),
            "two muscles, leak of 0.5": single(estimates.cross_talk, leak=0.5),
            "independent oscillators, τ = 1 s": single(estimates.correlation_bound, relaxation_s=1),
            "one narrow line in both signals": single(estimates.no_delay_from_a_line),
        },
    ),
)
