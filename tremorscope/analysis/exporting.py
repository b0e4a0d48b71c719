"""Converts a recording, and takes its edits along."""

from collections.abc import Sequence
from pathlib import Path

from acquire.progress import Progress, ignore_progress
from acquire.recordings.base import Recording
from acquire.recordings.conditions import NOTES
from acquire.recordings.relabelled import Relabelled
from acquire.safe_files import check_free
from drivers.export import write_recording
from realtime.settings import Settings
from tremorscope.analysis.edited import edits_path
from tremorscope.config.edits import EditedStretch, Edits, write_edits


def export_recording(
    recording: Recording, settings: Settings, edits: Edits, path: Path, progress: Progress = ignore_progress
) -> list[str]:
    """Write every sample with the channels' corrected roles, and any other edits beside it. Returns the warnings."""
    taken_along = edits.model_copy(update={"channels": (), "started": None})
    check_free(path)
    if not taken_along.is_empty:
        check_free(edits_path([path]))
    exported = Relabelled(recording, settings.rules)
    exported.named_conditions = []
    exported.markers = [marker for marker in recording.markers if marker.stream is not NOTES]  # they would begin some
    warnings = write_recording(exported, path, progress)
    if not taken_along.is_empty:
        write_edits(edits_path([path]), _counted_from(_start_of_export_s(exported, path), taken_along))
        warnings.append(f"It has the excluded samples too. The edits are beside it, in {edits_path([path]).name}.")
    return warnings


def _start_of_export_s(exported: Recording, path: Path) -> float:
    """Where the file's 0 s lies in the recording. EDF fills in the time before the first sample, and the others not."""
    if path.suffix.casefold() in (".edf", ".bdf"):
        return 0.0
    first_chunks = [next(chunks, None) for chunks in exported.tracks(0.0).values()]
    return min((chunk.start_s - exported.origin_s for chunk in first_chunks if chunk), default=0.0)


def _counted_from(start_s: float, edits: Edits) -> Edits:
    """The edits with their times counted from there. A stretch that ends before is dropped."""

    def moved(time_s: float) -> float:
        return max(0.0, round(time_s - start_s, 6))

    def moved_stretches(stretches: Sequence[EditedStretch]) -> tuple[EditedStretch, ...]:
        kept = [each for each in stretches if moved(each.stop_s) > 0]
        return tuple(
            each.model_copy(update={"start_s": moved(each.start_s), "stop_s": moved(each.stop_s)}) for each in kept
        )

    return edits.model_copy(
        update={
            "duration_s": None,  # ignored streams may have made the recording longer
            "exclude": moved_stretches(edits.exclude),
            "condition": moved_stretches(edits.condition),
            "note": tuple(note.model_copy(update={"time_s": moved(note.time_s)}) for note in edits.note),
        }
    )
