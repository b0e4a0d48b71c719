"""Any board that BrainFlow supports. BrainFlow is an optional extra.

BrainFlow delivers a matrix of shape (rows, samples). Its description of a board, a dictionary, says which row
holds what.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from threading import Event as Flag
from typing import Any, TypedDict

import numpy as np

from acquire.channels.labels import describe
from acquire.errors import TremorscopeError, listing
from acquire.events import Channel, Chunk, Event, Opened, Status, Stream
from acquire.source import Source, host_clock
from acquire.timing.device_clock import Arrival, DeviceClock, Stamped
from drivers.source_options import SourceOptions

_TEXT_OPTIONS = ("serial_port", "mac_address", "ip_address", "serial_number", "other_info", "file")
"""BrainFlow's input parameters that are passed on as they are written."""
_HIGHEST_IP_PORT = 65535
_SYNTHETIC_BOARD_ID = -1
"""Lower ids are no boards, but ways to relay another board's data."""
_MOST_BOARDS_LISTED = 100
_POLL_S = 0.01
_SILENCE_S = 4.0
"""A board that sends nothing for this long is connected anew."""
_RETRY_S = 1.0
_COUNTER_WRAP = 256
"""Most boards number their packets in one byte."""
_COUNTER_HISTORY = 100
"""How many earlier packet numbers help to judge whether the counter can be believed."""
_REGULAR_SHARE = 0.8
"""A counter is believed if a larger share of its steps are 1. Some boards count otherwise."""


class BoardDescription(TypedDict, total=False):
    """What we use of BrainFlow's description of a board. Its "channels" are the numbers of rows."""

    sampling_rate: int
    package_num_channel: int
    eeg_channels: list[int]
    eeg_names: str
    emg_channels: list[int]
    accel_channels: list[int]
    gyro_channels: list[int]


class SampleCounter:
    """Gives each sample of one connection its tick: a running count that skips the samples which were lost."""

    def __init__(self, counter_row: int | None) -> None:
        """`counter_row` is the row that holds the packet numbers, if the board has one."""
        self._counter_row = counter_row
        self._recent_numbers = np.empty(0)
        self._last_tick = 0.0

    def ticks(self, data: np.ndarray) -> np.ndarray:
        """The ticks, shape (samples,), of the next matrix, which has at least one sample."""
        ticks = self._last_tick + np.cumsum(self._steps(data))
        self._last_tick = ticks[-1]
        return ticks

    def _steps(self, data: np.ndarray) -> np.ndarray:
        """How far each sample lies after the one before: by the packet numbers if they can be believed, else 1."""
        count = data.shape[1]
        if self._counter_row is None:
            return np.ones(count)
        self._recent_numbers = np.append(self._recent_numbers[-_COUNTER_HISTORY:], data[self._counter_row])
        steps = np.diff(self._recent_numbers) % _COUNTER_WRAP
        has_earlier_number = len(steps) >= count
        if has_earlier_number and np.mean(steps == 1) > _REGULAR_SHARE:
            return np.maximum(steps[-count:], 1)
        return np.ones(count)


