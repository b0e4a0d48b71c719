"""Harmonics, motor units and force peaks."""

import time
from collections import defaultdict

import numpy as np
from scipy import signal

from benchmarks.validation.batch import covers, draw_seeds, sensors_of
from benchmarks.validation.figures import Figures
from drivers.simulate.emg_grid import SimulatedGrid
from drivers.simulate.motor_units import EMG_HZ
from realtime.motor_units.detector import MotorUnitDetector, calibrate
from realtime.motor_units.selection import motor_units_in_drive
from tremormath.emg.spike_trains import agreement
from tremormath.models.second_oscillator import measured_ratio, square_bursts
from tremormath.rhythm import force
from tremorscope.analysis.motor_units.decompose import Decomposed, Train
from tremorscope.analysis.motor_units.drive import analyze_drive

_SECONDS = 30
_CHUNKS_PER_S = 32
"""A live grid's samples arrive in so many chunks."""

_FORCE_HZ = 120
_TRIALS = 4
_TRIAL_LENGTH = 10 * _FORCE_HZ
_PEAK_BINS = slice(18, 21)
_PEAK_BAND_HZ = (9.0, 10.4)
"""The frequencies of `_PEAK_BINS`."""


def harmonic_interval(rng, records, duty, interval_cv) -> Figures:
    """Whether the interval of H2/H1 holds the truth, which is the ratio of a record two hundred times as long."""
    tremor_hz = 5.2
    rate_hz = 500
    long_record = square_bursts(rng, tremor_hz, interval_cv, 200 * _SECONDS, rate_hz, duty=duty)
    truth = measured_ratio(long_record, rate_hz, tremor_hz)
    drives = [square_bursts(rng, tremor_hz, interval_cv, _SECONDS, rate_hz, duty=duty) for _ in range(records)]
    # Naming one pair spares the analysis of all others.
    sensors = sensors_of(drives, kind="spikes", rate_hz=rate_hz, pairs=[("spikes0", "spikes1")])
    return {"interval holds the truth": [covers(sensor.h2_h1_ci, truth) for sensor in sensors]}


def oscillators(rng, records, duty=0.3, interval_cv=0.1, second=0.0) -> Figures:
    """Whether one oscillator is doubted when ten motor units fire at random under square bursts at 5 Hz.

    `second` is the relative strength of independent bursts at 10 Hz.
    """
    rate_hz = 1000
    motor_unit_count = 10
    chance_in_burst = 0.01 / duty  # of a discharge at each sample, which makes ten a second
    doubted = []
    for _ in range(records):
        level = square_bursts(rng, 5, interval_cv, _SECONDS, rate_hz, duty=duty)
        level += second * square_bursts(rng, 10, interval_cv, _SECONDS, rate_hz, wanders=True)
        trains = [np.flatnonzero(rng.random(len(level)) < chance_in_burst * level) for _ in range(motor_unit_count)]
        doubted.append(_drive_of(trains, rate_hz).one_oscillator_is_enough is False)
    return {"one oscillator doubted": doubted}


def _drive_of(trains, rate_hz):
    """The measures of the neural drive, from each motor unit's discharges as sample numbers."""
    span = (0, round(_SECONDS * rate_hz))
    decomposed = Decomposed(rate_hz, [Train(train) for train in trains], span)
    return analyze_drive(decomposed, least_pnr_db=0).drive


def simulated_grid(rng, records, pattern) -> Figures:
    """How well a grid is decomposed: calibrated on 30 s, and then decoded for 30 s as if live.

    The agreements have a value for each motor unit found.
    """
    figures = defaultdict(list)
    half = round(_SECONDS * EMG_HZ)
    for seed in draw_seeds(rng, records):
        grid = SimulatedGrid(pattern, seed=seed, duration_s=2 * _SECONDS)
        emg = _emg_of(grid)
        true_trains = grid.discharges(2 * _SECONDS)
        true_early = [train[train < half] for train in true_trains]
        true_late = [train[train >= half] - half for train in true_trains]

        calibration = calibrate(emg[:half], EMG_HZ)
        motor_units = motor_units_in_drive(calibration.motor_units, least_pnr_db=26)
        found_early = [motor_unit.discharges for motor_unit in motor_units]

        detector = MotorUnitDetector(calibration, motor_units)
        began_s = time.thread_time()
        found_late = _decode_in_chunks(detector, emg[half:])
        decoding_s = time.thread_time() - began_s

        ratio_error = _drive_of(found_early, EMG_HZ).h2_h1 - _drive_of(true_early, EMG_HZ).h2_h1
        figures["units ~"].append(len(motor_units))
        figures["H2/H1 error ~"].append(abs(ratio_error))
        figures["agreement ~"].extend(_best_agreement(train, true_early) for train in found_early)
        figures["agreement afterwards ~"].extend(_best_agreement(train, true_late) for train in found_late)
        figures["share of a core ~"].append(decoding_s / _SECONDS)
    return dict(figures)


def _emg_of(grid):
    """All that the grid's electrodes record, as (samples, electrodes)."""
    emg_stream = grid.streams[1]
    chunks = grid.tracks(0)[emg_stream]
    return np.concatenate([chunk.data for chunk in chunks]).astype(float)


def _decode_in_chunks(detector, emg):
    """Each motor unit's discharges, as sample numbers."""
    chunks = np.split(emg, _SECONDS * _CHUNKS_PER_S)
    fired = np.concatenate([detector.push(chunk) for chunk in chunks])  # (samples, motor units)
    return [np.flatnonzero(column) for column in fired.T]


def _best_agreement(train, true_trains):
    """The rate of agreement with whichever true motor unit fits best."""
    return max(agreement(train, true_train, tolerance=1, most_lag=60) for true_train in true_trains)


def force_peaks(rng, records, peak) -> Figures:
    """Whether a peak is found in four trials of white noise plus a narrow rhythm.

    The rhythm's RMS is `peak` times what the test says that such noise could hide.
    """
    band_pass = signal.butter(4, _PEAK_BAND_HZ, "bandpass", fs=_FORCE_HZ, output="sos")
    found = []
    while len(found) < records:
        noise = rng.standard_normal((_TRIALS, _TRIAL_LENGTH, 1))  # (trials, samples, signals)
        hidden_rms = _peak_test(noise).hidden_rms
        if hidden_rms is None:  # a false alarm, with which no size is stated
            continue

        twice_as_long = rng.standard_normal((_TRIALS, 2 * _TRIAL_LENGTH, 1))  # the filter settles in the first half
        rhythm = signal.sosfilt(band_pass, twice_as_long, axis=1)[:, _TRIAL_LENGTH:]
        trials = rng.standard_normal(noise.shape) + peak * hidden_rms * rhythm / rhythm.std()
        found.append(_peak_test(trials).stands_out)
    return {"peak found": found}


def _peak_test(trials):
    spectrum = force.trial_spectra(trials)[:, 0, 0].real
    return force.measure_peak(spectrum, _PEAK_BINS, _TRIALS, alpha=0.05)
