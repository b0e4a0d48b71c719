"""Export to XDF, which holds every sample with its own time stamp."""

import json
from typing import BinaryIO

from acquire.events import Chunk, Opened
from acquire.progress import Progress
from acquire.recordings.base import Recording
from acquire.xdf import encoder as xdf
from drivers.export.markers import with_end_markers

_HEADER_KEYS = ("started", "pseudonym", "protocol", "affected_side")
"""What is passed on of a recording's `about`."""
_EVENTS_PER_BOUNDARY = 32
"""A reader that meets damage skips to the next boundary."""


def write_xdf(recording: Recording, file: BinaryIO, progress: Progress) -> list[str]:
    """Write the samples piece by piece, and then the markers. Nothing is lost, so there are no warnings."""
    encoder = xdf.XdfEncoder()
    file.write(_file_header(recording))
    for number, event in enumerate(recording.events(), 1):
        if isinstance(event, Opened):
            file.write(encoder.open(event.stream))
        elif isinstance(event, Chunk):
            file.write(encoder.samples(event))
            if recording.duration_s:
                progress(min(1.0, (event.stop_s - recording.origin_s) / recording.duration_s))
        if number % _EVENTS_PER_BOUNDARY == 0:
            file.write(xdf.boundary())
    for marker in with_end_markers(recording.markers):
        file.write(encoder.marker(marker))
    file.write(encoder.footers())
    return []


def _file_header(recording: Recording) -> bytes:
    about = {key: text for key, text in recording.about.items() if key in _HEADER_KEYS}
    simulated = "true" if recording.simulated else "false"
    return xdf.file_header({**about, "simulated": simulated, "settings": json.dumps(recording.settings)})
