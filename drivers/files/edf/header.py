"""The header of an EDF or BDF file."""

import math
from dataclasses import dataclass
from typing import BinaryIO

from acquire.xdf.stream_xml import HIGHEST_RATE_HZ, MOST_CHANNELS

LARGEST_RECORD = 256 * 2**20
_FIELDS = {
    "label": 16,
    "transducer": 80,
    "unit": 8,
    "low": 8,
    "high": 8,
    "digital_low": 8,
    "digital_high": 8,
    "filters": 80,
    "count": 8,
}


@dataclass(frozen=True)
class Signal:
    """`count` samples in each record, from sample `first` of it on; physical = digital · gain + offset."""

    label: str
    transducer: str
    unit: str
    first: int
    count: int
    gain: float
    offset: float
    calibrated: bool

    @property
    def is_annotations(self) -> bool:
        return self.label in ("EDF Annotations", "BDF Annotations")


@dataclass(frozen=True)
class Header:
    size: int
    sample_bytes: int
    records: int
    """As declared; -1 while a file is being written."""
    record_s: float
    discontinuous: bool
    simulated: bool
    signals: tuple[Signal, ...]

    @property
    def record_bytes(self) -> int:
        return self.sample_bytes * sum(signal.count for signal in self.signals)


def _text(raw: bytes) -> str:
    try:
        return raw.decode("utf-8").strip(" \0")
    except UnicodeDecodeError:
        return raw.decode("latin-1").strip(" \0")


def _number(raw: bytes, what: str) -> float:
    try:
        value = float(_text(raw).replace(",", "."))
    except ValueError:
        value = math.nan
    if not abs(value) < 1e100:
        raise ValueError(f"its {what} reads {_text(raw)!r}, which is no number")
    return value


def read_header(file: BinaryIO) -> Header:
    """Raises ValueError with the reason, before allocating anything that the header claims."""
    fixed = file.read(256)
    if len(fixed) < 256:
        raise ValueError("it ends within the header")
    count = int(_number(fixed[252:256], "number of signals"))
    if not 0 < count <= MOST_CHANNELS:
        raise ValueError(f"it declares {count} signals, and the limit is {MOST_CHANNELS}")
    table = file.read(256 * count)
    if len(table) < 256 * count:
        raise ValueError("it ends within the header")
    fields, at = {}, 0
    for name, width in _FIELDS.items():
        fields[name] = [table[at + index * width : at + (index + 1) * width] for index in range(count)]
        at += width * count
    signals: list[Signal] = []
    for index in range(count):
        first = signals[-1].first + signals[-1].count if signals else 0
        signals.append(_signal({name: values[index] for name, values in fields.items()}, first))
    header = Header(
        size=256 * (count + 1),
        sample_bytes=3 if fixed[0] == 0xFF else 2,
        records=int(_number(fixed[236:244], "number of records")),
        record_s=_number(fixed[244:252], "record duration"),
        discontinuous=fixed[192:197] in (b"EDF+D", b"BDF+D"),
        simulated=b"simulated" in fixed[88:168],
        signals=tuple(signals),
    )
    if not 0 < header.record_bytes <= LARGEST_RECORD:
        raise ValueError(f"it declares records of {header.record_bytes} bytes, and the limit is {LARGEST_RECORD}")
    fastest = max((signal.count for signal in signals if not signal.is_annotations), default=0)
    if fastest and not fastest <= HIGHEST_RATE_HZ * header.record_s:
        raise ValueError(f"it declares {fastest} samples in {header.record_s:g} s; the limit is {HIGHEST_RATE_HZ:g} Hz")
    return header


def _signal(raw: dict[str, bytes], first: int) -> Signal:
    label = _text(raw["label"])
    count = int(_number(raw["count"], f'number of samples for "{label}"'))
    if count < 0:
        raise ValueError(f'it declares {count} samples for "{label}"')
    try:
        low, high, digital_low, digital_high = (
            _number(raw[k], k) for k in ("low", "high", "digital_low", "digital_high")
        )
        gain = (high - low) / (digital_high - digital_low)
    except (ValueError, ZeroDivisionError):
        gain = 0.0
    if not gain:
        return Signal(label, _text(raw["transducer"]), "", first, count, 1.0, 0.0, calibrated=False)
    return Signal(
        label,
        _text(raw["transducer"]),
        _text(raw["unit"]),
        first,
        count,
        gain,
        high - gain * digital_high,
        True,
    )
