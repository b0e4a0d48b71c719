"""Writes a recording to XDF, EDF+, BDF+ or CSV, by the extension of the file."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import BinaryIO

from acquire.errors import TremorscopeError, listing
from acquire.progress import Progress, ignore_progress
from acquire.recordings.base import Recording
from acquire.safe_files import writing
from drivers.export.edf import write_edf
from drivers.export.table import write_csv
from drivers.export.xdf import write_xdf

_WRITERS: dict[str, Callable[[Recording, BinaryIO, Progress], list[str]]] = {
    ".xdf": write_xdf,
    ".edf": write_edf,
    ".bdf": partial(write_edf, bdf=True),
    ".csv": write_csv,
}


def write_recording(recording: Recording, path: Path, progress: Progress = ignore_progress) -> list[str]:
    """Write the recording to a new file. Returns warnings about what the format could not hold as it was."""
    writer = _WRITERS.get(path.suffix.casefold())
    if writer is None:
        raise TremorscopeError(f'Cannot write "{path.suffix}" files. End the name in one of {listing(_WRITERS)}.')
    with writing(path) as file:
        return writer(recording, file, progress)
