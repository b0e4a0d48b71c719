"""Any device that prints lines of numbers: its rate and its stream."""

import math
from collections.abc import Iterator

import numpy as np

from acquire.channels.labels import describe
from acquire.errors import TremorscopeError
from acquire.events import Channel, Chunk, Stream
from acquire.timing.device_clock import Arrival, DeviceClock, Stamped, measure_tick
from acquire.xdf.stream_xml import HIGHEST_RATE_HZ
from drivers.files.read_options import TIME_UNITS
from drivers.files.sampling_rate import mean_step
from drivers.serial.decoders.text import TextDecoder
from drivers.serial.device import Device
from drivers.serial.port import Port
from drivers.source_options import SourceOptions

_TICK_TOLERANCE = 0.025
"""A measured tick that is within about this share of a unit of time, or of the declared rate's tick, is that."""
_HIGHEST_UNEVEN_HZ = 250
"""Above this rate the steps of a printed time vary mostly by its rounding, so the samples are taken to be even."""


class TextDevice(Device):
    """A device such as an Arduino, as one stream. Lines state no rate and no unit of time, so those are measured."""

    title = "a device that prints lines of numbers"
    silence_advice = "Check that it is powered and that its program prints to this port."
    patience_s = 6.0  # opening the port reboots many boards
    needs_start = False
    rate_is_measured = True

    _stream: Stream  # settled by `clock`

    def __init__(self, options: SourceOptions, name: str = "text") -> None:
        super().__init__()
        self._name = name
        self._declared_hz = options.number("rate", 1, HIGHEST_RATE_HZ)
        self._user_names = options.items("columns")
        self._decoder = TextDecoder()

    def start(self, port: Port) -> TextDecoder:
        """A fresh decoder that knows the last one's names, since a header is printed only once, at boot."""
        self._decoder = TextDecoder(self._user_names or self._decoder.all_names)
        return self._decoder

    @property
    def _has_time_column(self) -> bool:
        return self._decoder.time_name is not None

    def clock(self, arrivals: list[Arrival]) -> DeviceClock:
        """Find the length of a tick and the rate, settle the stream, and return its clock."""
        ticks = np.concatenate([arrival.ticks for arrival in arrivals])
        ticks_per_line = mean_step(ticks) if self._has_time_column and len(ticks) > 2 else 1.0
        tick_s = self._tick_s(arrivals, ticks_per_line)
        if not tick_s or not ticks_per_line:
            raise TremorscopeError(
                f'The lines of "{self._name}" came in one lump, so their rate is unknown. Add it, as in rate=100.'
            )
        rate_hz = self._declared_hz or _to_four_digits(1 / (tick_s * ticks_per_line))
        each_line_has_own_time = self._has_time_column and bool(np.all(np.diff(ticks) > 0))
        uneven = each_line_has_own_time and rate_hz <= _HIGHEST_UNEVEN_HZ
        self._stream = self.same_stream(Stream(self._name, rate_hz, self._channels(), uneven=uneven))
        return DeviceClock(tick_s)

    def _tick_s(self, arrivals: list[Arrival], ticks_per_line: float) -> float | None:
        """The length of a tick: an exact one that the arrivals bear out, or else as measured, or else as declared."""
        declared_s = None
        if self._declared_hz and ticks_per_line:
            declared_s = 1 / (self._declared_hz * ticks_per_line)
        measured_s = measure_tick(arrivals)
        if not measured_s:
            return declared_s

        exact_ticks_s = list(TIME_UNITS.values()) if self._has_time_column else []
        if declared_s:
            exact_ticks_s.append(declared_s)
        for exact_s in exact_ticks_s:
            if abs(math.log(measured_s / exact_s)) < _TICK_TOLERANCE:
                return exact_s

        if not declared_s:
            measured_hz = 1 / (measured_s * ticks_per_line)
            self.notices.append(
                f'The rate of "{self._name}" was measured from when its lines arrive: {measured_hz:.4g} Hz. '
                "For exact timing, print millis() as a column."
            )
        return measured_s

    def _channels(self) -> tuple[Channel, ...]:
        labels = [name or f"ch{number}" for number, name in enumerate(self._decoder.sample_names, 1)]
        return tuple(describe(label, stream_name=self._name) for label in labels)

    def chunks(self, stamped: Stamped) -> Iterator[Chunk]:
        """One chunk, with the numbers as they were printed."""
        yield Chunk(self._stream, stamped.stamps, stamped.rows)


def _to_four_digits(value: float) -> float:
    return float(f"{value:.4g}")
