"""The bytes of EDF+ and BDF+ (Kemp and Olivan, 2003), a few records at a time. edfio writes only whole files."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from acquire.errors import TremorscopeError
from acquire.events import Marker

_FIELD_BYTES = 256
"""Of the file's own header, and of each signal's."""
_TIME_DECIMALS = 7


class Signal(NamedTuple):
    """One channel's header. Its texts are ASCII, and fit their fields."""

    label: str
    transducer: str
    unit: str
    limits: tuple[float, float]
    """The values of the lowest and the highest level, from `physical_limits`."""
    samples_per_record: int


def physical_limits(lowest: float, highest: float) -> tuple[float, float]:
    """The two, rounded outwards to what the header can hold. Raises `ValueError` if it cannot."""
    import edfio

    signal = edfio.EdfSignal(np.array([lowest, highest]), 1, physical_range=(lowest, highest))
    return signal.physical_min, signal.physical_max


class Encoder:
    """For a file of so many records. `sample_bytes` is 2 for EDF and 3 for BDF."""

    def __init__(
        self,
        signals: Sequence[Signal],
        markers: Sequence[Marker],
        record_s: float,
        record_count: int,
        sample_bytes: int,
    ) -> None:
        self._signals = signals
        self._record_s = record_s
        self._record_count = record_count
        self._sample_bytes = sample_bytes
        self._highest_level = 2 ** (8 * sample_bytes - 1) - 1
        self._lowest_level = -self._highest_level - 1
        self._annotations: defaultdict[int, bytes] = defaultdict(bytes)
        """By the record in which they begin."""
        for marker in sorted(markers, key=lambda each: each.stamp):
            record = min(max(0, math.floor(marker.stamp / record_s)), record_count - 1)
            self._annotations[record] += _annotation(marker.stamp, marker.duration_s, marker.text)
        longest_time = len(_annotation(math.ceil(record_count * record_s), None, "")) + 1 + _TIME_DECIMALS
        longest = longest_time + max(map(len, self._annotations.values()), default=0)
        self._annotation_samples = math.ceil(longest / sample_bytes)

    def header(self, *, simulated: bool) -> bytes:
        """It names no patient and no date."""
        name = "EDF" if self._sample_bytes == 2 else "BDF"
        levels = (self._lowest_level, self._highest_level)
        signals = [*self._signals, Signal(f"{name} Annotations", "", "", (-32768, 32767), self._annotation_samples)]
        own = [
            ("0" if name == "EDF" else "\xffBIOSEMI", 8),
            ("X X X X", 80),
            ("Startdate X X X X" + " simulated" * simulated, 80),
            ("01.01.85", 8),
            ("00.00.00", 8),
            (_FIELD_BYTES * (1 + len(signals)), 8),
            (f"{name}+C", 44),
            (self._record_count, 8),
            (_number(self._record_s), 8),
            (len(signals), 4),
        ]
        of_signals = [
            (
                each.label,
                each.transducer,
                each.unit,
                *map(_number, each.limits),
                *levels,
                "",
                each.samples_per_record,
                "",
            )
            for each in signals
        ]
        # Each field comes for all signals before the next field does.
        widths = (16, 80, 8, 8, 8, 8, 8, 80, 8, 32)
        fields = own + [(values[index], width) for index, width in enumerate(widths) for values in of_signals]
        if too_long := [value for value, width in fields if len(str(value)) > width]:
            raise TremorscopeError(f"{too_long[0]} does not fit into the header of {name}. Use XDF or CSV.")
        return "".join(str(value).ljust(width) for value, width in fields).encode("latin-1")

    def records(self, first: int, columns: Sequence[np.ndarray]) -> bytes:
        """The records from the index `first` on, from each signal's (samples,) of as many whole records."""
        parts = [self._levels(signal, samples) for signal, samples in zip(self._signals, columns, strict=True)]
        count = len(parts[0])
        room = self._annotation_samples * self._sample_bytes
        texts = [
            (_annotation(index * self._record_s, None, "") + self._annotations.get(index, b"")).ljust(room, b"\0")
            for index in range(first, first + count)
        ]
        parts.append(np.frombuffer(b"".join(texts), np.uint8).reshape(count, room))
        return np.hstack(parts).tobytes()

    def _levels(self, signal: Signal, samples: np.ndarray) -> np.ndarray:
        """(records, bytes): the samples as little-endian integers."""
        lowest, highest = signal.limits
        shares = np.clip((samples - lowest) / (highest - lowest), 0, 1)
        levels = np.rint(self._lowest_level + shares * (self._highest_level - self._lowest_level)).astype("<i4")
        low_bytes = levels.view(np.uint8).reshape(-1, 4)[:, : self._sample_bytes]
        return low_bytes.reshape(-1, signal.samples_per_record * self._sample_bytes)


def _number(value: float) -> str:
    """In the fewest characters that give it exactly."""
    return min(np.format_float_positional(float(value), trim="-"), repr(float(value)), key=len)


def _annotation(onset_s: float, duration_s: float | None, text: str) -> bytes:
    """One time-stamped annotation list. With no text, it gives the time of its record."""
    timing = np.format_float_positional(float(onset_s), _TIME_DECIMALS, trim="-", sign=True)
    if duration_s is not None:
        timing += "\x15" + np.format_float_positional(float(duration_s), _TIME_DECIMALS, trim="-")
    return f"{timing}\x14{text}\x14\0".encode()
