"""Harmonics, motor units and force peaks."""

import time

import numpy as np
from scipy import signal

from benchmarks.validation.batch import covers, sensors_of
from drivers.simulate.emg_grid import SimulatedGrid
from drivers.simulate.motor_units import EMG_HZ
from realtime.motor_units.detector import MotorUnitDetector, calibrate
from realtime.motor_units.selection import motor_units_in_drive
from tremormath.emg.spike_trains import agreement
from tremormath.models.second_oscillator import measured_ratio, square_bursts
from tremormath.rhythm import force
from tremorscope.analysis.motor_units.decompose import Decomposed, Train
from tremorscope.analysis.motor_units.drive import analyze_drive


def harmonic_interval(rng, records, duty, interval_cv):
    """The truth is the ratio of a record two hundred times as long."""
    truth = measured_ratio(square_bursts(rng, 5.2, interval_cv, 6000, 500, duty=duty), 500, 5.2)
    trains = [square_bursts(rng, 5.2, interval_cv, 30, 500, duty=duty) for _ in range(records)]
    sensors = sensors_of(trains, "spikes", 500, pairs=[("spikes0", "spikes1")])
    return {"interval holds the truth": [covers(sensor.h2_h1_ci, truth) for sensor in sensors]}


def _drive_of(trains, rate_hz, seconds=30):
    return analyze_drive(
        Decomposed(rate_hz, [Train(train) for train in trains], (0, round(seconds * rate_hz))), 0
    ).drive


def oscillators(rng, records, duty=0.3, interval_cv=0.1, second=0.0):
    """Ten units fire at random under square bursts at 5 Hz, with or without independent ones at 10 Hz."""
    verdicts = []
    for _ in range(records):
        level = square_bursts(rng, 5, interval_cv, 30, 1000, duty=duty)
        level += second * square_bursts(rng, 10, interval_cv, 30, 1000, wanders=True)
        trains = [np.flatnonzero(rng.random(len(level)) < 0.01 / duty * level) for _ in range(10)]
        verdicts.append(_drive_of(trains, 1000).one_oscillator_is_enough is False)
    return {"one oscillator doubted": verdicts}


def simulated_grid(rng, records, pattern):
    """Calibrate on 30 s; then decode the next 30 s in chunks of 1/32 s, as it would come live."""
    figures = {
        name: [] for name in ("units ~", "H2/H1 error ~", "agreement ~", "agreement afterwards ~", "share of a core ~")
    }
    half = round(30 * EMG_HZ)
    for seed in rng.integers(2**32, size=records):
        grid = SimulatedGrid(pattern, seed=int(seed), duration_s=60)
        emg, truth = (
            np.concatenate([c.data for c in grid.tracks(0)[grid.streams[1]]]).astype(float),
            grid.discharges(60),
        )
        calibration = calibrate(emg[:half], EMG_HZ)
        units = motor_units_in_drive(calibration.motor_units, 26)
        detector, began = MotorUnitDetector(calibration, units), time.thread_time()
        later = [
            np.flatnonzero(column) for column in np.concatenate([detector.push(c) for c in np.split(emg[half:], 960)]).T
        ]
        figures["share of a core ~"].append((time.thread_time() - began) / 30)
        first, early = [unit.discharges for unit in units], [train[train < half] for train in truth]
        figures["units ~"].append(len(units))
        figures["H2/H1 error ~"].append(abs(_drive_of(first, EMG_HZ).h2_h1 - _drive_of(early, EMG_HZ).h2_h1))
        figures["agreement ~"] += [max(agreement(train, true, 1, 60) for true in early) for train in first]
        figures["agreement afterwards ~"] += [
            max(agreement(train, true[true >= half] - half, 1, 60) for true in truth) for train in later
        ]
    return figures


def force_peaks(rng, records, peak):
    """Four trials of white noise; with `peak`, plus a narrow band as large as the noise is said to be able to hide."""
    band, bins, found = signal.butter(4, (9.0, 10.4), "bandpass", fs=120, output="sos"), slice(18, 21), []
    for _ in range(records):
        noise, rhythm = (
            rng.standard_normal((4, 1200, 1)),
            signal.sosfilt(band, rng.standard_normal((4, 2400, 1)), axis=1)[:, 1200:],
        )
        hidden = force.measure_peak(force.trial_spectra(noise)[:, 0, 0].real, bins, 4, 0.05).hidden_rms or 0.0
        both = rng.standard_normal(noise.shape) + peak * hidden * rhythm / rhythm.std()
        found.append(force.measure_peak(force.trial_spectra(both)[:, 0, 0].real, bins, 4, 0.05).stands_out)
    return {"peak found": found}
