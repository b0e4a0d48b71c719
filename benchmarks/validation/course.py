"""How `now` follows a tremor that changes, and how well episodes, sizes and millimetres are measured."""

import csv

import edfio
import numpy as np
from scipy import signal
from scipy.spatial.transform import Rotation

from acquire.recordings.player import Player
from benchmarks.validation import signals
from benchmarks.validation.batch import sensors_of
from benchmarks.validation.signals import RATE_HZ
from drivers.arrays import from_arrays
from drivers.simulate.patient import SimulatedPatient
from tremorscope import Settings, analyze
from tremorscope.live.session import Session

CHANGES = ("onset", "offset", "step in frequency", "doubling")
_CHANGE_AT_S = 10
_RECORD_S = 16
_FASTER = 1.4
"""The step in frequency: 5 Hz becomes 7 Hz."""
_REST_TREMOR_HZ = 500
_GRAVITY_M_S2 = 9.81


def _times(seconds):
    return np.arange(round(seconds * RATE_HZ)) / RATE_HZ


def _replayed(recording, settings):
    return list(Session([Player(recording, speed=np.inf)], settings).results())


def _now_of(records):
    """The times of the hops, and for each record its `now` at every hop."""
    arrays = {f"acc{index}": samples for index, samples in enumerate(records)}
    results = _replayed(from_arrays(arrays, RATE_HZ), Settings())
    nows = [[result.sensors[name].now for result in results] for name in arrays]
    return np.array([result.stop_s for result in results]), nows


def _wandering(rng, seconds):
    """(samples,): a tremor of amplitude 1 near 4 to 6 Hz, whose phase wanders by half a radian in a second."""
    times = _times(seconds)
    drift = 0.5 * np.cumsum(rng.standard_normal(len(times))) / np.sqrt(RATE_HZ)
    return np.sin(2 * np.pi * rng.uniform(4, 6) * times + drift)


def _simulated_hands(rng, records):
    """Pairs of a tremor and a still hand, each long enough to be played faster."""
    length_s = _RECORD_S * _FASTER
    return [(_wandering(rng, length_s), 0.1 * signals.coloured(rng, 1, 30)[0]) for _ in range(records)]


def _read_rest_tremor(path):
    """(samples, 3) at `RATE_HZ`, less the mean."""
    xyz = np.column_stack([each.data for each in edfio.read_edf(path).signals])
    return signal.resample_poly(xyz - xyz.mean(axis=0), RATE_HZ, _REST_TREMOR_HZ)


