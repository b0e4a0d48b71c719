"""A case is plain data: steps to take, one after the other, in an empty folder."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

INPUT = "input"
"""The name under which a case sees its input folder, so that no message depends on where that lies."""


@dataclass(frozen=True)
class Command:
    """A command line, less the program's name."""

    line: str
    keeps_stdout: bool = True


@dataclass(frozen=True)
class Write:
    """Writes a text file for later steps."""

    file: str
    text: str


@dataclass(frozen=True)
class Settle:
    """Gives an XDF recording a fixed time of writing, and cuts it off after a marker.

    Acquisition runs ahead of the analysis, so how much follows the last marker is a matter of chance.
    """

    file: str
    last_marker: str


@dataclass(frozen=True)
class Call:
    """Calls a public function. A `settings` keyword holds the fields of `Settings`, and `rng` a seed."""

    function: str
    arguments: tuple[Any, ...] = ()
    keywords: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Replay:
    """Replays a file at full speed, and keeps every hop up to `hops`."""

    file: str
    hops: int | None = None
    settings: dict[str, Any] | None = None


@dataclass(frozen=True)
class Track:
    """Replays a file with feedback, and keeps the sensor's track and the events."""

    file: str
    sensor: str
    threshold: float


@dataclass(frozen=True)
class Convert:
    """Takes a file to MNE and back, to arrays by label, and to a pandas table."""

    file: str


Step = Command | Write | Settle | Call | Replay | Track | Convert


@dataclass(frozen=True)
class Case:
    """Its outputs are what its steps print or return, and the files that they leave."""

    name: str
    steps: tuple[Step, ...]
    input_folder: Path | None = None
    timed_files: tuple[str, ...] = ()
    """Files that depend on the clock. Only the text of such a PDF is compared, and nothing of the others."""
