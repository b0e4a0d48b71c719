"""Changes the edits of a recording, keeps their file up to date, and takes changes back."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from acquire.channels.rules import with_corrections
from acquire.errors import TremorscopeError
from acquire.recordings.spans import Span, merged, without
from tremorscope.config.edits import (
    EditedStretch,
    Edits,
    NamedStretch,
    Note,
    checked_condition_name,
    read_edits,
    write_edits,
)


class Editor:
    """Each change is saved at once. One that cannot be saved still holds in this review, and `unsaved` says why."""

    def __init__(self, path: Path, duration_s: float, started: str | None = None) -> None:
        self.path = path
        self.edits = self._saved = read_edits(path)
        self.unsaved: str | None = None
        self._identity = {"duration_s": duration_s, "started": started}
        self._undone: list[Edits] = []
        self._earlier: list[Edits] = []

    @property
    def can_undo(self) -> bool:
        return bool(self._earlier)

    @property
    def can_redo(self) -> bool:
        return bool(self._undone)

    def exclude(self, stretch: Span) -> None:
        """Leave a stretch out of every analysis."""
        self._change(exclude=_as_edits(merged([*self._excluded, stretch])))

    def name(self, stretch: Span, name: str) -> None:
        """Make a stretch a condition, or rename it if it is one."""
        name = checked_condition_name(name)
        others = [each for each in self.edits.condition if (each.start_s, each.stop_s) != stretch]
        self._change(condition=(*others, NamedStretch(name=name, start_s=stretch.start_s, stop_s=stretch.stop_s)))

    def note(self, time_s: float, text: str) -> None:
        """Add a note at a moment."""
        if not text.strip():
            raise TremorscopeError("The note is empty, and was not added.")
        self._change(note=(*self.edits.note, Note(time_s=time_s, text=text.strip())))

    def correct_roles(self, rules: Sequence[str]) -> None:
        """Add channel rules."""
        self._change(channels=with_corrections(self.edits.channels, rules))

    def type_for_report(self, typed: Mapping[str, str]) -> None:
        """Change the report's texts."""
        self._change(report=self.edits.report.changed(typed))

    def clear(self, stretch: Span) -> None:
        """Take a stretch back into the analysis, and remove the notes and named conditions that lie wholly in it."""
        self._change(
            exclude=_as_edits(without(self._excluded, stretch)),
            condition=tuple(
                each for each in self.edits.condition if not stretch.covers(Span(each.start_s, each.stop_s))
            ),
            note=tuple(each for each in self.edits.note if not stretch.start_s <= each.time_s <= stretch.stop_s),
        )

    def undo(self) -> None:
        """Take the last change back, if there is one."""
        if self._earlier:
            self._undone.append(self.edits)
            self._take(self._earlier.pop())

    def redo(self) -> None:
        """Make the change again that was last taken back."""
        if self._undone:
            self._earlier.append(self.edits)
            self._take(self._undone.pop())

    @property
    def _excluded(self) -> list[Span]:
        return [Span(each.start_s, each.stop_s) for each in self.edits.exclude]

    def _change(self, **changes: object) -> None:
        changed = self.edits.model_copy(update=changes)
        if changed != self.edits:
            self._earlier.append(self.edits)
            self._undone.clear()
            self._take(changed.model_copy(update=self._identity))

    def _take(self, edits: Edits) -> None:
        self.edits = edits
        try:
            self._save()
        except (TremorscopeError, OSError) as error:
            self.unsaved = f"The edits are not saved, and hold only until this review is closed. {error}"
        else:
            self.unsaved = None

    def _save(self) -> None:
        if read_edits(self.path) != self._saved:
            raise TremorscopeError(f"{self.path} was changed elsewhere, and is not overwritten. Open the file again.")
        if not self.edits.is_empty:
            write_edits(self.path, self.edits)
            self._saved = self.edits
        else:
            self.path.unlink(missing_ok=True)
            self._saved = Edits()


def _as_edits(spans: Sequence[Span]) -> tuple[EditedStretch, ...]:
    return tuple(EditedStretch(start_s=span.start_s, stop_s=span.stop_s) for span in spans)