def _trembles_throughout(stretch):
    """By SciPy alone: in each 2 s, a peak at 3.5 to 6.5 Hz has 100 times the median power of the band."""
    frequencies_hz, _, power = signal.spectrogram(stretch.T, RATE_HZ, "hann", 2 * RATE_HZ, 3 * RATE_HZ // 2)
    power = power.sum(axis=0)  # (frequencies, pieces)
    peak = power[(frequencies_hz >= 3.5) & (frequencies_hz <= 6.5)].max(axis=0)
    return np.all(peak > 100 * np.median(power[(frequencies_hz >= 2) & (frequencies_hz <= 20)], axis=0))


def _recorded_hands(rng, records, folder):
    """The same from public recordings: stretches of rest tremor, and of a patient whose hand lies still."""
    length = round(_RECORD_S * _FASTER * RATE_HZ)
    stretches = []
    for path in sorted(folder.glob("rest-tremor/*.edf")):
        xyz = _read_rest_tremor(path)
        pieces = [xyz[start : start + length] for start in range(0, len(xyz) - length, 2 * RATE_HZ)]
        stretches += [signal.detrend(piece, axis=0) for piece in pieces if _trembles_throughout(piece)]
    still = _read_rest_tremor(folder / "rest-tremor" / "801_1.edf")[75 * RATE_HZ : 115 * RATE_HZ]
    return [
        (stretches[index], still[rng.integers(len(still) - length) :]) for index in rng.choice(len(stretches), records)
    ]


def _before_and_after(change, tremor):
    count = _RECORD_S * RATE_HZ
    steady = tremor[:count]
    if change == "onset":
        return 0 * steady, steady
    if change == "offset":
        return steady, 0 * steady
    if change == "doubling":
        return steady, 2 * steady
    return steady, signal.resample(tremor, round(len(tremor) / _FASTER))[:count]


def _agree(now, control):
    """Whether `now` has a tremor, and reads it as it does for a hand that was in the new state all along."""
    if not (now.tremor and control.tremor):
        return False
    return abs(now.frequency_hz - control.frequency_hz) < 0.3 and abs(now.rms / control.rms - 1) < 0.1


def delay_of_now(rng, records, change, folder=None):
    """Seconds from an abrupt change until `now` has the new verdict, frequency and size, and keeps them for 1 s."""
    hands = _simulated_hands(rng, records) if folder is None else _recorded_hands(rng, records, folder)
    changing, controls = [], []
    changes_at_s = _CHANGE_AT_S + rng.uniform(0, 0.25, records)
    for (tremor, still), change_at_s in zip(hands, changes_at_s, strict=True):
        before, after = _before_and_after(change, tremor)
        first_after = round(change_at_s * RATE_HZ)
        changing.append(np.concatenate([before[:first_after], after[first_after:]]) + still[: len(after)])
        controls.append(after + still[: len(after)])

    times_s, nows = _now_of(changing + controls)
    delays_s = []
    for own, control, change_at_s in zip(nows[:records], nows[records:], changes_at_s, strict=True):
        if change == "offset":
            agrees = np.array([now.tremor is False for now in own])
        else:
            agrees = np.array([_agree(*both) for both in zip(own, control, strict=True)])
        agrees &= times_s > change_at_s
        for_a_second = np.convolve(agrees, np.ones(5), "valid") == 5
        delays_s.append(times_s[np.argmax(for_a_second)] - change_at_s if for_a_second.any() else np.inf)
    return {"seconds ~": delays_s, "within 3 s": np.array(delays_s) <= 3}


def _share_with_tremor(times_s, nows):
    """For each record, the share of its hops from 4 s on at which `now` has a tremor."""
    return {"now has tremor": [np.mean([now.tremor is True for now in np.array(own)[times_s >= 4]]) for own in nows]}


def now_in_noise(rng, records, slope=0, low_pass_hz=None):
    """A minute of noise, coloured or cut off like a voluntary movement."""
    noise = signals.coloured(rng, records, 60, slope)
    if low_pass_hz:
        movement = signal.sosfilt(signal.butter(4, low_pass_hz, fs=RATE_HZ, output="sos"), noise)
        noise = movement + 0.01 * signals.coloured(rng, records, 60)
    return _share_with_tremor(*_now_of(noise))


def now_in_tremor(rng, records, relaxation_s):
    """A minute of a noise-driven oscillator, which waxes and wanes."""
    return _share_with_tremor(*_now_of(signals.observed(rng, signals.oscillator(rng, records, 60, relaxation_s), 10)))


def now_in_scenario(rng, records, scenario, sensor):
    """A minute of a simulated patient."""
    ignored = [f"{name}*=ignore" for name in ("left", "right_gyro", "right_flexor", "C")]
    nows = []
    for seed in rng.integers(2**32, size=records):
        results = _replayed(SimulatedPatient(scenario, seed=int(seed), duration_s=60), Settings(channels=ignored))
        nows.append([result.sensors[sensor].now for result in results])
    return _share_with_tremor(np.array([result.stop_s for result in results]), nows)


def intermittent(rng, records, share, period_s=20):
    """A minute of tremor that is there for a share of each period, at a signal-to-noise ratio of 10 while it is."""
    gates = (_times(60) + rng.uniform(0, period_s, (records, 1))) % period_s < share * period_s
    tremors = np.array([_wandering(rng, 60) for _ in range(records)])
    sensors = sensors_of(gates * tremors + np.sqrt(0.05) * rng.standard_normal(gates.shape))
    share_errors = np.array([sensor.time_share for sensor in sensors]) - gates.mean(axis=1)
    size_errors = np.array([sensor.active_rms or 0.0 for sensor in sensors]) / np.sqrt(0.5) - 1
    return {
        "error of the share ±": share_errors,
        "share within 0.05": np.abs(share_errors) <= 0.05,
        "error of the size (%) ±": 100 * size_errors,
        "size within 15%": np.abs(size_errors) <= 0.15,
    }


def _knocks(rng, kind):
    """(samples,): 30 s with two disturbances, from 20 to 200 times the size of the tremor that they are added to."""
    times = _times(30)
    total = np.zeros(len(times))
    for at_s in (rng.uniform(3, 12), rng.uniform(16, 25)):
        since_s = times - at_s
        if kind == "knock":
            shape = np.exp(-np.abs(since_s) / rng.uniform(0.02, 0.2))
        elif kind == "ringing knock":
            after_s = np.maximum(since_s, 0)
            shape = np.exp(-after_s / rng.uniform(0.05, 0.2)) * np.sin(2 * np.pi * rng.uniform(4, 15) * after_s)
        else:  # the acceleration of a reach of least jerk
            done = np.clip(since_s / rng.uniform(0.4, 1.2), 0, 1)
            shape = 10 * done * (1 - done) * (1 - 2 * done)
        total += 20 * 10 ** rng.uniform(0, 1) * shape
    return total


def disturbed(rng, records, kind):
    """Knocks or reaches on a still hand, and on a trembling one beside the same hand without them."""
    knocks = np.array([_knocks(rng, kind) for _ in range(records)])
    noise = 0.1 * rng.standard_normal(knocks.shape)
    tremors = np.array([_wandering(rng, 30) for _ in range(records)]) + noise
    both = list(zip(sensors_of(tremors + knocks), sensors_of(tremors), strict=True))
    still = sensors_of(knocks + noise)
    _, nows = _now_of(knocks + noise)
    return {
        "still: ever a tremor now": [any(now.tremor for now in own) for own in nows],
        "still: an episode": [bool(sensor.episodes) for sensor in still],
        "still: a rhythm": [sensor.tremor for sensor in still],
        "frequency within 0.1 Hz": [abs((own.frequency_hz or 0) - plain.frequency_hz) < 0.1 for own, plain in both],
        "sizes within 10%": [
            max(abs((own.rms or 0) / plain.rms - 1), abs((own.active_rms or 0) / plain.active_rms - 1)) < 0.1
            for own, plain in both
        ],
    }


def turning_sensor(rng, radius_m, amplitude_deg, frequency_hz):
    """30 s of an accelerometer and a gyroscope, mounted askew, that swing about a level axis. By exact kinematics."""
    phase = 2 * np.pi * frequency_hz * _times(30)[:, None]
    omega = 2 * np.pi * frequency_hz
    angle = np.radians(amplitude_deg) * np.sin(phase)
    rate = np.radians(amplitude_deg) * omega * np.cos(phase)
    axis = np.array([0.0, 1.0, 0.0])
    elevation = rng.uniform(-np.pi, np.pi)
    arm = radius_m * np.array([np.cos(elevation), 0, np.sin(elevation)])

    # In the frame of the hand: tangential and centripetal acceleration, and gravity as it turns.
    linear = -(omega**2) * angle * np.cross(axis, arm) - rate**2 * arm
    gravity = Rotation.from_rotvec(angle * axis).inv().apply([0, 0, _GRAVITY_M_S2])
    mounting = Rotation.random(random_state=rng)
    return {
        "acc (m/s^2)": mounting.apply(linear + gravity) + 0.02 * rng.standard_normal(linear.shape),
        "gyro (deg/s)": mounting.apply(np.degrees(rate) * axis)
        + rng.normal(0, 1, 3)
        + rng.normal(0, 0.1, linear.shape),
    }


def rotation(rng, records, radius_cm):
    """Swings of ±1 to ±5° at 3 to 10 Hz, against the arc that the sensor travels."""
    figures = {"error (mm) ±": [], "within 5% or 0.1 mm": [], "error without the gyroscope (mm) ±": []}
    for _ in range(records):
        amplitude_deg = rng.uniform(1, 5)
        arrays = turning_sensor(rng, radius_cm / 100, amplitude_deg, rng.uniform(3, 10))
        true_mm = 2 * np.radians(amplitude_deg) * 10 * radius_cm
        error_mm = analyze(arrays, rate_hz=RATE_HZ).sensors["acc"].displacement_mm - true_mm
        del arrays["gyro (deg/s)"]
        alone_mm = analyze(arrays, rate_hz=RATE_HZ).sensors["acc"].displacement_mm
        figures["error (mm) ±"].append(error_mm)
        figures["within 5% or 0.1 mm"].append(abs(error_mm) <= max(0.1, 0.05 * true_mm))
        figures["error without the gyroscope (mm) ±"].append(alone_mm - true_mm)
    return figures


def beside_paradigma(rng, records, folder, sensor):
    """How many of ParaDigMa's 4 s windows of daily life, with tremor and without, our episodes cover 1 s of."""
    episodes = analyze(folder / "wrist-imu" / "imu.csv").sensors[sensor].episodes
    with (folder / "wrist-imu" / "expected_windows.csv").open(newline="") as file:
        windows = list(csv.DictReader(file))
    theirs = np.array([window["pred_tremor_checked"] == "1" for window in windows])
    starts_s = np.array([float(window["start_s"]) for window in windows])
    covered_s = np.zeros(len(windows))
    for episode in episodes:
        covered_s += np.clip(np.minimum(episode.stop_s, starts_s + 4) - np.maximum(episode.start_s, starts_s), 0, None)
    ours = covered_s >= 1
    return {
        "both #": [np.sum(ours & theirs)],
        "only theirs #": [np.sum(~ours & theirs)],
        "only ours #": [np.sum(ours & ~theirs)],
        "neither #": [np.sum(~ours & ~theirs)],
    }
