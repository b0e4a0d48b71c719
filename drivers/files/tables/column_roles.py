"""Tells the columns that hold times or row numbers from those that hold samples."""

import numpy as np

from acquire.channels.labels import kind_of, split_unit, words

_SECONDS_PER_UNIT = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0),
    **dict.fromkeys(("ms", "msec", "millis", "millisecond", "milliseconds"), 1e-3),
    **dict.fromkeys(("us", "usec", "micros", "microsecond", "microseconds"), 1e-6),
    **dict.fromkeys(("ns", "nsec", "nanos", "nanosecond", "nanoseconds"), 1e-9),
    "decimilliseconds": 1e-4,
    **dict.fromkeys(("min", "minutes"), 60.0),
}
_TIME_WORDS = {
    "time", "times", "timestamp", "timestamps", "stamp", "datetime", "elapsed", "epoch",
    "zeit", "temps", "tiempo", "tempo",
}  # fmt: skip
_COUNTER_WORDS = {
    "index", "idx", "counter", "count", "nseq", "seq", "sequence", "sample", "samples",
    "frame", "packet", "row", "id", "n", "no", "nr", "num", "number", "unnamed",
}  # fmt: skip
_MARKER_WORDS = {
    "marker", "markers", "event", "events", "annotation", "annotations",
    "note", "notes", "comment", "comments", "condition", "label",
}  # fmt: skip
_COUNTING_SHARE = 0.9
"""A counter rises by 1 in more than this share of its steps. The others are wraps and lost rows."""


def is_time(label: str) -> bool:
    """Whether the label is that of a time column, such as `Timestamp`, `t (ms)`, `X[s]` or `millis`."""
    label_words = _words(label)
    if _TIME_WORDS.intersection(label_words):
        # `EMG time` may hold samples, but `EMG time (s)` and Delsys's `EMG 1 Time Series` hold times.
        return not _names_sensor(label) or label_words[-1] in _SECONDS_PER_UNIT or "series" in label_words
    if label_words == ["ms"]:
        return True

    other_words = [word for word in label_words if word not in _SECONDS_PER_UNIT]
    if other_words in (["t"], ["ts"], ["date"]):
        return True
    name, _ = split_unit(label)
    if name.casefold() == "ms":  # before a unit, it is the name of a measure
        return False
    has_time_unit = len(other_words) < len(label_words)
    return has_time_unit and other_words in ([], ["x"])


def time_unit_s(label: str) -> float | None:
    """The unit of time that the label names last, in seconds."""
    for word in reversed(_words(label)):
        if word in _SECONDS_PER_UNIT:
            return _SECONDS_PER_UNIT[word]
    return None


def is_counter(label: str, values: np.ndarray) -> bool:
    """Whether a column only numbers the rows, wrapping around or not. `values` are its first ones, (rows,)."""
    steps = np.diff(values[np.isfinite(values)])
    counts_up = len(steps) > 2 and np.mean(steps == 1) > _COUNTING_SHARE
    if counts_up and not _names_sensor(label):
        return True
    return is_named_as_counter(label) and bool(np.all(steps % 1 == 0))


def is_named_as_counter(label: str) -> bool:
    """Whether the label says nothing but that its column counts, as `Sample index` does."""
    label_words = {word for word in _words(label) if not word.isdigit()}
    return bool(label_words) and label_words <= _COUNTER_WORDS


def is_named_as_marker(label: str) -> bool:
    """Whether the label is like `marker` or `event`."""
    return bool(_MARKER_WORDS.intersection(words(label)))


def _names_sensor(label: str) -> bool:
    return kind_of(label) not in (None, "other")


def _words(label: str) -> list[str]:
    """The label's words, with the micro sign and the Greek mu spelt as u."""
    return words(label.replace("µ", "u").replace("μ", "u"))
