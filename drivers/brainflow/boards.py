"""Which rows of a BrainFlow board hold what. BrainFlow's own description leaves out the units and some true rates."""

from typing import NamedTuple, TypedDict

from acquire.channels.labels import describe
from acquire.events import Channel
from drivers.source_options import SourceOptions

_MICROVOLT_BOARDS = (
    "synthetic", "cyton", "ganglion", "galea", "muse", "brainbit", "callibri", "unicorn", "crown", "notion",
    "enophone", "explore", "freeeeg", "pieeg",
)  # fmt: skip
_ELECTRODE_UNITS = {**dict.fromkeys(_MICROVOLT_BOARDS, "uV"), "ant_neuro": "V"}
"""By the start of a board's name. Any other's unit is unknown; gForce, for one, gives counts."""
_ACCELERATION_UNITS = {"cyton": "g", "muse": "g"}
_GYROSCOPE_UNITS = {"muse": "deg/s"}
_REPEATED_ACCELERATION_HZ = {"cyton": 25.0}
"""BrainFlow repeats each of these readings until the next comes."""
_AT_THEIR_STORED_RATE = ("shimmer",)


class BoardDescription(TypedDict, total=False):
    """What we use of BrainFlow's description of one preset of a board. Its "channels" are the numbers of rows."""

    sampling_rate: int
    package_num_channel: int
    eeg_channels: list[int]
    eeg_names: str
    emg_channels: list[int]
    accel_channels: list[int]
    gyro_channels: list[int]


class RowGroup(NamedTuple):
    """The rows that make one stream."""

    rows: list[int]
    channels: tuple[Channel, ...]
    own_rate_hz: float | None = None
    """Of their readings, if BrainFlow repeats those."""


def row_groups(board: str, description: BoardDescription, options: SourceOptions | None) -> list[RowGroup]:
    """The electrodes, the accelerometer and the gyroscope together; but a repeated accelerometer apart.

    `board` is its name in lower case. `options` are None for a preset that they do not speak of.
    """
    electrodes = _electrodes(description, options, _fact_of(board, _ELECTRODE_UNITS))
    accelerometer = _axes(description.get("accel_channels", []), "acc", _fact_of(board, _ACCELERATION_UNITS))
    gyroscope = _axes(description.get("gyro_channels", []), "gyro", _fact_of(board, _GYROSCOPE_UNITS))
    groups: list[tuple[dict[int, Channel], float | None]] = [(electrodes | accelerometer | gyroscope, None)]
    for start, rate_hz in _REPEATED_ACCELERATION_HZ.items():
        if board.startswith(start):
            groups = [(electrodes | gyroscope, None), (accelerometer, rate_hz)]
    return [RowGroup(list(by_row), tuple(by_row.values()), rate_hz) for by_row, rate_hz in groups if by_row]


def needs_rate_measured(board: str) -> bool:
    """Whether the board runs at whatever rate was last stored in it, and not at the one described."""
    return board.startswith(_AT_THEIR_STORED_RATE)


def _fact_of(board: str, by_start_of_name: dict[str, str]) -> str:
    return next((fact for start, fact in by_start_of_name.items() if board.startswith(start)), "")


def _electrodes(description: BoardDescription, options: SourceOptions | None, unit: str) -> dict[int, Channel]:
    """Rows that may be EEG are so, unless the option `emg` names them. Those that can only be EMG follow."""
    eeg_rows = description.get("eeg_channels", [])
    rows = eeg_rows + [row for row in description.get("emg_channels", []) if row not in eeg_rows]
    emg_numbers = options.channel_numbers("emg", len(eeg_rows)) if options and eeg_rows else set()
    eeg_names = description.get("eeg_names", "").split(",")
    channels = {}
    for number, row in enumerate(rows, 1):
        kind = "emg" if number in emg_numbers or row not in eeg_rows else "eeg"
        has_name = kind == "eeg" and len(eeg_names) == len(eeg_rows) and eeg_names[number - 1]
        label = eeg_names[number - 1] if has_name else f"{kind}{number}"
        channels[row] = describe(label, kind=kind, unit=unit)
    return channels


def _axes(rows: list[int], kind: str, unit: str) -> dict[int, Channel]:
    return {row: describe(f"{kind}_{axis}", unit=unit) for row, axis in zip(rows, "xyz", strict=False)}
