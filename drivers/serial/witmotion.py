"""WitMotion WT901, JY901 and BWT901 motion sensors: their settings and their stream.

The sensor streams without being asked. A command writes one register, is not acknowledged, and is obeyed only shortly
after `UNLOCK`.

    byte     content
    0–1      FF AA
    2        register
    3–4      value, little-endian
"""

from collections.abc import Iterator

import numpy as np

from acquire.channels.labels import describe
from acquire.errors import TremorscopeError
from acquire.events import Channel, Chunk, Stream
from acquire.timing.device_clock import Arrival, DeviceClock, Stamped, measure_tick
from drivers.serial.decoders.witmotion import ACC_FRAME, FRAME_BYTES, GYRO_FRAME, WitDecoder, is_frame
from drivers.serial.device import Device
from drivers.serial.port import Port
from drivers.source_options import SourceOptions

COMMAND_PREFIX = bytes.fromhex("FF AA")
UNLOCK = bytes.fromhex("FF AA 69 88 B5")

SAVE_REGISTER = 0x00
CONTENT_REGISTER = 0x02
RATE_REGISTER = 0x03
BAUD_REGISTER = 0x04
_BANDWIDTH_REGISTER = 0x1F

# Values of those registers.
_SAVE_SETTINGS = 0x00
_TIME_ACC_AND_GYRO = 0b111  # a bit for each type of frame, with the time lowest
RATE_CODES = {10: 0x06, 20: 0x07, 50: 0x08, 100: 0x09, 125: 0x0A, 200: 0x0B}
BAUD_CODES = {9600: 0x02, 115200: 0x06}
_BANDWIDTH_42_HZ = 0x03

_CONFIGURED_BAUD = 115200
_CONFIGURED_RATE_HZ = 100
_COMMAND_PAUSE_S = 0.1
_PROBE_S = 1.2
_PROBE_FRAMES = 3
"""So many sound frames within `_PROBE_S` show that the baud rate is right."""

_CLOCK_TICK_S = 1e-3
_RATE_TOLERANCE = 0.025
"""A measured rate that is within this share of one that can be set is taken to be that one."""
_LEAST_USEFUL_HZ = 45.0
"""Of the rates that can be set, those from 50 Hz on show the band of tremor."""
_KINDS_AND_UNITS = {ACC_FRAME: ("acc", "g"), GYRO_FRAME: ("gyro", "deg/s")}


class WitMotion(Device):
    """A WitMotion sensor, as one stream. Its settings are changed only if the option `configure` says so."""

    title = "a WitMotion sensor sending acceleration"
    silence_advice = "Check its power, and that its TX goes to the adapter's RX. BLE models are not supported."
    bauds = (9600, 115200)
    patience_s = 5.0
    needs_start = False
    rate_is_measured = True

    _stream: Stream  # settled by `clock`

    def __init__(self, options: SourceOptions, name: str = "witmotion") -> None:
        super().__init__()
        self._name = name
        self._must_configure = bool(options.flag("configure"))
        self._declared_hz = options.choice("rate", (0, *RATE_CODES), 0)
        """The rate that the user named, or 0."""
        self._decoder = WitDecoder()

    def start(self, port: Port) -> WitDecoder:
        """Configure the sensor if that is still to do. If it is not heard, the wait for samples will say so."""
        if self._must_configure and self._find_baud(port):
            self._configure(port)
            self._must_configure = False
        self._decoder = WitDecoder()
        return self._decoder

    def _find_baud(self, port: Port) -> bool:
        """Set the port to the baud rate at which frames are heard. Returns whether there is one."""
        for baud in dict.fromkeys((port.baud, *self.bauds)):
            port.set_baud(baud)
            heard = port.listen(_PROBE_S)
            starts = range(len(heard) - FRAME_BYTES)
            frame_count = sum(is_frame(heard[start : start + FRAME_BYTES]) for start in starts)
            if frame_count >= _PROBE_FRAMES:
                return True
        return False

    def _configure(self, port: Port) -> None:
        """Write settings that suit tremor, and save them in the sensor."""
        _write_register(port, CONTENT_REGISTER, _TIME_ACC_AND_GYRO)
        _write_register(port, _BANDWIDTH_REGISTER, _BANDWIDTH_42_HZ)
        _write_register(port, RATE_REGISTER, RATE_CODES[self._declared_hz or _CONFIGURED_RATE_HZ])
        _write_register(port, BAUD_REGISTER, BAUD_CODES[_CONFIGURED_BAUD])
        port.set_baud(_CONFIGURED_BAUD)
        _write_register(port, SAVE_REGISTER, _SAVE_SETTINGS)

    def clock(self, arrivals: list[Arrival]) -> DeviceClock:
        """Measure the rate, warn if it is too low, settle the stream, and return its clock."""
        rate_hz = _nominal_rate_hz(self._measured_rate_hz(arrivals))
        if rate_hz < _LEAST_USEFUL_HZ:
            self.notices.append(
                f"The WitMotion delivers only {rate_hz:g} Hz, too slow a rate for tremor: "
                f"anything above {rate_hz / 2:g} Hz appears at a false frequency. "
                "Add configure=true to set it to 100 Hz, which is saved in the sensor."
            )
        self._stream = self.same_stream(Stream(self._name, rate_hz, self._channels(), "IMU", dtype="float32"))
        return DeviceClock(_CLOCK_TICK_S if self._decoder.has_clock else 1 / rate_hz)

    def _measured_rate_hz(self, arrivals: list[Arrival]) -> float:
        """The rate by the sensor's clock, or else by the arrivals, or else as the user declared it."""
        tick_s = _CLOCK_TICK_S if self._decoder.has_clock else measure_tick(arrivals)
        if not tick_s and self._declared_hz:
            tick_s = 1 / self._declared_hz
        steps = np.diff(np.concatenate([arrival.ticks for arrival in arrivals]))
        if not tick_s or not len(steps):
            raise TremorscopeError(
                "The WitMotion's data came in one lump, so its rate is unknown. Add it, as in rate=100."
            )
        return 1 / (tick_s * np.median(steps))

    def _channels(self) -> tuple[Channel, ...]:
        channels = []
        for frame_type in self._decoder.frame_types:
            if frame_type in _KINDS_AND_UNITS:
                kind, unit = _KINDS_AND_UNITS[frame_type]
                channels += [describe(f"{kind}_{axis}", unit=unit, stream_name=self._name) for axis in "xyz"]
        return tuple(channels)

    def chunks(self, stamped: Stamped) -> Iterator[Chunk]:
        """One chunk with all the axes."""
        yield Chunk(self._stream, stamped.stamps, stamped.rows.astype(np.float32))


def _write_register(port: Port, register: int, value: int) -> None:
    port.ask(UNLOCK, _COMMAND_PAUSE_S)
    port.ask(COMMAND_PREFIX + bytes([register]) + value.to_bytes(2, "little"), _COMMAND_PAUSE_S)


def _nominal_rate_hz(measured_hz: float) -> float:
    """The rate that the sensor must be set to; or the measured one, since a low baud rate slows it down."""
    for rate_hz in RATE_CODES:
        if abs(measured_hz / rate_hz - 1) < _RATE_TOLERANCE:
            return float(rate_hz)
    return round(measured_hz, 1)
