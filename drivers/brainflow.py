"""Any board that BrainFlow supports. BrainFlow is an optional extra."""

from collections.abc import Iterator
from contextlib import suppress
from threading import Event as Flag
from typing import Any

import numpy as np

from acquire.channels.labels import describe
from acquire.errors import TremorscopeError, listing
from acquire.events import Chunk, Event, Opened, Status, Stream
from acquire.source import Source, host_clock
from acquire.timing.device_clock import Arrival, DeviceClock
from drivers.source_options import Options

_TEXT_OPTIONS = ("serial_port", "mac_address", "ip_address", "serial_number", "other_info", "file")
_SILENCE_S = 4.0
_WRAP = 256


def _load() -> Any:
    try:
        from brainflow import board_shim
    except ImportError:
        raise TremorscopeError(
            'BrainFlow is not installed. In the project\'s folder, run: pip install ".[brainflow]"'
        ) from None
    board_shim.BoardShim.disable_board_logger()
    return board_shim


class BrainFlowSource(Source):
    """BrainFlow stamps samples when they arrive, so they are timed by their count, like a serial device's."""

    def __init__(self, label: str, board: str, options: Options) -> None:
        self.label, self._flow = label, _load()
        boards = {b.name.casefold().removesuffix("_board"): b.value for b in self._flow.BoardIds if b.value >= -1}
        self._board = boards.get(board.casefold().replace("-", "_").removesuffix("_board"))
        self._board = next((value for value in boards.values() if str(value) == board), self._board)
        if self._board is None:
            raise TremorscopeError(f'BrainFlow has no board "{board}". Its boards are: {listing(boards, 100)}.')
        self.simulated = self._board == -1
        self.waiting_text = f"Connecting to {label}…"
        self._parameters = self._flow.BrainFlowInputParams()
        for key in _TEXT_OPTIONS:
            setattr(self._parameters, key, options.text(key) or "")
        self._parameters.ip_port = int(options.number("ip_port", 1, 65535) or 0)
        layout = self._flow.BoardShim.get_board_descr(self._board)
        electrodes = layout.get("eeg_channels") or layout.get("emg_channels") or []
        emg = (
            options.channel_numbers("emg", len(electrodes)) if "eeg_channels" in layout else range(len(electrodes) + 1)
        )
        names = layout.get("eeg_names", "").split(",")
        self._rows, channels = list(electrodes), []
        for number in range(1, len(electrodes) + 1):
            kind = "emg" if number in emg else "eeg"
            named = kind == "eeg" and len(names) == len(electrodes)
            channels.append(describe(names[number - 1] if named else f"{kind}{number}", kind=kind, unit="uV"))
        for key, kind in (("accel_channels", "acc"), ("gyro_channels", "gyro")):  # their units differ by board
            self._rows += layout.get(key, [])[:3]
            channels += [describe(f"{kind}_{axis}") for axis in "xyz"[: len(layout.get(key, []))]]
        if not channels:
            raise TremorscopeError(f'The BrainFlow board "{board}" has no EEG, EMG or motion channels.')
        self._counter_row = layout.get("package_num_channel")
        self._stream = Stream("brainflow", float(layout["sampling_rate"]), tuple(channels), "BrainFlow")

    def events(self, stop: Flag) -> Iterator[Event]:
        opened = False
        while not stop.is_set():
            board = self._flow.BoardShim(self._board, self._parameters)
            try:
                board.prepare_session()
                board.start_stream()
                for chunk in self._read(board, stop):
                    if not opened:
                        opened = True
                        yield Opened(self._stream)
                    yield chunk
                problem = "it sent no data"
            except self._flow.BrainFlowError as error:
                problem = str(error)
            finally:
                with suppress(self._flow.BrainFlowError):
                    board.release_session()
            if not stop.is_set():
                if not opened:
                    raise TremorscopeError(
                        f"BrainFlow could not read {self.label}: {problem}. Check the board and its options, such as "
                        "serial_port=COM3."
                    )
                yield Status(self._stream, "stalled")
                stop.wait(1.0)

    def _read(self, board: Any, stop: Flag) -> Iterator[Chunk]:
        clock = DeviceClock(1 / self._stream.rate_hz)
        heard_s, tick, recent = host_clock(), 0.0, np.empty(0)
        while not stop.wait(0.01) and host_clock() - heard_s < _SILENCE_S:
            data, now_s = board.get_board_data(), host_clock()
            released = clock.poll(now_s)
            if count := data.shape[1]:
                steps = np.ones(count)
                if self._counter_row is not None:
                    recent = np.append(recent[-100:], data[self._counter_row])
                    counted = np.diff(recent) % _WRAP
                    if len(counted) >= count and np.mean(counted == 1) > 0.8:  # some boards count otherwise
                        steps = np.maximum(counted[-count:], 1)
                ticks, heard_s = tick + np.cumsum(steps), now_s
                tick = ticks[-1]
                released += clock.push(Arrival(ticks, data[self._rows].T, now_s))
            yield from (Chunk(self._stream, stamped.stamps, stamped.rows) for stamped in released)
        yield from (Chunk(self._stream, stamped.stamps, stamped.rows) for stamped in clock.restart())
