"""WitMotion WT901, JY901 and BWT901 motion sensors."""

import struct
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from acquire.channels.labels import describe
from acquire.errors import TremorscopeError
from acquire.events import Chunk, Stream
from acquire.timing.device_clock import Arrival, DeviceClock, Stamped, measure_tick
from drivers.serial.decoders.base import Decoded, Decoder, Sample, batches
from drivers.serial.device import Device
from drivers.serial.port import Port
from drivers.source_options import Options

SIZE = 11
TIME, ACC, GYRO = 0x50, 0x51, 0x52
FULL_SCALE = {ACC: 16.0, GYRO: 2000.0}
RATE_CODES = {10: 0x06, 20: 0x07, 50: 0x08, 100: 0x09, 125: 0x0A, 200: 0x0B}
UNLOCK = bytes.fromhex("FFAA6988B5")
SAVE, CONTENT, RATE, BAUD, BANDWIDTH = 0x00, 0x02, 0x03, 0x04, 0x1F
_LEAST_USEFUL_HZ = 45.0
_HOUR_MS = 3_600_000


def is_frame(frame: bytes) -> bool:
    return frame[0] == 0x55 and 0x50 <= frame[1] <= 0x5F and sum(frame[:10]) & 0xFF == frame[10]


def frame_values(frame: bytes) -> list[float]:
    """Acceleration in g, or angular rate in °/s."""
    return [word / 32768 * FULL_SCALE[frame[1]] for word in struct.unpack_from("<3h", frame, 2)]


def _milliseconds(frame: bytes) -> int:
    return (frame[6] * 60 + frame[7]) * 1000 + int.from_bytes(frame[8:10], "little")


class WitDecoder(Decoder):
    """One sample is a run of frames with rising types. The sensor sends no counter.

    If its time frames are on, ticks are its milliseconds. Otherwise they count the samples, allowing for as many
    lost ones as the rejected bytes would have held; a run that vanishes whole leaves no trace here.
    """

    def __init__(self) -> None:
        super().__init__()
        self.types: tuple[int, ...] = ()
        """The frames of one sample, once two runs in a row have agreed on them."""
        self.has_clock = False
        self._run: dict[int, bytes] = {}
        self._trial: list[dict[int, bytes]] = []
        self._bytes = 0
        self._last: tuple[int, int, int] | None = None
        """Tick, byte position and milliseconds of the last sample."""
        self._step_ms = 0
        self._odd_runs = 0

    def feed(self, data: bytes) -> list[Decoded]:
        held, at = bytes(self.held) + data, 0
        found: list[Sample] = []
        while len(held) - at >= SIZE:
            frame = held[at : at + SIZE]
            step = SIZE if is_frame(frame) else 1  # 55 also occurs in the data, so never skip ahead to it
            at += step
            if step == 1:
                self._bytes += 1
                self.rejected += bool(self.types)
                self._run = {} if self.types else self._run
            elif frame[1] != 0x5F:
                self._bytes += SIZE
                found += self._take(frame)
        self.held = bytearray(held[at:])
        return batches(found)

    def _take(self, frame: bytes) -> list[Sample]:
        found = []
        if self._run and frame[1] <= max(self._run):
            found = self._learn() if not self.types else []
            self._odd_runs += bool(self.types and not found and self._run)
            self._run = {}
        self._run[frame[1]] = frame
        if self.types and all(kind in self._run for kind in self.types):
            found.append(self._sample(self._run, self._bytes))
            self._run, self._odd_runs = {}, 0
        elif self._odd_runs > 20:  # its content was changed
            self.types, self._last, self._odd_runs = (), None, 0
        return found

    def _learn(self) -> list[Sample]:
        self._trial = [*self._trial[-2:], self._run]
        runs = self._trial
        if len(runs) < 3 or any(run.keys() != runs[0].keys() for run in runs) or not runs[0].keys() & FULL_SCALE.keys():
            return []
        self.types, self._trial = tuple(runs[0]), []
        times = [_milliseconds(run[TIME]) if TIME in run else 0 for run in runs]
        self._step_ms = min((later - earlier) % _HOUR_MS for earlier, later in pairwise(times))
        self.has_clock = 0 < self._step_ms <= 1000
        size = SIZE * len(self.types)
        return [self._sample(run, self._bytes - SIZE - size * (2 - index)) for index, run in enumerate(runs)]

    def _sample(self, run: dict[int, bytes], position: int) -> Sample:
        row = [value for kind in self.types if kind in FULL_SCALE for value in frame_values(run[kind])]
        now_ms = _milliseconds(run[TIME]) if self.has_clock else 0
        tick, restarted = 0, True
        if self._last:
            tick, then, then_ms = self._last
            elapsed = (
                (now_ms - then_ms) % _HOUR_MS
                if self.has_clock
                else max(1, round((position - then) / SIZE / len(self.types)))
            )
            restarted = self.has_clock and not 0 < elapsed < 60_000
            self.lost += 0 if restarted else max(0, round(elapsed / (self._step_ms if self.has_clock else 1)) - 1)
            tick += 1 if restarted else elapsed
        self._last = (tick, position, now_ms)
        return tick, row, restarted