class BrainFlowSource(Source):
    """One board as a single stream. `board` is its name or its id in BrainFlow.

    BrainFlow stamps samples when they arrive, so they are timed by their count instead, like a serial device's.
    BrainFlow reads the board on a thread of its own into a ring that overwrites its oldest samples; `events`
    empties that ring every 10 ms.
    """

    def __init__(self, label: str, board: str, options: SourceOptions) -> None:
        self.label = label
        self.waiting_text = f"Connecting to {label}…"
        self._brainflow = _load_brainflow()
        self._board_id = _find_board(board, self._board_ids())
        self.simulated = self._board_id == _SYNTHETIC_BOARD_ID

        self._parameters = self._brainflow.BrainFlowInputParams()
        for key in _TEXT_OPTIONS:
            setattr(self._parameters, key, options.text(key) or "")
        self._parameters.ip_port = int(options.number("ip_port", 1, _HIGHEST_IP_PORT) or 0)

        description: BoardDescription = self._brainflow.BoardShim.get_board_descr(self._board_id)
        rows_with_channels = board_channels(description, options)
        if not rows_with_channels:
            raise TremorscopeError(f'The BrainFlow board "{board}" has no EEG, EMG or motion channels.')
        self._rows = [row for row, _ in rows_with_channels]
        channels = tuple(channel for _, channel in rows_with_channels)
        self._counter_row = description.get("package_num_channel")
        self._stream = Stream("brainflow", float(description["sampling_rate"]), channels, "BrainFlow")

    def _board_ids(self) -> dict[str, int]:
        """The id of each board, by its name in lower case and without `_board`."""
        boards = [board for board in self._brainflow.BoardIds if board.value >= _SYNTHETIC_BOARD_ID]
        return {board.name.casefold().removesuffix("_board"): board.value for board in boards}

    def events(self, stop: Flag) -> Iterator[Event]:
        """The board's samples. A first connection that fails is an error; a later one is a stall, and is retried."""
        is_opened = False
        while not stop.is_set():
            board = self._brainflow.BoardShim(self._board_id, self._parameters)
            try:
                board.prepare_session()
                board.start_stream()
                for stamped in self._read(board, stop):
                    if not is_opened:
                        is_opened = True
                        yield Opened(self._stream)
                    yield Chunk(self._stream, stamped.stamps, stamped.rows)
                problem = "it sent no data"
            except self._brainflow.BrainFlowError as error:
                problem = str(error)
            finally:
                with suppress(self._brainflow.BrainFlowError):
                    board.release_session()
            if stop.is_set():
                return
            if not is_opened:
                raise TremorscopeError(
                    f"BrainFlow could not read {self.label}: {problem}. Check the board and its options, such as "
                    "serial_port=COM3."
                )
            yield Status(self._stream, "stalled")
            stop.wait(_RETRY_S)

    def _read(self, board: Any, stop: Flag) -> Iterator[Stamped]:
        """The samples of one connection, until it falls silent or is stopped."""
        clock = DeviceClock(1 / self._stream.rate_hz)
        counter = SampleCounter(self._counter_row)
        heard_s = host_clock()
        while not stop.wait(_POLL_S) and host_clock() - heard_s < _SILENCE_S:
            data = board.get_board_data()  # shape (rows, samples)
            now_s = host_clock()
            released = clock.poll(now_s)
            if data.shape[1] > 0:
                heard_s = now_s
                released += clock.push(Arrival(counter.ticks(data), data[self._rows].T, now_s))
            yield from released
        yield from clock.restart()


def _load_brainflow() -> Any:
    """BrainFlow's `board_shim` module, with its log silenced."""
    try:
        from brainflow import board_shim
    except ImportError:
        raise TremorscopeError(
            'BrainFlow is not installed. In the project\'s folder, run: pip install ".[brainflow]"'
        ) from None
    board_shim.BoardShim.disable_board_logger()
    return board_shim


def _find_board(board: str, ids_by_name: Mapping[str, int]) -> int:
    """The id of a board that is written as its id or as its name, in any letter case and with - for _."""
    for board_id in ids_by_name.values():
        if str(board_id) == board:
            return board_id
    name = board.casefold().replace("-", "_").removesuffix("_board")
    if name not in ids_by_name:
        known = listing(ids_by_name, _MOST_BOARDS_LISTED)
        raise TremorscopeError(f'BrainFlow has no board "{board}". Its boards are: {known}.')
    return ids_by_name[name]


def board_channels(description: BoardDescription, options: SourceOptions) -> list[tuple[int, Channel]]:
    """The rows that we read, each with its channel: the electrodes, then the accelerometer and the gyroscope."""
    return [
        *_electrode_channels(description, options),
        *_axis_channels(description.get("accel_channels", []), "acc"),
        *_axis_channels(description.get("gyro_channels", []), "gyro"),
    ]


def _electrode_channels(description: BoardDescription, options: SourceOptions) -> list[tuple[int, Channel]]:
    """Electrodes are EEG unless the option `emg` names them, or the board has no EEG at all."""
    rows = description.get("eeg_channels") or description.get("emg_channels") or []
    if "eeg_channels" in description:
        emg_numbers = options.channel_numbers("emg", len(rows))
    else:
        emg_numbers = set(range(1, len(rows) + 1))
    eeg_names = description.get("eeg_names", "").split(",")
    channels = []
    for number, row in enumerate(rows, 1):
        kind = "emg" if number in emg_numbers else "eeg"
        has_name = kind == "eeg" and len(eeg_names) == len(rows)
        label = eeg_names[number - 1] if has_name else f"{kind}{number}"
        channels.append((row, describe(label, kind=kind, unit="uV")))
    return channels


def _axis_channels(rows: list[int], kind: str) -> list[tuple[int, Channel]]:
    """Up to three axes. They get no unit, since that differs from board to board."""
    return [(row, describe(f"{kind}_{axis}")) for row, axis in zip(rows, "xyz", strict=False)]
