"""The constants for EMG: flatness, rectification, bursts, the decomposition, and the drive's one oscillator."""

import numpy as np
from scipy import ndimage, optimize

import tremormath.emg.decomposition as decomposition_module
import tremormath.emg.rectified as rectified_module
import tremormath.emg.spike_trains as trains_module
import tremormath.flatness as flatness_module
import tremorscope.analysis.motor_units.drive as drive_module
from benchmarks.constants.records import ALPHA, BAND_HZ, EMG_HZ, RATE_HZ, SECONDS, envelopes, noise
from benchmarks.constants.tables import Row, percent, print_fit, print_table, print_trade, replaced, rms
from benchmarks.validation import signals
from drivers.simulate import emg_grid
from realtime.motor_units.detector import Prefilter
from tremormath.emg.spike_trains import agreement, find_bursts
from tremormath.models.second_oscillator import square_bursts
from tremormath.rhythm.harmonics import predicted_h2_h1
from tremorscope.analysis.motor_units.decompose import Decomposed, Train

_TREMOR_HZ = 5.0
_TAIL_CHANCES = np.geomspace(0.2, 0.005, 12)
"""The part of the tail that is fitted: the levels at which anyone tests."""


def flatness(rng: np.random.Generator, records: int) -> None:
    """The tail of the distance in white noise, from a hundred times the records; and how often EMG is not flat."""
    distances = _white_distances(rng, 100 * records, SECONDS)
    squared_quantiles = np.quantile(distances, 1 - _TAIL_CHANCES) ** 2
    slope, intercept = np.polyfit(squared_quantiles, np.log(_TAIL_CHANCES), 1)
    how = "a line fit to the logarithm of the tail, from 20% to 0.5%"
    print_fit(flatness_module, "TAIL_FACTOR", np.exp(intercept), how)
    print_fit(flatness_module, "TAIL_RATE", -slope, how)
    chances = flatness_module.TAIL_FACTOR * np.exp(-flatness_module.TAIL_RATE * distances**2)
    print_table([{f"rejected at {level:.0%}": percent(chances < level) for level in (0.1, 0.05, 0.01)}])
    print_fit(flatness_module, "FEW_ORDINATES_TERM", _few_ordinates_term(rng, 100 * records), "equal tails at 5%")

    silence = np.zeros((records, SECONDS * EMG_HZ))
    kinds = {
        "flat, 80–450 Hz": envelopes(rng, silence),
        "flat, 30–150 Hz": envelopes(rng, silence, (30, 150)),
        "flat, 30–55 Hz": envelopes(rng, silence, (30, 55)),
        "broad rhythm at 3 Hz": envelopes(rng, 0.06 * signals.oscillator(rng, records, SECONDS, 0.05, 3, EMG_HZ)),
    }

    def not_flat() -> Row:
        return {
            kind: percent(flatness_module.flatness(samples, RATE_HZ, BAND_HZ) < ALPHA for samples in each)
            for kind, each in kinds.items()
        }

    print_trade(flatness_module, "STEEPEST_FALL", [0.2, 1.5], not_flat)


def _white_distances(rng: np.random.Generator, records: int, seconds: int) -> np.ndarray:
    """The test's distance for records of white noise, whose ordinates are independent and exponential."""
    count = len(flatness_module.band_ordinates(noise(rng, 1, seconds)[0], RATE_HZ, BAND_HZ))
    return np.array([flatness_module.kolmogorov_distance(rng.exponential(size=count)) for _ in range(records)])


def _few_ordinates_term(rng: np.random.Generator, records: int) -> float:
    """The term c with which (√n + c)·max|gap| has the same 95% quantile for records of 5 s and of 60 s."""
    with replaced(flatness_module, "FEW_ORDINATES_TERM", 0):
        short, long = (np.quantile(_white_distances(rng, records, seconds), 1 - ALPHA) for seconds in (5, 60))
    ordinates_per_s = BAND_HZ[1] - BAND_HZ[0]

    def difference(term: float) -> float:
        return short * (1 + term / (5 * ordinates_per_s) ** 0.5) - long * (1 + term / (60 * ordinates_per_s) ** 0.5)

    return optimize.newton(difference, 0.0)


def rectified(rng: np.random.Generator, records: int) -> None:
    """How often two seconds of EMG look rectified."""
    raw = signals.raw_emg(rng, np.zeros((records, 2 * EMG_HZ)), EMG_HZ, (20, 450))
    smooth = ndimage.uniform_filter1d(np.abs(raw), 20)
    movement = raw.std() * np.sin(2 * np.pi * 5 * np.arange(2 * EMG_HZ) / EMG_HZ)
    kinds = {
        "raw": raw,
        "raw under movement ×20": raw + 20 * movement,
        "raw on an offset, under movement ×2": raw + 2 * movement + 8 * raw.std(),
        "rectified": np.abs(raw),
        "smoothed over 20 ms": smooth,
        "smoothed twice, less its mean": ndimage.uniform_filter1d(smooth, 25) - smooth.mean(),
    }

    def look_rectified() -> Row:
        return {
            kind: percent(rectified_module.looks_rectified(samples, EMG_HZ) for samples in each)
            for kind, each in kinds.items()
        }

    print_trade(rectified_module, "FLOOR_TAIL_RATIO", [0.15, 0.9], look_rectified)
    print_trade(rectified_module, "SMOOTH_POWER_RATIO", [0.03, 1], look_rectified)
    print_trade(rectified_module, "VERY_SMOOTH_POWER_RATIO", [1e-4, 1e-2], look_rectified)


