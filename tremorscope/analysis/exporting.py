"""Converts a recording, and takes its edits along."""

from copy import copy
from pathlib import Path

from acquire.recordings.base import Recording
from acquire.recordings.conditions import NOTES
from acquire.recordings.relabelled import Relabelled
from acquire.safe_files import check_free
from drivers.export import write_recording
from realtime.settings import Settings
from tremorscope.analysis.edited import edits_path
from tremorscope.config.edits import Edits, write_edits


def export_recording(recording: Recording, settings: Settings, edits: Edits, path: Path) -> list[str]:
    """Write every sample with the channels' corrected roles, and any other edits beside it. Returns the warnings."""
    taken_along = edits.model_copy(update={"channels": ()})
    check_free(path)
    if taken_along.summary:
        check_free(edits_path([path]))
    without_notes = copy(recording)  # as markers they would begin conditions
    without_notes.markers = [marker for marker in recording.markers if marker.stream is not NOTES]
    warnings = write_recording(Relabelled(without_notes, settings.rules), path)
    if taken_along.summary:
        write_edits(edits_path([path]), taken_along)
        warnings.append(f"It has the excluded samples too. The edits are beside it, in {edits_path([path]).name}.")
    return warnings
