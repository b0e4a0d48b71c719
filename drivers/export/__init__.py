"""Writes a recording to XDF, EDF+, BDF+ or CSV, by the extension of the file."""

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import BinaryIO

from acquire.errors import TremorscopeError, listing
from acquire.events import Chunk, Marker, Opened
from acquire.recordings.base import Recording
from acquire.safe_files import writing
from acquire.xdf import encoder as xdf
from drivers.export.edf import write_edf
from drivers.export.table import write_csv


def write_recording(recording: Recording, path: Path) -> list[str]:
    """Returns what the format could not hold as it was."""
    writer = _WRITERS.get(path.suffix.casefold())
    if writer is None:
        raise TremorscopeError(f'Cannot write "{path.suffix}" files. End the name in one of {listing(_WRITERS)}.')
    with writing(path) as file:
        return writer(recording, file)


def _write_xdf(recording: Recording, file: BinaryIO) -> list[str]:
    encoder = xdf.XdfEncoder()
    about = {key: text for key, text in recording.about.items() if key in ("started", "pseudonym", "protocol")}
    about |= {"simulated": str(recording.simulated).lower(), "settings": json.dumps(recording.settings)}
    file.write(xdf.file_header({**about}))
    ends = [
        Marker(m.stream, m.stamp + m.duration_s, f"end {m.text}", m.offset_s) for m in recording.markers if m.duration_s
    ]
    for number, event in enumerate(recording.events(), 1):
        if isinstance(event, Opened):
            file.write(encoder.open(event.stream))
        elif isinstance(event, Chunk):
            file.write(encoder.samples(event))
        if number % 32 == 0:
            file.write(xdf.boundary())
    for marker in sorted([*ends, *recording.markers], key=lambda marker: marker.start_s):
        file.write(encoder.marker(marker))
    file.write(encoder.footers())
    return []


_WRITERS: dict[str, Callable[[Recording, BinaryIO], list[str]]] = {
    ".xdf": _write_xdf,
    ".edf": write_edf,
    ".bdf": partial(write_edf, bdf=True),
    ".csv": write_csv,
}
