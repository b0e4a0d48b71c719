"""What each kind of artefact does to the verdicts, and how often clean signals are said to have one.

Every record draws its own sampling rate, and its own size and timing of the artefact. None uses the simulator's code.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import signal

from acquire.channels.labels import describe
from benchmarks.validation import signals
from benchmarks.validation.figures import Figures
from drivers.files.matrix import ColumnGroup, MatrixRecording
from tremorscope import Settings
from tremorscope.analysis.recording import analyze_recording

SECONDS = 16
GRAVITY = 9.80665
_RATES_HZ = {"emg": (250, 500, 1000, 1024, 2000), "acc": (50, 100, 128, 200), "envelope": (105, 125, 128)}
_READ_WITHIN_HZ = 0.2
_DEPTH_FOR_COHERENCY_95 = 0.18
"""At 1000 Hz. A slower rate leaves the EMG less bandwidth, and needs a deeper modulation."""


@dataclass
class Record:
    """Two sensors of one kind, which tremble independently or not at all."""

    kind: str
    rate_hz: float
    times_s: np.ndarray
    data: np.ndarray
    """(samples, 2 sensors, axes)."""
    tremor_hz: float | None

    def analysed(self):
        """The result of `analyze`."""
        unit = "m/s^2" if self.kind == "acc" else "uV"
        axes = ["_x", "_y", "_z"] if self.kind == "acc" else [""]
        labels = [f"{side}_{self.kind}{axis} ({unit})" for side in ("left", "right") for axis in axes]
        rows = np.column_stack([self.times_s, self.data.reshape(len(self.data), -1)])
        columns = range(1, rows.shape[1])
        group = ColumnGroup("s", rows, columns, tuple(map(describe, labels)), self.rate_hz, time_column=0)
        return analyze_recording(MatrixRecording("record", [group]), Settings(), file=None)


def rhythm(rng, times_s, frequency_hz):
    """A sine of amplitude 1 whose phase wanders."""
    steps = np.sqrt(0.1 * (times_s[1] - times_s[0])) * rng.standard_normal(len(times_s))
    return np.sin(2 * np.pi * frequency_hz * times_s + np.cumsum(steps) + rng.uniform(0, 7))


def muscle(rng, drive, rate_hz):
    """Raw EMG of 20 µV RMS at rest."""
    values = signals.raw_emg(rng, drive, rate_hz, (20, min(350, 0.45 * rate_hz)))
    return 20 * values / np.sqrt(2 * (min(350, 0.45 * rate_hz) - 20) / rate_hz)


def draw_record(rng, kind, trembles, rates_hz=None) -> Record:
    """A clean record."""
    rate_hz = float(rng.choice(rates_hz or _RATES_HZ[kind]))
    times_s = np.arange(round(SECONDS * rate_hz)) / rate_hz
    tremor_hz = rng.uniform(3.5, 9) if trembles else None
    sensors = []
    for _ in range(2):
        drive = rhythm(rng, times_s, tremor_hz) if tremor_hz else np.zeros(len(times_s))
        if kind == "emg":
            sensors.append(muscle(rng, 0.8 * drive, rate_hz)[:, None])
        elif kind == "envelope":
            sensors.append((40 + 15 * drive + 5 * rng.standard_normal(len(times_s)))[:, None])
        else:
            still = [0, 0, GRAVITY] + 0.02 * rng.standard_normal((len(times_s), 3))
            sensors.append(still + np.outer(drive, [0.9, 0.3, 0.3]))
    return Record(kind, rate_hz, times_s, np.stack(sensors, axis=1), tremor_hz)


def _lost_packets(rng, record):
    """(samples,): 1 to 15% of the packets, at random or at a rate within the band."""
    share = rng.uniform(0.01, 0.15)
    if rng.random() < 0.5:
        cycles = record.times_s * rng.uniform(3, 10) + rng.random()
        return cycles % 1 < max(share, 0.05)
    packets = (record.times_s / rng.uniform(0.01, 0.05)).astype(int)
    return (rng.random(packets[-1] + 1) < share)[packets]


def _zeros(rng, record):
    record.data[_lost_packets(rng, record)] = 0


def _held(rng, record):
    is_lost = _lost_packets(rng, record)
    record.data = record.data[np.maximum.accumulate(np.where(is_lost, 0, np.arange(len(is_lost))))]


def _spikes(rng, record):
    rows = rng.choice(len(record.data), rng.integers(1, 12), replace=False)
    record.data[rows, :, -1] += 10 ** rng.uniform(2.3, 4) * record.data[..., -1].std() * 10


def _repeats(rng, record):
    readings = np.floor(record.times_s * rng.uniform(10, 0.6 * record.rate_hz))
    record.data = record.data[np.searchsorted(readings, readings)]


def _wraps(rng, record):
    if rng.random() < 0.5:
        record.data %= GRAVITY * 2 ** rng.integers(2, 6)  # read as unsigned
    else:
        limit = np.quantile(record.data[..., 2], rng.uniform(0.6, 0.95))  # overflow
        record.data = (record.data + limit) % (2 * limit) - limit


def _unit(rng, record):
    record.data *= rng.choice([GRAVITY, 1 / GRAVITY, 1000 / GRAVITY])


def pulses(rng, times_s, size):
    """A stimulator's pulses of this peak, at 60 to 250 Hz, as an amplifier with any bandwidth leaves them."""
    pulse_hz = rng.choice([rng.uniform(60, 250), rng.choice([60, 100, 125, 130, 160, 180, 185])])
    width_s = rng.uniform(0.3, 1.5) * min(times_s[1] - times_s[0], 1e-3)
    in_widths = ((times_s * pulse_hz + rng.random()) % 1 - 0.5) / pulse_hz / width_s
    bell = np.exp(-(in_widths**2) / 2)
    return size * (bell if rng.random() < 0.5 else 1.65 * in_widths * bell)


