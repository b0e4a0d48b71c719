"""Prints the tables of docs/validation.md. Name sections to run only those."""

import argparse
import os
import zlib
from concurrent.futures import ProcessPoolExecutor
from functools import partial as bind
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

from benchmarks.validation import bedside, cortex, estimates, motor, verdicts

DATA = Path(os.environ.get("TREMORSCOPE_TEST_DATA") or Path(__file__).parents[3] / "shared" / "data")
WINDOWS = (10, 30, 120)
PERIODOGRAM = {"estimator": "periodogram"}
_PART = 100
_MOST_RECORDS = {
    "units": 10,
    "watching": 200,
    "oscillators": 200,
    "maps": 300,
    "findings": 100,
    "scenarios": 200,
    "tracker": 100,
}
"""For the sections whose records take seconds each."""

SECTIONS = {
    "tremor": {
        name: {f"{s} s": bind(verdicts.false_tremor, slope=slope, seconds=s) for s in WINDOWS}
        for slope, name in enumerate(("white noise", "pink noise", "brown noise"))
    },
    "independent": {
        name: {
            **{f"{s} s": bind(verdicts.false_coherence, name=name, seconds=s) for s in WINDOWS},
            "30 s, periodogram": bind(verdicts.false_coherence, name=name, seconds=30, **PERIODOGRAM),
            "30 s, classical line": bind(verdicts.false_coherence, name=name, seconds=30, significance="classical"),
        }
        for name in verdicts.INDEPENDENT
    },
    "patients": {f"{s} s": {"": bind(verdicts.unrelated_patients, folder=DATA, seconds=s)} for s in (10, 30)},
    "power": {
        f"{c}": {f"{s} s": bind(verdicts.power, coherency=c, seconds=s) for s in WINDOWS} for c in (0.3, 0.5, 0.7, 0.9)
    },
    "sides": {
        name: {"": bind(verdicts.sides, scenario=name)} for name in ("orthostatic", "mirror", "parkinson", "essential")
    },
    "watching": {
        "independent, τ = 1 s": {"": bind(verdicts.watching, name="oscillators, τ = 1 s")},
    },
    "peak": {
        f"τ = {tau} s": {
            **{f"{s} s": bind(estimates.peak_frequency, relaxation_s=tau, frequency_hz=hz, seconds=s) for s in WINDOWS},
            "30 s, periodogram": bind(estimates.peak_frequency, relaxation_s=tau, frequency_hz=hz, **PERIODOGRAM),
        }
        for tau, hz in ((0.1, 10.0), (0.2, 6.0), (0.5, 5.2), (2, 5.3))
    },
    "coherency": {
        f"τ = {tau} s, coherency {c}": {
            "Welch": bind(estimates.coherency_and_phase, relaxation_s=tau, coherency=c),
            "periodogram": bind(estimates.coherency_and_phase, relaxation_s=tau, coherency=c, **PERIODOGRAM),
        }
        for tau, c in ((0.2, 0.5), (0.2, 0.9), (0.5, 0.7), (0.5, 0.9), (2, 0.9))
    },
    "figure4": {"": {"": estimates.figure_4}},
    "reflex": {
        name: {"": bind(estimates.reflex, **model)}
        for name, model in {
            "no reflex, flat drive": {},
            "no reflex, central rhythm at 10 Hz": {"central": 0.3},
            "no reflex, central rhythm at 6.5 Hz": {"central": 0.3, "central_hz": 6.5},
            "reflex 0.3 after 75 ms, central rhythm": {"central": 0.3, "reflex": 0.3, "delay_s": 0.075},
            "reflex 0.3 after 15 ms": {"reflex": 0.3, "delay_s": 0.015},
            "reflex 0.3 after 35 ms, which moves no peak": {"reflex": 0.3},
        }.items()
    },
    "scenarios": {
        name: {"": bind(estimates.reflex_in_scenario, scenario=name)}
        for name in ("enhanced", "physiological", "essential", "parkinson")
    },
    "findings": {
        f"{scenario}, {protocol}": {"": bind(bedside.findings, scenario=scenario, protocol=protocol)}
        for scenario, protocol in (
            ("physiological", "standard"),
            ("essential", "standard"),
            ("orthostatic", "orthostatic"),
            ("entrainable", "entrainment"),
            ("essential", "entrainment"),
        )
    },
    "tracker": {
        "wandering 5 Hz at 15 dB": {"": bedside.wandering_rhythm},
        "amplitude step": {"": bedside.amplitude_step},
        "pink noise": {"": bedside.no_rhythm},
        "rest tremor, against Hilbert": {"": bind(bedside.against_hilbert, folder=DATA)},
    },
    "maps": {
        "source under C3": {"": cortex.planted_source},
        "no source": {"": cortex.no_source},
    },
    "graphs": {
        f"{shape}, τ = {tau} s": {"": bind(cortex.three_signals, shape=shape, relaxation_s=tau)}
        for shape in ("chain", "common driver")
        for tau in (0.2, 0.5, 2)
    },
    "harmonics": {
        f"duty {duty}, interval CoV {cv:.0%}": {"": bind(motor.harmonic_interval, duty=duty, interval_cv=cv)}
        for duty, cv in ((0.3, 0.05), (0.3, 0.1), (0.15, 0.1))
    },
    "oscillators": {
        name: {"": bind(motor.oscillators, **options)}
        for name, options in {
            "one, short bursts": {},
            "one, long bursts": {"duty": 0.6, "interval_cv": 0.16},
            "a second at half the strength": {"second": 0.5},
        }.items()
    },
    "units": {f"{pattern} bursts": {"": bind(motor.simulated_grid, pattern=pattern)} for pattern in ("short", "long")},
    "force": {
        name: {"": bind(motor.force_peaks, peak=peak)}
        for name, peak in (("no peak", 0), ("a peak as large as could hide", 1))
    },
    "tests": {
        "flat EMG, 80–450 Hz": {"": estimates.flatness},
        "flat EMG, 30–150 Hz": {"": bind(estimates.flatness, band_hz=(30, 150))},
        "flat EMG, slowly changing level": {"": bind(estimates.flatness, drift=0.6)},
        "EMG modulated by 20% at 10 Hz": {"": bind(estimates.flatness, depth=0.2)},
        "two muscles, no leak": {"": estimates.cross_talk},
        "two muscles in one rhythm, no leak": {"": bind(estimates.cross_talk, depth=0.6)},
        "two muscles, leak of 0.5": {"": bind(estimates.cross_talk, leak=0.5)},
        "independent oscillators, τ = 1 s": {"": bind(estimates.correlation_bound, relaxation_s=1)},
        "one narrow line in both signals": {"": estimates.no_delay_from_a_line},
    },
}


