"""A BrainFlow board as a source, which reconnects by itself."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from threading import Event as Flag
from typing import Any

from acquire.errors import TremorscopeError, listing
from acquire.events import Event, Status
from acquire.source import Source, host_clock
from drivers.brainflow.boards import needs_rate_measured, row_groups
from drivers.brainflow.preset import PresetReader
from drivers.source_options import SourceOptions

_TEXT_OPTIONS = ("serial_port", "mac_address", "ip_address", "serial_number", "other_info", "file")
"""BrainFlow's input parameters that are passed on as they are written."""
_HIGHEST_IP_PORT = 65535
_SYNTHETIC_BOARD_ID = -1
"""Lower ids are no boards, but ways to relay another board's data."""
_MOST_BOARDS_LISTED = 100
_PRESET_NAMES = ("brainflow", "brainflow_auxiliary", "brainflow_ancillary")
"""Of the streams, by BrainFlow's number of their preset."""
_POLL_S = 0.01
_SILENCE_S = 4.0
"""A board that sends nothing for this long is connected anew."""
_RETRY_S = 1.0


class BrainFlowSource(Source):
    """One board. `board` is its name or its id in BrainFlow.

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

        self._readers = self._preset_readers(options)
        if not self._readers:
            raise TremorscopeError(f'The BrainFlow board "{board}" has no EEG, EMG or motion channels.')

    def _preset_readers(self, options: SourceOptions) -> dict[int, PresetReader]:
        """By the preset's number. A later preset is read only if it adds a kind of sensor."""
        shim = self._brainflow.BoardShim
        name = next(name for name, board_id in self._board_ids().items() if board_id == self._board_id)
        readers: dict[int, PresetReader] = {}
        kinds: set[str] = set()
        for preset in sorted(map(int, shim.get_board_presets(self._board_id))):
            description = shim.get_board_descr(self._board_id, preset)
            groups = row_groups(name, description, None if preset else options)
            own_kinds = {channel.kind for group in groups for channel in group.channels}
            if own_kinds - kinds:
                kinds |= own_kinds
                rate_hz = None if needs_rate_measured(name) else float(description["sampling_rate"])
                counter_row = description.get("package_num_channel")
                readers[preset] = PresetReader(_PRESET_NAMES[preset], groups, rate_hz, counter_row)
        return readers

    def _board_ids(self) -> dict[str, int]:
        """The id of each board, by its name in lower case and without `_board`."""
        boards = [board for board in self._brainflow.BoardIds if board.value >= _SYNTHETIC_BOARD_ID]
        return {board.name.casefold().removesuffix("_board"): board.value for board in boards}

    def events(self, stop: Flag) -> Iterator[Event]:
        """The board's samples. A first connection that fails is an error; a later one is a stall, and is retried."""
        while not stop.is_set():
            board = self._brainflow.BoardShim(self._board_id, self._parameters)
            try:
                board.prepare_session()
                board.start_stream()
                yield from self._read(board, stop)
                problem = "it sent no data"
            except self._brainflow.BrainFlowError as error:
                problem = str(error)
            finally:
                with suppress(self._brainflow.BrainFlowError):
                    board.release_session()
            for reader in self._readers.values():
                yield from reader.end_connection()
            if stop.is_set():
                return
            streams = [stream for reader in self._readers.values() for stream in reader.streams]
            if not streams:
                raise TremorscopeError(
                    f"BrainFlow could not read {self.label}: {problem}. Check the board and its options, such as "
                    "serial_port=COM3."
                )
            for stream in streams:
                yield Status(stream, "stalled")
            stop.wait(_RETRY_S)

    def _read(self, board: Any, stop: Flag) -> Iterator[Event]:
        """The samples of one connection, until it falls silent or is stopped."""
        heard_s = host_clock()
        while not stop.wait(_POLL_S) and host_clock() - heard_s < _SILENCE_S:
            for preset, reader in self._readers.items():
                data = board.get_board_data(preset=preset)  # shape (rows, samples)
                now_s = host_clock()
                if data.shape[1]:
                    heard_s = now_s
                yield from reader.take(data, now_s)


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
