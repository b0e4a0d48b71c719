"""Any device that prints lines of numbers."""

import math
from collections.abc import Iterator

import numpy as np

from acquire.channels.labels import describe
from acquire.errors import TremorscopeError
from acquire.events import Chunk, Stream
from acquire.timing.device_clock import Arrival, DeviceClock, Stamped, measure_tick
from acquire.xdf.stream_xml import HIGHEST_RATE_HZ
from drivers.files.matrix import mean_step
from drivers.files.tables.time_column import TIME_UNITS
from drivers.serial.decoders.text import TextDecoder
from drivers.serial.device import Device
from drivers.serial.port import Port
from drivers.source_options import Options


class TextDevice(Device):
    title = "a device that prints lines of numbers"
    silence_advice = "Check that it is powered and that its program prints to this port."
    patience_s = 6.0  # opening the port reboots many boards
    needs_start = False
    learns_pace = True

    def __init__(self, options: Options, name: str = "text") -> None:
        super().__init__()
        self._name = name
        self._rate_hz = options.number("rate", 1, HIGHEST_RATE_HZ)
        self._columns = options.items("columns")
        self._decoder = TextDecoder()

    def start(self, port: Port) -> TextDecoder:
        # A header is printed once, at boot, so a later connection may miss it.
        self._decoder = TextDecoder(self._columns or self._decoder.all_names)
        return self._decoder

    def clock(self, arrivals: list[Arrival]) -> DeviceClock:
        ticks, timed = np.concatenate([arrival.ticks for arrival in arrivals]), self._decoder.time_name is not None
        step = mean_step(ticks) if timed and len(ticks) > 2 else 1.0
        measured_s = measure_tick(arrivals)
        declared_s = 1 / (self._rate_hz * step) if self._rate_hz and step else None
        exact = [*(TIME_UNITS.values() if timed else ()), *filter(None, [declared_s])]
        tick_s = next((unit for unit in exact if measured_s and abs(math.log(measured_s / unit)) < 0.025), None)
        if tick_s is None and measured_s and not declared_s:
            self.notices.append(
                f'The rate of "{self._name}" was measured from when its lines arrive: '
                f"{1 / (measured_s * step):.4g} Hz. "
                "For exact timing, print millis() as a column."
            )
        tick_s = tick_s or measured_s or declared_s
        if not tick_s or not step:
            raise TremorscopeError(
                f'The lines of "{self._name}" came in one lump, so their rate is unknown. Add it, as in rate=100.'
            )
        rate_hz = self._rate_hz or float(f"{1 / (tick_s * step):.4g}")
        names = [name or f"ch{number}" for number, name in enumerate(self._decoder.names, 1)]
        channels = tuple(describe(name, stream_name=self._name) for name in names)
        uneven = timed and bool(np.all(np.diff(ticks) > 0)) and rate_hz <= 250
        self._stream = self.same_stream(Stream(self._name, rate_hz, channels, uneven=uneven))
        return DeviceClock(tick_s)

    def chunks(self, stamped: Stamped) -> Iterator[Chunk]:
        yield Chunk(self._stream, stamped.stamps, stamped.rows)
