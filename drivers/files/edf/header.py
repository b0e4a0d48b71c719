"""The header of an EDF or BDF file (Kemp et al., 1992): 256 bytes about the file, then 256 for each signal."""

import math
from dataclasses import dataclass
from typing import BinaryIO, NamedTuple

from acquire.xdf.stream_xml import HIGHEST_RATE_HZ, MOST_CHANNELS

_PART_BYTES = 256
_LARGEST_RECORD_BYTES = 256 * 2**20
_LARGEST_NUMBER = 1e100

# The fields that are read from the part about the file.
_RECORDING_ID = slice(88, 168)
_VARIANT = slice(192, 197)
_RECORD_COUNT = slice(236, 244)
_RECORD_DURATION = slice(244, 252)
_SIGNAL_COUNT = slice(252, 256)
_BDF_FIRST_BYTE = 0xFF


class _SignalFields(NamedTuple):
    """One signal's fields as they stand in the file, in the file's order."""

    label: bytes
    transducer: bytes
    unit: bytes
    physical_min: bytes
    physical_max: bytes
    digital_min: bytes
    digital_max: bytes
    filters: bytes
    samples_per_record: bytes


_FIELD_BYTES = (16, 80, 8, 8, 8, 8, 8, 80, 8)
"""The width of each of `_SignalFields`."""


class Calibration(NamedTuple):
    """physical = digital · gain + offset."""

    gain: float
    offset: float


@dataclass(frozen=True)
class Signal:
    """One signal. A record holds some samples of each signal, one signal after the other."""

    label: str
    transducer: str
    unit: str
    first_sample: int
    """Where its samples begin within a record."""
    samples_per_record: int
    calibration: Calibration | None
    """None if the header gives no valid ranges. The signal is then read in counts, and has no unit."""

    @property
    def is_annotations(self) -> bool:
        """Whether its samples are the text of annotations."""
        return self.label in ("EDF Annotations", "BDF Annotations")


@dataclass(frozen=True)
class Header:
    """What is needed to find, time and scale the samples."""

    size_bytes: int
    sample_bytes: int
    """2 in EDF, 3 in BDF."""
    declared_records: int
    """-1 while a file is being written."""
    record_s: float
    discontinuous: bool
    """There may be pauses between records, so each record states when it starts."""
    simulated: bool
    """Our export marked it as simulated."""
    signals: tuple[Signal, ...]

    @property
    def record_bytes(self) -> int:
        """The size of one record."""
        return self.sample_bytes * sum(signal.samples_per_record for signal in self.signals)


def read_header(file: BinaryIO) -> Header:
    """The header at the start of `file`. Raises ValueError with the reason, before allocating what it claims."""
    general = _read_exactly(file, _PART_BYTES)
    signal_count = int(_number(general[_SIGNAL_COUNT], "number of signals"))
    if not 0 < signal_count <= MOST_CHANNELS:
        raise ValueError(f"it declares {signal_count} signals, and the limit is {MOST_CHANNELS}")

    signals = []
    first_sample = 0
    for fields in _split_fields(_read_exactly(file, _PART_BYTES * signal_count), signal_count):
        signal = _parse_signal(fields, first_sample)
        signals.append(signal)
        first_sample += signal.samples_per_record

    header = Header(
        size_bytes=_PART_BYTES * (1 + signal_count),
        sample_bytes=3 if general[0] == _BDF_FIRST_BYTE else 2,
        declared_records=int(_number(general[_RECORD_COUNT], "number of records")),
        record_s=_number(general[_RECORD_DURATION], "record duration"),
        discontinuous=general[_VARIANT] in (b"EDF+D", b"BDF+D"),
        simulated=b"simulated" in general[_RECORDING_ID],
        signals=tuple(signals),
    )
    _check_limits(header)
    return header


def _read_exactly(file: BinaryIO, size: int) -> bytes:
    content = file.read(size)
    if len(content) < size:
        raise ValueError("it ends within the header")
    return content


def _split_fields(content: bytes, signal_count: int) -> list[_SignalFields]:
    """Each signal's fields. The file holds all the labels, then all the transducers, and so on."""
    by_signal: list[list[bytes]] = [[] for _ in range(signal_count)]
    position = 0
    for width in _FIELD_BYTES:
        for fields in by_signal:
            fields.append(content[position : position + width])
            position += width
    return [_SignalFields(*fields) for fields in by_signal]


def _parse_signal(fields: _SignalFields, first_sample: int) -> Signal:
    label = _text(fields.label)
    samples_per_record = int(_number(fields.samples_per_record, f'number of samples for "{label}"'))
    if samples_per_record < 0:
        raise ValueError(f'it declares {samples_per_record} samples for "{label}"')
    calibration = _calibration(fields)
    unit = "" if calibration is None else _text(fields.unit)
    return Signal(label, _text(fields.transducer), unit, first_sample, samples_per_record, calibration)


def _calibration(fields: _SignalFields) -> Calibration | None:
    """What maps the digital range onto the physical one. None if either is unreadable or empty."""
    try:
        physical_min = _number(fields.physical_min, "physical minimum")
        physical_max = _number(fields.physical_max, "physical maximum")
        digital_min = _number(fields.digital_min, "digital minimum")
        digital_max = _number(fields.digital_max, "digital maximum")
        gain = (physical_max - physical_min) / (digital_max - digital_min)
    except (ValueError, ZeroDivisionError):
        return None
    if gain == 0:
        return None
    return Calibration(gain, offset=physical_max - gain * digital_max)


def _check_limits(header: Header) -> None:
    if not 0 < header.record_bytes <= _LARGEST_RECORD_BYTES:
        raise ValueError(
            f"it declares records of {header.record_bytes} bytes, and the limit is {_LARGEST_RECORD_BYTES}"
        )
    most_samples = max((signal.samples_per_record for signal in header.signals if not signal.is_annotations), default=0)
    if most_samples and most_samples > HIGHEST_RATE_HZ * header.record_s:
        raise ValueError(
            f"it declares {most_samples} samples in {header.record_s:g} s; the limit is {HIGHEST_RATE_HZ:g} Hz"
        )


def _text(field: bytes) -> str:
    """A field without its padding. It should be ASCII, but µ is often written in UTF-8 or Latin-1."""
    try:
        text = field.decode("utf-8")
    except UnicodeDecodeError:
        text = field.decode("latin-1")
    return text.strip(" \0")


def _number(field: bytes, what: str) -> float:
    """A field's number, which may have a decimal comma. `what` names the field in the ValueError."""
    try:
        value = float(_text(field).replace(",", "."))
    except ValueError:
        value = math.nan
    if not abs(value) < _LARGEST_NUMBER:
        raise ValueError(f"its {what} reads {_text(field)!r}, which is no number")
    return value
