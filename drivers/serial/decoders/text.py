"""The decoder of lines of numbers. `text_syntax` shows the forms that a line may have."""

from collections import deque
from collections.abc import Sequence

import numpy as np

from drivers.serial.decoders.base import Decoded, Decoder, Sample, batches
from drivers.serial.decoders.text_syntax import Fields, parse_header, parse_line
from drivers.serial.decoders.text_timing import ColumnClock, TimedLine, find_column_roles

_LONGEST_LINE_BYTES = 1024
_LINES_TO_LEARN = 8
"""So many lines in a row must have the same labels, or the same number of plain values, to fix the columns."""
_MISSES_TO_RELEARN = 50
"""So many lines in a row that do not fit the columns are no damage: the device prints something else now."""
_HEADERS_KEPT = 8
"""Any line of words could be the header, so the last few are kept until the number of columns is known."""


class TextDecoder(Decoder):
    """Decodes a row from each line. The columns are fixed once several lines agree, which skips boot messages.

    Ticks come from a time or counter column if there is one; else they count lines, damaged ones included.
    Lines have no checksum, so a damaged digit in a sample goes unnoticed.
    """

    def __init__(self, names: Sequence[str] = ()) -> None:
        """`names` replace the device's own if they are as many. If it has none, they name the first columns."""
        super().__init__()
        self.all_names = list(names)
        """The name of every column of a line; empty where a column has none."""
        self.sample_names: list[str] = []
        """The names of the columns of the decoded rows."""
        self.time_name: str | None = None
        """The name of the column that gives the ticks, which may be empty; None if there is no such column."""
        self._user_names = list(names)

        # While the columns are being learnt.
        self._inside_fragment = True  # the port may have been opened in the middle of a line
        self._headers: deque[list[str]] = deque(maxlen=_HEADERS_KEPT)
        self._trial_lines: list[Fields] = []

        # Once they are fixed.
        self._labels: tuple[str, ...] | None = None
        self._sample_columns: list[int] = []
        self._clock: ColumnClock | None = None
        self._missed_lines = 0
        self._missed_bytes = 0
        self._previous_line_bytes = 0

        self._tick = -1.0
        self._restarted = False
        self._samples: list[Sample] = []

    def feed(self, data: bytes) -> list[Decoded]:
        """Take in the next bytes, and return the samples of the lines that they complete."""
        *lines, unfinished = (self.held + data).split(b"\n")
        for line in lines:
            if self._inside_fragment or len(line) > _LONGEST_LINE_BYTES:
                self._skip_fragment(line)
            elif line.strip():
                self._take_line(line)

        if len(unfinished) > _LONGEST_LINE_BYTES:
            self._inside_fragment = True
            self.held = b""
        else:
            self.held = unfinished
        decoded = batches(self._samples)
        self._samples = []
        return decoded

    def _skip_fragment(self, line: bytes) -> None:
        """The numbers of a line that may be cut are not trusted, but at the very start it may be the header."""
        self._inside_fragment = False
        if self._tick < 0:
            self._note_header(_text(line[-_LONGEST_LINE_BYTES:]))

    def _note_header(self, text: str) -> None:
        names = parse_header(text)
        if names is not None:
            self._headers.append(names)

    def _take_line(self, line: bytes) -> None:
        text = _text(line)
        fields = parse_line(text)
        if fields is not None and fields.labels == self._labels:
            self._accept(fields.values, len(line))
            return
        if self._labels is not None:
            self._miss(len(line))
        if self._labels is None:  # not yet fixed, or given up by this very miss
            if fields is None:
                self._note_header(text)
            else:
                self._learn_from(fields, len(line))

    def _miss(self, line_bytes: int) -> None:
        """Count a line that does not fit the columns, and give them up after too many."""
        self.rejected += line_bytes
        self._missed_lines += 1
        self._missed_bytes += line_bytes
        if self._missed_lines >= _MISSES_TO_RELEARN:
            self._labels = None
            self._restarted = True
            self._missed_lines = 0
            self._missed_bytes = 0

    def _learn_from(self, fields: Fields, line_bytes: int) -> None:
        """Fix the columns once enough lines in a row agree on them, and accept those lines."""
        if self._trial_lines and self._trial_lines[0].labels != fields.labels:
            self._trial_lines = []
        self._trial_lines.append(fields)
        if len(self._trial_lines) < _LINES_TO_LEARN:
            return
        rows = np.array([line.values for line in self._trial_lines])
        self._trial_lines = []
        self._fix_columns(fields.labels, rows)
        for values in rows.tolist():
            self._accept(values, line_bytes)

    def _fix_columns(self, labels: tuple[str, ...], rows: np.ndarray) -> None:
        self._labels = labels
        self.all_names = self._column_names(labels)
        roles = find_column_roles(self.all_names, rows)
        self._sample_columns = roles.sample_columns
        self.sample_names = [self.all_names[column] for column in roles.sample_columns]
        if roles.time_column is None:
            self.time_name = None
            self._clock = None
        else:
            self.time_name = self.all_names[roles.time_column]
            self._clock = ColumnClock(roles.time_column, rows)

    def _column_names(self, labels: tuple[str, ...]) -> list[str]:
        """The user's names, or else the lines' labels, or else the last header of the right length."""
        names = list(labels)
        fitting_headers = [header for header in self._headers if len(header) == len(labels)]
        if not any(labels) and fitting_headers:
            names = list(fitting_headers[-1])
        if len(self._user_names) == len(names) or not any(names):
            return self._user_names[: len(names)] + names[len(self._user_names) :]
        return names

    def _accept(self, values: list[float], line_bytes: int) -> None:
        if self._clock is None:
            self._emit(TimedLine(values, advance=1.0 + self._lines_lost(line_bytes)), usual_step=1.0)
        else:
            for line in self._clock.push(values):
                self._emit(line, self._clock.step)
        self._missed_lines = 0
        self._missed_bytes = 0
        self._previous_line_bytes = line_bytes

    def _lines_lost(self, line_bytes: int) -> int:
        """How many lines the misses stand for. Where a line end was lost, their length shows more than their count."""
        if not self._missed_lines:
            return 0
        usual_bytes = max(self._previous_line_bytes, line_bytes)
        return max(self._missed_lines, round(self._missed_bytes / usual_bytes))

    def _emit(self, line: TimedLine, usual_step: float) -> None:
        self.lost += max(0, round(line.advance / usual_step) - 1)
        self._tick += line.advance
        values = [line.values[column] for column in self._sample_columns]
        self._samples.append(Sample(self._tick, values, self._restarted or line.restarted))
        self._restarted = False


def _text(line: bytes) -> str:
    return line.decode("utf-8", "replace").strip()
