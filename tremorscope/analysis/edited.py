"""A recording with a reviewer's edits, and with the stretches that a command was asked to exclude."""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from pathlib import Path
from typing import TYPE_CHECKING

from acquire.channels.rules import ChannelRule
from acquire.errors import TremorscopeError
from acquire.events import Marker
from acquire.recordings.base import Condition, Recording
from acquire.recordings.conditions import NOTES
from acquire.recordings.spans import Span, merged

if TYPE_CHECKING:
    from tremorscope.config.edits import Edits

_SAME_LENGTH_S = 0.5


def edits_path(files: Sequence[Path]) -> Path:
    """Where the edits of a recording lie: `visit.xdf.edits.toml`, or for joined files `a.csv+b.csv.edits.toml`."""
    return files[0].with_name("+".join(file.name for file in files) + ".edits.toml")


def with_stored_edits(recording: Recording, files: Sequence[Path]) -> Recording:
    """The recording of these files, with the edits that lie beside them if there are any."""
    if len(files) > 1:
        recording.warnings += [
            f"The edits of {file.name} alone do not apply to the joined files."
            for file in files
            if edits_path([file]).exists()
        ]
    path = edits_path(files)
    if not path.exists():
        return recording
    from tremorscope.config.edits import read_edits  # pydantic is slow to import

    return with_edits(recording, read_edits(path), path)


def with_edits(recording: Recording, edits: "Edits", path: Path) -> Recording:
    """A copy with these edits, which belong in the file `path`. Its warnings name them."""
    if edits.is_empty:
        return recording
    is_the_same = edits.started is not None and edits.started == recording.about.get("started")
    if (
        not is_the_same
        and edits.duration_s is not None
        and abs(edits.duration_s - recording.duration_s) > _SAME_LENGTH_S
    ):
        raise TremorscopeError(
            f"The edits in {path} are for a recording of {edits.duration_s:.1f} s, and this one lasts "
            f"{recording.duration_s:.1f} s. Check its rate, or move the edits away."
        )
    edited = with_excluded(recording, [(each.start_s, each.stop_s) for each in edits.exclude])
    edited.named_conditions = [Condition(each.name, each.start_s, each.stop_s) for each in edits.condition]
    notes = [Marker(NOTES, recording.origin_s + note.time_s, note.text) for note in edits.note]
    edited.markers = [*recording.markers, *notes]
    edited.typed = edits.report.model_dump(exclude_defaults=True)
    edited.warnings = list(recording.warnings)
    if edits.summary:
        edited.warnings.append(f"There are edits in {path.name}: {edits.summary}.")
    for text in edits.channels:
        if not _matches_a_channel(text, recording, path):
            edited.warnings.append(f'The role "{text}" in {path.name} matches no channel, and is not applied.')
    if edits.channels:
        recorded_rules = recording.settings.get("channels") or ()
        edited.settings = recording.settings | {"channels": [*recorded_rules, *edits.channels]}
    return edited


def with_typed(
    recording: Recording, files: Sequence[Path], typed: Mapping[str, str | None], *, keep: bool
) -> tuple[Recording, list[str]]:
    """A copy with these texts for its report, and a warning if they were to be kept with its edits and cannot be."""
    from tremorscope.config.edits import ReportTexts, read_edits, write_edits

    texts = ReportTexts(**recording.typed).changed(typed)
    edited = copy(recording)
    edited.typed = texts.model_dump(exclude_defaults=True)
    if not keep or edited.typed == recording.typed:
        return edited, []
    path = edits_path(files)
    identity = {"duration_s": recording.duration_s, "started": recording.about.get("started")}
    try:
        write_edits(path, read_edits(path).model_copy(update={"report": texts, **identity}))
    except (TremorscopeError, OSError) as error:
        return edited, [f"What was typed is in the report, but could not be kept with the edits. {error}"]
    return edited, []


def _matches_a_channel(text: str, recording: Recording, path: Path) -> bool:
    try:
        rule = ChannelRule.parse(text)
    except TremorscopeError as error:
        raise TremorscopeError(f"In {path}: {error}") from None
    return any(rule.matches(stream, channel) for stream in recording.streams for channel in stream.channels)


def with_excluded(recording: Recording, stretches: Iterable[Sequence[float]]) -> Recording:
    """A copy in which these stretches, each a start and a stop in seconds, are excluded too."""
    edited = copy(recording)
    edited.excluded = merged([*recording.excluded, *(_checked(stretch, recording) for stretch in stretches)])
    return edited


def _checked(stretch: Sequence[float], recording: Recording) -> Span:
    try:
        start_s, stop_s = map(float, stretch)
    except (TypeError, ValueError):
        raise TremorscopeError("A stretch to exclude is a start and a stop, as in exclude=[(10, 12.5)].") from None
    if not 0 <= start_s < min(stop_s, recording.duration_s):  # which refuses NaN too
        raise TremorscopeError(
            f"Cannot exclude {start_s:g} to {stop_s:g} s: the start must lie before the stop, "
            f"within the {recording.duration_s:.4g} s of {recording.name}."
        )
    return Span(start_s, min(stop_s, recording.duration_s))
