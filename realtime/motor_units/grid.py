"""Finds the electrode grid that is to be decomposed."""

from collections.abc import Iterable
from dataclasses import dataclass

from acquire.channels.rules import apply_rules
from acquire.errors import TremorscopeError
from acquire.events import DERIVED, Channel, Stream
from realtime.conditioning.derived import grid_columns
from realtime.settings import Settings
from tremormath.emg.decomposition import LEAST_CHANNELS, LEAST_RATE_HZ


@dataclass(frozen=True, eq=False)
class Grid:
    """The raw EMG channels of one stream that lie over one muscle."""

    stream: Stream
    columns: list[int]
    """Where `channels` lie in the raw stream."""
    channels: tuple[Channel, ...]

    def drive_stream(self, good_motor_units: int) -> Stream:
        """The stream for this muscle's neural drive, which is the cumulative spike train of its motor units."""
        channel = Channel("drive", "drive", "spikes", "1/s", self.channels[0].side, motor_units=good_motor_units)
        return Stream("drive", self.stream.rate_hz, (channel,), DERIVED)


def find_grid(streams: Iterable[Stream], settings: Settings) -> Grid:
    """The largest set of raw EMG channels in one stream. Raises `TremorscopeError` if it cannot be decomposed."""
    grids = [_grid_in(stream, settings) for stream in streams]
    grid = max(grids, key=lambda each: len(each.columns), default=None)
    channel_count = len(grid.columns) if grid else 0
    if grid is None or channel_count < LEAST_CHANNELS:
        raise TremorscopeError(
            f"Decomposition needs {LEAST_CHANNELS} or more raw EMG channels in one stream, and there are "
            f"{channel_count}. If they are there under other names, pass --channel 'GLOB=emg'."
        )
    if grid.stream.rate_hz < LEAST_RATE_HZ:
        raise TremorscopeError(
            f'"{grid.stream.name}" is sampled at {grid.stream.rate_hz:g} Hz; '
            f"decomposition needs a rate of {LEAST_RATE_HZ:g} Hz or more."
        )
    return grid


def _grid_in(stream: Stream, settings: Settings) -> Grid:
    """The stream's EMG channels that are numbered alike; or all of its EMG channels, if those are too few."""
    channels = apply_rules(stream, settings.rules)
    columns = grid_columns(channels)
    if len(columns) < LEAST_CHANNELS:
        columns = [column for column, channel in enumerate(channels) if channel.kind == "emg"]
    return Grid(stream, columns, tuple(channels[column] for column in columns))
