"""Decodes lines of numbers, as an Arduino prints them for the serial plotter."""

import re
from collections import deque
from collections.abc import Sequence
from statistics import median

import numpy as np

from drivers.files.tables.time_column import is_counter, is_time
from drivers.serial.decoders.base import Decoded, Decoder, Sample, batches

LONGEST_LINE = 1024
_AGREEING = 8
_RELEARN_AFTER = 50
_NUMBER = r"(?:[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,3})?|-?nan|-?inf|ovf)"
_PLAIN = re.compile(rf"{_NUMBER}(?:[,;\s]+{_NUMBER})*[,;\s]*", re.IGNORECASE)
_LABELLED = re.compile(rf"([^\W\d][\w ()\[\]/^°%.-]{{0,40}}?) ?[:=] *({_NUMBER})(?:[,;\s]+|$)", re.IGNORECASE)

Fields = tuple[tuple[str, ...], list[float]]
"""A line's labels, empty where it has none, and its values."""


def parse_line(line: str) -> Fields | None:
    if _PLAIN.fullmatch(line):
        entries = [("", text) for text in re.findall(_NUMBER, line, re.IGNORECASE)]
    else:
        entries, at = [], 0
        while match := _LABELLED.match(line, at):
            entries.append((match[1].strip(), match[2]))
            at = match.end()
        if at < len(line) or not entries:
            return None
    return tuple(label for label, _ in entries), [float(text.casefold().replace("ovf", "nan")) for _, text in entries]


class TextDecoder(Decoder):
    """The columns are fixed once several lines agree on them, which skips boot noise and banners.

    Ticks come from a time or counter column if there is one; else they count lines, damaged ones included.
    Lines have no checksum, so a damaged digit goes unnoticed.
    """

    def __init__(self, names: Sequence[str] = ()) -> None:
        super().__init__()
        self.names: list[str] = []
        """Of the columns of samples; empty where a column has none."""
        self.all_names = list(names)
        self.time_name: str | None = None
        self._given = list(names)
        self._headers: deque[list[str]] = deque(maxlen=8)
        self._trial: list[Fields] = []
        self._form: tuple[str, ...] | None = None
        self._time_column: int | None = None
        self._discarding = True  # the first line may be a fragment
        self._tick, self._step, self._last_time = -1.0, 1.0, 0.0
        self._doubtful: list[float] | None = None
        self._misses = self._missed_bytes = self._line_bytes = 0
        self._found: list[Sample] = []
        self._restarted = False

    def feed(self, data: bytes) -> list[Decoded]:
        *lines, rest = (bytes(self.held) + data).split(b"\n")
        for line in lines:
            if self._discarding or len(line) > LONGEST_LINE:
                self._note_header(line[-LONGEST_LINE:].decode("utf-8", "replace").strip() if self._tick < 0 else "")
                self._discarding = False
            elif line.strip():
                self._take(line)
        self._discarding |= len(rest) > LONGEST_LINE
        self.held = bytearray(b"" if len(rest) > LONGEST_LINE else rest)
        found, self._found = self._found, []
        return batches(found)

    def _note_header(self, text: str) -> None:
        cells = re.split(r"\s*[,;\t]\s*" if re.search("[,;\t]", text) else r"\s+", text.strip(",;"))
        names = [cell.rstrip(":") for cell in cells]
        if all(re.fullmatch(r"[^\W\d][\w ()\[\]/^°%-]*", name) for name in names):
            self._headers.append(names)

    def _take(self, line: bytes) -> None:
        text = line.decode("utf-8", "replace").strip()
        fields = parse_line(text)
        if self._form is not None and fields and fields[0] == self._form:
            self._accept(fields[1], len(line))
            return
        if self._form is not None:
            self.rejected += len(line)
            self._misses, self._missed_bytes = self._misses + 1, self._missed_bytes + len(line)
            if self._misses < _RELEARN_AFTER:
                return
            self._form, self._restarted = None, True
        if fields is None:
            self._note_header(text)
            return
        self._trial = [*self._trial, fields] if self._trial and self._trial[0][0] == fields[0] else [fields]
        if len(self._trial) == _AGREEING:
            self._fix_columns(len(line))

    def _fix_columns(self, line_bytes: int) -> None:
        form, rows = self._trial[0][0], np.array([values for _, values in self._trial])
        header = next((names for names in reversed(self._headers) if len(names) == len(form)), form)
        names = list(form if form[0] else header)
        if len(self._given) == len(names) or not any(names):
            names[: len(self._given)] = self._given[: len(names)]
        self.all_names = names
        steps = np.diff(np.where(np.isfinite(rows), rows, np.nan), axis=0)
        rises = (steps >= 0).all(axis=0) & (steps.sum(axis=0) > 0)
        even = rises[0] and np.ptp(steps[:, 0]) <= 0.25 * steps[:, 0].min() + 1e-9 + (steps[:, 0].min() >= 2)
        unnamed_time = not names[0] and even and (np.all(rows[:, 0] % 1 == 0) or np.ptp(steps[:, 0]) < 1e-6)
        timing = [c for c, name in enumerate(names) if name and rises[c] and is_time(name)]
        timing += [c for c, name in enumerate(names) if name and rises[c] and is_counter(name, rows[:, c])]
        self._time_column = next(iter(timing), 0 if unnamed_time else None) if len(names) > 1 else None
        self.time_name = None if self._time_column is None else names[self._time_column]
        self._sample_columns = [
            c for c in range(len(names)) if c != self._time_column and (c not in timing or len(timing) == len(names))
        ]
        self.names = [names[column] for column in self._sample_columns]
        if self._time_column is not None:
            self._step = median(step for step in steps[:, self._time_column] if step > 0)
            self._last_time = rows[0, self._time_column] - self._step
        self._form, self._trial, self._doubtful = form, [], None
        self._misses = self._missed_bytes = 0
        for row in rows.tolist():
            self._accept(row, line_bytes)

    def _accept(self, values: list[float], line_bytes: int) -> None:
        if self._time_column is None:
            missing = (
                max(self._misses, round(self._missed_bytes / max(1, self._line_bytes, line_bytes)))
                if self._misses
                else 0
            )
            self._emit(values, 1.0 + missing)
        else:
            self._accept_timed(values, self._time_column)
        self._misses, self._missed_bytes, self._line_bytes = 0, 0, line_bytes

    def _accept_timed(self, values: list[float], column: int) -> None:
        """A time that jumps is believed only if the next line follows on from it: one digit may be damaged."""
        doubtful, self._doubtful = self._doubtful, None
        if (
            doubtful
            and self._follows(values[column] - doubtful[column])
            and not self._follows(values[column] - self._last_time)
        ):
            jump = doubtful[column] - self._last_time
            wrapped = [jump + wrap for wrap in (2**8, 2**16, 2**32) if jump < 0 and wrap / 2 < self._last_time < wrap]
            jump = next((step for step in wrapped if 0 < step < 100 * self._step), jump)
            self._restarted |= not 0 <= jump < 1e4 * self._step
            self._last_time = doubtful[column]
            self._emit(doubtful, self._step if self._restarted else jump)
        step = values[column] - self._last_time
        if self._follows(step):
            self._last_time = values[column]
            self._emit(values, step)
        else:
            self._doubtful = values

    def _follows(self, step: float) -> bool:
        return 0 <= step <= 3.5 * self._step

    def _emit(self, values: list[float], step: float) -> None:
        self.lost += max(0, round(step / (1.0 if self._time_column is None else self._step)) - 1)
        self._tick += step
        self._found.append((self._tick, [values[column] for column in self._sample_columns], self._restarted))
        self._restarted = False