def _trains(rng: np.random.Generator, level: np.ndarray) -> list[np.ndarray]:
    """Ten motor units that fire at random in proportion to `level`, each ten times a second on average."""
    chance = 10 / EMG_HZ * level / level.mean()
    return [np.flatnonzero(rng.random(len(level)) < chance) for _ in range(10)]


def bursts(rng: np.random.Generator, records: int) -> None:
    """The RMS error of the intervals' coefficient of variation, for square bursts at 5 Hz."""
    sample_numbers = np.arange(SECONDS * EMG_HZ)
    pauses = sample_numbers % 2000 < 200

    def simulate(interval_cv: float, *, with_pauses: bool) -> list[np.ndarray]:
        level = square_bursts(rng, _TREMOR_HZ, interval_cv, SECONDS, EMG_HZ, phase_rad=np.pi)
        if with_pauses:
            level = level * ~pauses + 0.01
        return _trains(rng, level)

    kinds = {
        "10%": (0.1, [simulate(0.1, with_pauses=False) for _ in range(records)]),
        "25%": (0.25, [simulate(0.25, with_pauses=False) for _ in range(records)]),
        "10%, with missing bursts and strays": (0.1, [simulate(0.1, with_pauses=True) for _ in range(records)]),
    }

    def errors() -> Row:
        return {
            kind: rms(find_bursts(trains, EMG_HZ, _TREMOR_HZ).interval_cv - truth for trains in drives)
            for kind, (truth, drives) in kinds.items()
        }

    print_trade(trains_module, "BEAT_CUTOFF", [0.9, 2], errors)
    print_trade(trains_module, "LEAST_BURST_SHARE", [0, 0.8], errors)
    print_trade(trains_module, "LONGEST_INTERVAL_PERIODS", [1.3, 2.5], errors)


def decomposition(rng: np.random.Generator, records: int) -> None:
    """What is found in 8 s of every third electrode of a simulated grid with short bursts, summed over the records.

    A source is true if it agrees with a simulated motor unit by 0.8 or more. A good one has 26 dB or more.
    """
    seconds = 8
    rate_hz = emg_grid.EMG_HZ
    grids = []
    for seed in rng.integers(2**32, size=records):
        grid = emg_grid.SimulatedGrid("short", seed=int(seed), duration_s=seconds)
        emg = np.concatenate([chunk.data for chunk in grid.tracks(0)[grid.streams[1]]])[:, ::3]
        grids.append((Prefilter(rate_hz)(emg.astype(float)), grid.discharges(seconds)))

    def found() -> Row:
        counts = {"true": 0, "false": 0, "false and good": 0}
        for emg, true_trains in grids:
            for motor_unit in decomposition_module.find_motor_units(emg, rate_hz):
                is_true = max(agreement(motor_unit.discharges, train, 1, 60) for train in true_trains) >= 0.8
                counts["true" if is_true else "false"] += 1
                counts["false and good"] += not is_true and motor_unit.pnr_db >= decomposition_module.GOOD_PNR_DB
        return {heading: str(count) for heading, count in counts.items()}

    print_trade(decomposition_module, "LEAST_PNR_DB", [10], found)
    print_trade(decomposition_module, "LEAST_SILHOUETTE", [0.95], found)
    print_trade(decomposition_module, "DUPLICATE_AGREEMENT", [0.05, 0.5], found)
    print_trade(decomposition_module, "OUTPUT_CAP", [4], found)
    print_trade(decomposition_module, "EXPLAINED_WEIGHT", [1], found)


def drive(rng: np.random.Generator, records: int) -> None:
    """How often one oscillator is doubted, for each allowance by which H2/H1's interval may top the prediction."""
    alone = {
        f"one, duty {duty:g}, CoV {interval_cv:.0%}": _excesses(rng, records, duty, interval_cv, second=0)
        for duty, interval_cv in ((0.1, 0.03), (0.3, 0.1), (0.6, 0.15), (0.3, 0.25))
    }
    with_second = {f"a second of height {second:g}": _excesses(rng, records, 0.3, 0.1, second) for second in (0.5, 1)}
    needed = np.quantile(np.concatenate(list(alone.values())), 1 - ALPHA)
    print_fit(drive_module, "ONE_OSCILLATOR_ALLOWANCE", needed, "doubts 5% of the single oscillators below")

    def doubted() -> Row:
        return {
            kind: percent(each > drive_module.ONE_OSCILLATOR_ALLOWANCE) for kind, each in (alone | with_second).items()
        }

    print_trade(drive_module, "ONE_OSCILLATOR_ALLOWANCE", [0, 0.1], doubted)


def _excesses(rng: np.random.Generator, records: int, duty: float, interval_cv: float, second: float) -> np.ndarray:
    """For each record that has bursts: the lower end of H2/H1's interval, less the highest prediction."""
    excesses = []
    for _ in range(records):
        level = square_bursts(rng, _TREMOR_HZ, interval_cv, SECONDS, EMG_HZ, duty=duty)
        level += second * square_bursts(rng, 2 * _TREMOR_HZ, interval_cv, SECONDS, EMG_HZ, wanders=True)
        trains = [Train(discharges) for discharges in _trains(rng, level)]
        found = drive_module.analyze_drive(Decomposed(EMG_HZ, trains, (0, len(level))), 0).drive
        if found.burst_duration is not None:
            width_s = found.burst_duration / found.frequency_hz
            highest = predicted_h2_h1(found.frequency_hz, found.interval_cv, "square", width_s, continuous=False)
            lowest_measured, _ = found.h2_h1_ci
            excesses.append(lowest_measured - highest)
    return np.array(excesses)