def _stimulator(rng, record):
    record.data += pulses(rng, record.times_s, 20 * 10 ** rng.uniform(0, 1.7))[:, None, None] * [[1], [0.7]]


def heartbeats(rng, times_s, size):
    """QRS complexes of this peak with their T waves, 50 to 110 times a minute."""
    beats_s = np.cumsum(60 / rng.uniform(50, 110) * (1 + 0.04 * rng.standard_normal(2 * round(times_s[-1]) + 2)))
    stretch = rng.uniform(0.7, 1.2)
    knots_s = stretch * np.array([-0.04, -0.025, 0, 0.022, 0.045, 0.15, 0.25, 0.35])
    shape = [0, -0.1, 1, -0.3, 0, 0, 0.2, 0]
    return size * rng.choice([-1, 1]) * sum(np.interp(times_s - beat_s, knots_s, shape) for beat_s in beats_s)


def _heartbeat(rng, record):
    record.data += heartbeats(rng, record.times_s, 20 * 10 ** rng.uniform(0.3, 2.2))[:, None, None] * [[1], [0.7]]


def _mains(rng, record):
    hum_hz = (50 if record.rate_hz < 120 else 60) + rng.uniform(-0.05, 0.05)
    record.data += rng.uniform(5, 50) * np.abs(np.sin(2 * np.pi * hum_hz * record.times_s))[:, None, None]


def _mislabelled(rng, record):
    if rng.random() < 0.5:
        record.data = np.abs(record.data)
    else:
        record.kind = "envelope"


def _stray_stamps(rng, record):
    for start in rng.choice(len(record.times_s) - 200, rng.integers(1, 5)) + 100:
        record.times_s[start : start + rng.integers(1, 8)] = rng.choice([-200, 1e6])


def _swapped(rng, record):
    length = max(2, round(rng.uniform(0.02, 0.15) * record.rate_hz))
    order = np.arange(len(record.times_s))
    for start in np.arange(3 * length, len(order) - 3 * length, length * rng.integers(4, 30)):
        order[start : start + 2 * length] = np.roll(order[start : start + 2 * length], length)
    record.times_s, record.data = record.times_s[order], record.data[order]


KINDS: dict[str, tuple[str, Callable[..., None]]] = {
    "zeros in EMG": ("emg", _zeros),
    "zeros in movement": ("acc", _zeros),
    "held values in EMG": ("emg", _held),
    "held values in movement": ("acc", _held),
    "impossible values": ("acc", _spikes),
    "repeated readings": ("acc", _repeats),
    "wrapped counts": ("acc", _wraps),
    "stimulator": ("emg", _stimulator),
    "heartbeat": ("emg", _heartbeat),
    "folded mains": ("envelope", _mains),
    "wrong unit": ("acc", _unit),
    "raw EMG and envelope mixed up": ("emg", _mislabelled),
    "stray stamps": ("acc", _stray_stamps),
    "swapped packets": ("acc", _swapped),
}
"""The kind of sensor that each artefact is tried on, and what puts it into a record."""


def _says_so(result) -> bool:
    return any(sensor.artefacts for sensor in result.sensors.values()) or any("times" in w for w in result.warnings)


