"""What a reviewer has added to a recording. It is kept in a TOML file beside the recording, which is never changed.

Times are in seconds from the first sample.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Self

import tomli_w
from pydantic import Field, ValidationError, model_validator

from acquire.errors import TremorscopeError, counted
from acquire.safe_files import replace_own_file
from tremorscope.config.protocol import checked_pseudonym
from tremorscope.config.toml_file import VERSION, Strict, load_toml

LONGEST_NAME = 80


def checked_condition_name(name: str) -> str:
    """A name that the user has typed, with single spaces."""
    name = " ".join(name.split())
    if not 0 < len(name) <= LONGEST_NAME:
        raise TremorscopeError(f"A condition needs a name of 1 to {LONGEST_NAME} characters.")
    return name


class EditedStretch(Strict):
    """A part of the recording."""

    start_s: float = Field(ge=0)
    stop_s: float

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.stop_s <= self.start_s:
            raise ValueError("stop_s must lie after start_s")
        return self


class NamedStretch(EditedStretch):
    """A condition."""

    name: str = Field(min_length=1, max_length=LONGEST_NAME)


class Note(Strict):
    """A piece of text at a moment. It begins no condition."""

    time_s: float = Field(ge=0)
    text: str


class ReportTexts(Strict):
    """What the user has typed for the report. An empty text is not stated."""

    pseudonym: str = Field(default="", max_length=LONGEST_NAME)
    """In place of the one that was recorded."""
    date: str = Field(default="", max_length=LONGEST_NAME)
    """In place of the time at which the recording began."""
    examiner: str = Field(default="", max_length=2 * LONGEST_NAME)
    medication: str = Field(default="", max_length=500)
    conclusion: str = Field(default="", max_length=2000)

    def changed(self, typed: Mapping[str, str | None]) -> "ReportTexts":
        """With these texts in place of their own. None keeps one, and an empty text removes it."""
        texts = {name: _tidied(text) for name, text in typed.items() if text is not None}
        if texts.get("pseudonym"):
            checked_pseudonym(texts["pseudonym"])
        try:
            return ReportTexts(**self.model_dump() | texts)
        except ValidationError as error:
            problem = error.errors()[0]
            raise TremorscopeError(f"The {problem['loc'][0]} does not fit the report: {problem['msg']}.") from None


def _tidied(text: str) -> str:
    return "\n".join(str(text).encode("utf-8", "replace").decode().splitlines()).strip()


class Edits(Strict):
    """All edits of one recording. The lists are named in the singular, since the file has a table for each item."""

    duration_s: float | None = None
    """Of the recording, which tells whether the file is still the same and read the same way."""
    started: str | None = None
    """When our recorder began it. That tells the same, also if it was edited while it grew."""
    channels: tuple[str, ...] = ()
    """Rules that correct the channels' roles."""
    exclude: tuple[EditedStretch, ...] = ()
    condition: tuple[NamedStretch, ...] = ()
    note: tuple[Note, ...] = ()
    report: ReportTexts = ReportTexts()

    @property
    def is_empty(self) -> bool:
        return not self.summary and self.report == ReportTexts()

    @property
    def summary(self) -> str:
        """As "1 exclusion, 2 notes". The report's texts are not counted, since they change no number."""
        lists = {"exclusion": self.exclude, "condition": self.condition, "note": self.note, "role": self.channels}
        return ", ".join(counted(len(items), word) for word, items in lists.items() if items)


def read_edits(path: Path) -> Edits:
    """What the file says; no edits if there is no such file."""
    return load_toml(path, Edits) if path.exists() else Edits()


def write_edits(path: Path, edits: Edits) -> None:
    """Write the file, in place of any earlier one."""
    content = {"version": VERSION, **edits.model_dump(exclude_defaults=True)}
    replace_own_file(path, tomli_w.dumps(content).encode("utf-8", "replace"))
