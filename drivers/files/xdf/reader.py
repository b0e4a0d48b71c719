"""Opens an XDF file."""

from pathlib import Path

from acquire.recordings.base import Recording
from drivers.files.read_options import ReadOptions
from drivers.files.xdf.contents import read_contents
from drivers.files.xdf.own_recording import OwnRecording
from drivers.files.xdf.recording import XdfRecording


def open_xdf(path: Path, options: ReadOptions) -> Recording:
    """The recording in an XDF file, whole or cut at any byte. Its headers leave nothing for `options` to settle."""
    contents = read_contents(path)
    if contents.in_arrival_order:
        return OwnRecording(path, contents)
    return XdfRecording(path, contents)
