"""Opens files as the user's options say, and finds the settings to analyse them with."""

from collections.abc import Sequence
from pathlib import Path

from acquire.recordings.base import Recording
from drivers.files.formats import open_files
from drivers.files.read_options import ReadOptions
from realtime.settings import Settings
from tremorscope.analysis.edited import with_excluded, with_stored_edits
from tremorscope.analysis.stored_settings import recorded_settings
from tremorscope.config.options import Reading, Setup


def open_recording(files: Sequence[Path], setup: Setup) -> tuple[Recording, Settings]:
    """The files joined into one recording with its edits, and its stored settings under the chosen ones."""
    recording = open_unedited(files, setup.reading)
    if setup.reading.with_edits:
        recording = with_stored_edits(recording, files)
    recording = with_excluded(recording, setup.reading.excluded)
    return recording, recorded_settings(recording, setup.settings.with_preset())


def open_unedited(files: Sequence[Path], reading: Reading) -> Recording:
    """The files joined into one recording, as they are."""
    return open_files(files, ReadOptions(reading.rate_hz, reading.time_unit, reading.encoding))


def joined_name(files: Sequence[Path]) -> str:
    """What results and messages call a recording that is made of these files."""
    return "+".join(str(file) for file in files)
