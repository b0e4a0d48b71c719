"""Bodies with a known truth for the emulators to measure, and short cuts for running emulators and decoders."""

import numpy as np

from acquire.timing.device_clock import Arrival
from drivers.serial.decoders.bitalino import BitalinoDecoder
from drivers.serial.decoders.cyton import CytonDecoder
from drivers.serial.decoders.text import TextDecoder
from drivers.serial.decoders.witmotion import WitDecoder
from drivers.simulate.emulators import EMULATORS
from drivers.source_options import SourceOptions
from tests.support import sine


def known_tremor(frequency_hz=5.3):
    """A body that trembles by 0.1 g on each axis."""
    rng = np.random.default_rng(0)

    def body(kind, times):
        wave = sine(times, frequency_hz)[:, None]
        noise = rng.standard_normal((len(times), 3))
        return {
            "acc": 0.1 * wave + 0.002 * noise + [0, 0, 1],
            "gyro": 20 * wave + noise,
            "eeg": 10 * wave + noise,
            "emg": 100 * (1 + 0.8 * wave) * noise,
        }[kind]

    return body


def still_body(kind, times):
    """A body whose every channel has a constant value of its own."""
    values = {"acc": [0.25, -0.5, 1.0], "gyro": [125.0, -250.0, 500.0], "eeg": [10.0, 20.0], "emg": [300.0, -600.0]}
    return np.tile(values[kind], (len(times), 1))


def emitted(emulator, sample_count, start_command=b""):
    """What an emulator sends from its start up to so many samples."""
    first = emulator.step(start_command, 0.0)
    return first + emulator.step(b"", (sample_count - 0.5) / emulator.rate_hz)


def decode(decoder, data, cuts=()):
    """All the ticks and all the rows in `data`, which is fed in pieces."""
    batches = []
    for start, stop in zip([0, *cuts], [*cuts, len(data)], strict=True):
        batches += decoder.feed(data[start:stop])
        assert len(decoder.held) <= 1024
    if not batches:
        return [], []
    return np.concatenate([batch.ticks for batch in batches]), np.concatenate([batch.rows for batch in batches])


def options(text=""):
    return SourceOptions(text, text.split(","))


def arrivals(ticks, period_s):
    """One arrival for each tick, so many seconds apart."""
    return [Arrival(np.array([tick]), np.zeros((1, 1)), index * period_s) for index, tick in enumerate(ticks)]


def _sent_by(kind, start_command=b"", **registers):
    emulator = EMULATORS[kind](known_tremor())
    vars(emulator).update(registers)
    return emitted(emulator, 300, start_command)


_PLAIN_LINES = b"".join(b"%.3f,%.3f\r\n" % (2 + np.sin(n), 2 + np.cos(n)) for n in range(301))

SOUND_STREAMS = {
    "cyton": (CytonDecoder, _sent_by("cyton", b"b")),
    "bitalino": (lambda: BitalinoDecoder(2), _sent_by("bitalino", b"\x45")),
    "witmotion": (WitDecoder, _sent_by("witmotion")),
    "witmotion with time": (WitDecoder, _sent_by("witmotion", content=0x07)),
    "text": (TextDecoder, _PLAIN_LINES),
    "text with time": (TextDecoder, _sent_by("text")),
}
"""For each kind of device, what makes its decoder, and the bytes of 300 samples."""
