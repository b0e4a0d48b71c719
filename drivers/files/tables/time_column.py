"""Which column of a table is its time, and in what unit. A rate is never guessed silently."""

import re
from dataclasses import dataclass

import numpy as np

from acquire.channels.labels import kind_of, split_unit, words
from acquire.errors import TremorscopeError
from drivers.files.matrix import mean_step
from drivers.files.read_options import ReadOptions

TIME_UNITS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}
_SPELLINGS = {
    1.0: "s sec secs second seconds",
    1e-3: "ms msec millis millisecond milliseconds",
    1e-6: "us usec micros microsecond microseconds",
    1e-9: "ns nsec nanos nanosecond nanoseconds",
    60.0: "min minutes",
}
_UNIT_OF = {word: factor for factor, spellings in _SPELLINGS.items() for word in spellings.split()}
_TIME_WORDS = {
    "time",
    "times",
    "timestamp",
    "timestamps",
    "stamp",
    "datetime",
    "elapsed",
    "epoch",
    "zeit",
    "temps",
    "tiempo",
    "tempo",
}
_COUNTER_WORDS = {
    "index",
    "idx",
    "counter",
    "count",
    "nseq",
    "seq",
    "sequence",
    "sample",
    "samples",
    "frame",
    "packet",
    "row",
    "id",
    "n",
    "no",
    "nr",
    "num",
    "number",
    "unnamed",
}
_PLAUSIBLE_HZ = (12.0, 12000.0)
"""A factor of 1000 wide, so exactly one of the units puts a rate in it."""
_RATE_LINE = re.compile(
    r"(?:sampl\w*[ _]?(?:rate|freq\w*)|\bfs\b|\bs?rate\b)[^\w]*(?:hz[^\w]*)?(\d+(?:[.,]\d+)?)\s*(k?)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Timing:
    column: int | None = None
    unit_s: float = 1.0
    rate_hz: float | None = None
    warning: str | None = None


def _words(label: str) -> list[str]:
    return words(label.replace("µ", "u").replace("μ", "u"))


def is_time(label: str) -> bool:
    present = _words(label)
    if _TIME_WORDS.intersection(present):
        return kind_of(label) in (None, "other") or present[-1] in _UNIT_OF or "series" in present
    rest = [word for word in present if word not in _UNIT_OF]
    in_time_unit = len(rest) < len(present) and split_unit(label)[0].casefold() != "ms"
    return rest in (["t"], ["ts"], ["date"]) or (in_time_unit and rest in ([], ["x"])) or present == ["ms"]


def is_counter(label: str, values: np.ndarray) -> bool:
    """Whether a column only numbers the rows, wrapping around or not."""
    steps = np.diff(values[np.isfinite(values)])
    present = [word for word in _words(label) if not word.isdigit()]
    counts = len(steps) > 2 and np.mean(steps == 1) > 0.9
    return bool(counts and kind_of(label) in (None, "other")) or (
        bool(present) and set(present) <= _COUNTER_WORDS and bool(np.all(steps % 1 == 0))
    )


def stated_rate(lines: list[str]) -> float | None:
    """The rate that a line above the table states, such as `Sample Rate = 250 Hz`."""
    for line in lines:
        if match := _RATE_LINE.search(line):
            return float(match[1].replace(",", ".")) * (1000 if match[2] else 1) or None
    return None


def find_timing(
    name: str,
    labels: list[str],
    early: np.ndarray,
    clock_columns: set[int],
    stated_hz: float | None,
    options: ReadOptions,
) -> Timing:
    """`early` holds the first rows. A table without names has `labels` that are empty."""
    columns = [c for c, label in enumerate(labels) if c in clock_columns or is_time(label) or (c == 0 and not label)]
    steps = {}
    for column in columns:
        times = early[np.abs(early[:, column]) < 1e30, column]
        unnamed = not labels[column] and column not in clock_columns
        if len(times) > 1 and not (unnamed and (is_counter("", times) or np.any(np.diff(times) < 0))):
            steps[column] = mean_step(times), len(np.unique(times)), abs(float(times[0]))
    units = {
        c: 1.0
        if c in clock_columns
        else next((_UNIT_OF[w] for w in reversed(_words(labels[c])) if w in _UNIT_OF), None)
        for c in steps
    }
    usable = [column for column in steps if steps[column][0] > 0]
    rate_hz = options.rate_hz or stated_hz
    if not usable:
        if rate_hz is None:
            what = "times that do not rise" if any(labels[c] for c in columns) and len(early) > 1 else "no time column"
            raise TremorscopeError(f"{name} has {what}, so its sampling rate is unknown. Pass it with --rate HZ.")
        return Timing(rate_hz=rate_hz)
    column = max(usable, key=lambda c: (steps[c][1], units[c] is not None, -c))
    step, _, first = steps[column]
    unit_s = TIME_UNITS[options.time_unit] if options.time_unit and column not in clock_columns else units[column]
    if rate_hz:
        agreeing = [u for u in ([unit_s] if unit_s else TIME_UNITS.values()) if abs(rate_hz * step * u - 1) < 0.02]
        if agreeing:
            return Timing(column, agreeing[0])
        if options.rate_hz or not unit_s:
            return Timing(rate_hz=rate_hz, warning=f"The times in {name} do not fit {rate_hz:g} Hz, and were ignored.")
    if unit_s:
        return Timing(column, unit_s)
    return _infer_unit(name, labels[column] or "its first column", column, step, first)


def _infer_unit(name: str, label: str, column: int, step: float, first: float) -> Timing:
    plausible = [u for u, factor in TIME_UNITS.items() if _PLAUSIBLE_HZ[0] < 1 / (step * factor) <= _PLAUSIBLE_HZ[1]]
    epochs = [unit for unit, factor in TIME_UNITS.items() if 9e8 < first * factor < 4e9]
    if plausible == ["s"] or (plausible and plausible == epochs):
        return Timing(column, TIME_UNITS[plausible[0]])
    if not plausible or abs(step - 1) < 1e-6 or step < 0.2:
        raise TremorscopeError(
            f'The time in {name} ("{label}") has no unit and rises by {step:.6g} a row, which leaves the rate open. '
            f"Pass --rate HZ, or --time-unit with one of {', '.join(TIME_UNITS)}."
        )
    unit = plausible[0]
    return Timing(
        column,
        TIME_UNITS[unit],
        warning=f'The time in {name} ("{label}") has no unit. It was read as {unit}, the only one that gives a usable '
        f"rate ({1 / (step * TIME_UNITS[unit]):.5g} Hz). If that is wrong, pass --time-unit or --rate.",
    )
