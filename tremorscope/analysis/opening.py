"""Opens files as the user's options say, and finds the settings to analyse them with."""

from collections.abc import Sequence
from pathlib import Path

from acquire.recordings.base import Recording
from drivers.files.formats import open_files
from drivers.files.read_options import ReadOptions
from realtime.settings import Settings
from tremorscope.analysis.stored_settings import recorded_settings
from tremorscope.config.options import Setup


def open_recording(files: Sequence[Path], setup: Setup) -> tuple[Recording, Settings]:
    """The files joined into one recording, and its stored settings under the chosen ones."""
    read_options = ReadOptions(setup.reading.rate_hz, setup.reading.time_unit, setup.reading.encoding)
    recording = open_files(files, read_options)
    return recording, recorded_settings(recording, setup.settings.with_preset())


def joined_name(files: Sequence[Path]) -> str:
    """What results and messages call a recording that is made of these files."""
    return "+".join(str(file) for file in files)