class WitMotion(Device):
    title = "a WitMotion sensor sending acceleration"
    silence_advice = "Check its power, and that its TX goes to the adapter's RX. BLE models are not supported."
    bauds = (9600, 115200)
    patience_s = 5.0
    needs_start = False
    learns_pace = True

    def __init__(self, options: Options, name: str = "witmotion") -> None:
        super().__init__()
        self._name = name
        self._configure = bool(options.flag("configure"))
        self._rate_hz = options.choice("rate", (0, *RATE_CODES), 0)
        self._decoder = WitDecoder()

    def start(self, port: Port) -> WitDecoder:
        if self._configure:
            self._write_settings(port)
        self._decoder = WitDecoder()
        return self._decoder

    def _write_settings(self, port: Port) -> None:
        """Time, acceleration and rotation at 115200 baud and 42 Hz bandwidth, saved in the sensor."""
        for baud in dict.fromkeys((port.baud, *self.bauds)):
            port.set_baud(baud)
            heard = port.listen(1.2)
            if sum(is_frame(heard[at : at + SIZE]) for at in range(len(heard) - SIZE)) >= 3:
                break
        else:
            return  # the wait for samples will say what is wrong
        for register, value in (
            (CONTENT, 0x07),
            (BANDWIDTH, 0x03),
            (RATE, RATE_CODES[self._rate_hz or 100]),
            (BAUD, 0x06),
            (SAVE, 0),
        ):
            port.ask(UNLOCK, 0.1)
            port.ask(bytes([0xFF, 0xAA, register, value, 0]), 0.1)
            if register == BAUD:
                port.set_baud(115200)
        self._configure = False

    def clock(self, arrivals: list[Arrival]) -> DeviceClock:
        steps = np.diff(np.concatenate([arrival.ticks for arrival in arrivals]))
        tick_s = 1e-3 if self._decoder.has_clock else measure_tick(arrivals) or (self._rate_hz and 1 / self._rate_hz)
        if not tick_s or not len(steps):
            raise TremorscopeError(
                "The WitMotion's data came in one lump, so its rate is unknown. Add it, as in rate=100."
            )
        measured_hz = 1 / (tick_s * np.median(steps))
        rate_hz = next((float(r) for r in RATE_CODES if abs(measured_hz / r - 1) < 0.025), round(measured_hz, 1))
        if rate_hz < _LEAST_USEFUL_HZ:
            self.notices.append(
                f"The WitMotion delivers only {rate_hz:g} Hz, too slow a rate for tremor: "
                f"anything above {rate_hz / 2:g} Hz "
                "appears at a false frequency. Add configure=true to set it to 100 Hz, which is saved in the sensor."
            )
        parts = [
            {ACC: ("acc", "g"), GYRO: ("gyro", "deg/s")}[kind] for kind in self._decoder.types if kind in FULL_SCALE
        ]
        channels = tuple(
            describe(f"{kind}_{axis}", unit=unit, stream_name=self._name) for kind, unit in parts for axis in "xyz"
        )
        self._stream = self.same_stream(Stream(self._name, rate_hz, channels, "IMU", dtype="float32"))
        return DeviceClock(1e-3 if self._decoder.has_clock else 1 / rate_hz)

    def chunks(self, stamped: Stamped) -> Iterator[Chunk]:
        yield Chunk(self._stream, stamped.stamps, stamped.rows.astype(np.float32))