def _run(experiment, seed, records):
    return experiment(np.random.default_rng(seed), records)


def _cell(name, values):
    if name.endswith("~"):
        return f"{np.median(values):.3g}"
    if name.endswith("±"):
        return f"{np.mean(values):.4g} ± {np.std(values):.2g}"
    return f"{np.mean(values):.1f}" if name.endswith("#") else f"{100 * np.mean(values):.1f}%"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    parser.add_argument("--records", type=int, default=1000)
    arguments = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        for section in arguments.sections or SECTIONS:
            records = min(arguments.records, _MOST_RECORDS.get(section, arguments.records))
            size = {"patients": records, "watching": 10, "units": 5, "findings": 25}.get(section, min(_PART, records))
            jobs = {
                (row, column): [
                    pool.submit(_run, experiment, (zlib.crc32(f"{section}{row}{column}".encode()), part), size)
                    for part in range(records // size)
                ]
                for row, columns in SECTIONS[section].items()
                for column, experiment in columns.items()
            }
            table = {}
            for (row, column), parts in jobs.items():
                for name in (figures := parts[0].result()):
                    values = np.concatenate([part.result()[name] for part in parts])
                    heading = column if column and len(figures) == 1 else f"{column} {name.rstrip('±#~ ')}".strip()
                    table.setdefault(row, {})[heading] = _cell(name, values)
                    if section == "patients":
                        table[row]["pairs"] = str(len(values))
            headings = list(dict.fromkeys(heading for cells in table.values() for heading in cells))
            print(f"\n| {section} | {' | '.join(headings)} |\n{'|---' * (len(headings) + 1)}|")
            for row, cells in table.items():
                print(f"| {row} | {' | '.join(cells.get(heading, '') for heading in headings)} |", flush=True)


if __name__ == "__main__":
    main()
