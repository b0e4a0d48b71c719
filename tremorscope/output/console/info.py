"""What `info` prints about a file."""

from collections.abc import Mapping, Sequence
from typing import Any

from tremorscope.output.console.grids import HOW_TO_UNFOLD, find_grids, grid_name
from tremorscope.output.console.printing import print_heading, print_line, print_table, print_warnings

_MOST_MARKERS = 40


def print_info(file: str, info: Mapping[str, Any], *, all_channels: bool = False) -> None:
    """Print a file's streams, channels and markers. `info` is the object that `info --json` prints.

    An electrode grid has one row, unless `all_channels` are asked for.
    """
    heading = f"{file}, {info['duration_s']:.5g} s"
    print_heading(f"{heading}, simulated" if info["simulated"] else heading)
    for stream in info["streams"]:
        _print_stream(stream, all_channels)
    _print_markers(info["markers"])
    print_warnings(info["warnings"])


def _print_stream(stream: Mapping[str, Any], all_channels: bool) -> None:
    is_sampled = stream["rate_hz"] and stream["channels"]
    rate = f"{stream['rate_hz']:.7g} Hz" if is_sampled else "markers"
    print_line(f"Stream {stream['name']}: {rate}, {stream['samples']} samples")
    rows = [
        [channel["name"], channel["kind"], channel["unit"] or "unknown", channel["side"] or ""]
        for channel in stream["channels"]
    ]
    grids = [] if all_channels else find_grids([(name, kind, unit) for name, kind, unit, _ in rows])
    for grid in grids:
        rows[grid[0]][0] = grid_name([rows[index][0] for index in grid])
    folded = {index for grid in grids for index in grid[1:]}
    print_table(("channel", "kind", "unit", "side"), [row for index, row in enumerate(rows) if index not in folded])
    if grids:
        print_line(f"{HOW_TO_UNFOLD}\n")


def _print_markers(markers: Sequence[Mapping[str, Any]]) -> None:
    rows = [[f"{marker['time_s']:.3f} s", marker["text"]] for marker in markers[:_MOST_MARKERS]]
    print_table(("time", "marker"), rows)
    left_out = len(markers) - len(rows)
    if left_out:
        print_line(f"… and {left_out} more markers; --json lists them all.")