def under_artefact(rng, records, name) -> Figures:
    """The verdicts on two still sensors that share the artefact, and on the first of two that tremble under it."""
    kind, spoil = KINDS[name]
    figures = {
        "named": [],
        "false verdict": [],
        "silently": [],
        "tremor read": [],
        "withheld": [],
        "misread silently": [],
    }
    for _ in range(records):
        still, trembling = draw_record(rng, kind, False), draw_record(rng, kind, True)
        spoil(rng, still)
        spoil(rng, trembling)

        result = still.analysed()
        is_false = any(each.tremor for each in result.sensors.values()) or any(
            each.significant for each in result.pairs
        )
        figures["named"].append(_says_so(result))
        figures["false verdict"].append(is_false)
        figures["silently"].append(is_false and not _says_so(result))

        result = trembling.analysed()
        sensor, _ = result.sensors.values()
        is_read = bool(sensor.tremor) and abs(sensor.frequency_hz - trembling.tremor_hz) <= _READ_WITHIN_HZ
        figures["tremor read"].append(is_read)
        figures["withheld"].append(bool(sensor.withheld))
        figures["misread silently"].append(not (is_read or sensor.withheld or _says_so(result)))
    return figures


def coherency_under_pulses(rng, records, of_rms) -> Figures:
    """A muscle's coherency with its hand, clean and under pulses whose peak, or RMS, is ten times the EMG's RMS."""
    figures = {"clean ±": [], "under pulses ±": [], "above 0.85": []}
    for _ in range(records):
        rate_hz = float(rng.choice((500, 1000, 1024, 2000)))
        times_s = np.arange(round(SECONDS * rate_hz)) / rate_hz
        drive = rhythm(rng, times_s, rng.uniform(4, 8))
        emg = muscle(rng, _DEPTH_FOR_COHERENCY_95 * (1000 / rate_hz) ** 0.4 * drive, rate_hz)
        added = pulses(rng, times_s, 10 * emg.std())
        added *= 10 * emg.std() / added.std() if of_rms else 1
        coherencies = []
        for samples in (emg, emg + added):
            rows = np.column_stack([samples, drive + 0.02 * rng.standard_normal(len(drive))])
            group = ColumnGroup("s", rows, [0, 1], (describe("emg (uV)"), describe("acc")), rate_hz)
            (pair,) = analyze_recording(MatrixRecording("record", [group]), Settings(), file=None).pairs
            coherencies.append(pair.coherency or 0.0)
        figures["clean ±"].append(coherencies[0])
        figures["under pulses ±"].append(coherencies[1])
        figures["above 0.85"].append(coherencies[1] > 0.85)
    return figures


def _quantised(rng, record):
    step = record.data[..., 0].std() * 10 ** rng.uniform(-1.5, 0.5)
    record.data = step * np.round(record.data / step)


def _gravity_free(rng, record):
    record.data -= [0, 0, GRAVITY] + 0.05 * rng.standard_normal(3)


def _sharp_bursts(rng, record):
    is_on = (record.times_s * rng.uniform(3, 10) + 0.05 * rhythm(rng, record.times_s, 0.7)) % 1 < rng.uniform(0.1, 0.4)
    record.data *= np.where(is_on, 10, 10 ** rng.uniform(-1.5, -0.5))[:, None, None]
    if rng.random() < 0.5:
        record.data = np.round(record.data)


def _motor_unit(rng, record):
    intervals_s = (1 + rng.uniform(0.05, 0.2) * rng.standard_normal(25 * SECONDS)) / rng.uniform(6, 20)
    train = np.histogram(np.cumsum(intervals_s), np.append(record.times_s, SECONDS))[0]
    width = max(1.0, rng.uniform(0.0005, 0.002) * record.rate_hz)
    offsets = np.arange(-round(4 * width), round(4 * width) + 1) / width
    potentials = signal.convolve(train, offsets * np.exp(-(offsets**2) / 2), "same")
    record.data = 0.1 * record.data + 10 ** rng.uniform(1.5, 2.7) * potentials[:, None, None]


CLEAN: dict[str, tuple[str, Callable[..., None] | None]] = {
    "raw EMG": ("emg", None),
    "a still or trembling hand": ("acc", None),
    "coarsely quantised EMG": ("emg", _quantised),
    "coarsely quantised movement": ("acc", _quantised),
    "gravity-free acceleration": ("acc", _gravity_free),
    "sharp bursts on a quiet baseline": ("emg", _sharp_bursts),
    "a single motor unit": ("emg", _motor_unit),
}


def crying_wolf(rng, records, name) -> Figures:
    """Whether a clean record of that kind, trembling or not, is said to have an artefact."""
    kind, shape = CLEAN[name]
    flagged = []
    for _ in range(records):
        record = draw_record(rng, kind, trembles=rng.random() < 0.5)
        if shape:
            shape(rng, record)
        flagged.append(_says_so(record.analysed()))
    return {"flagged": flagged}
