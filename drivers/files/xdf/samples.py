"""The content of XDF's Samples chunks: a count, and then each sample as its stamp's size (0 or 8), stamp and values."""

import struct
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

import numpy as np

from acquire.xdf.encoder import sample_type
from drivers.files.xdf.chunks import (
    LARGEST_TIME_S,
    LONGEST_VARINT_BYTES,
    ChunkPlace,
    integers_at,
    read_between,
    read_varint,
)

_BATCH_BYTES = 4 * 2**20
_STAMP = struct.Struct("<d")
_STAMP_SIZES = (0, _STAMP.size)


class _Parsed(NamedTuple):
    """The whole samples at the start of some bytes."""

    stamps: np.ndarray  # (samples,)
    values: np.ndarray  # (samples, channels)
    used_bytes: int


class JoinedSamples(NamedTuple):
    """The samples of several chunks."""

    stamps: np.ndarray  # (samples,)
    values: np.ndarray  # (samples, channels)
    counts: np.ndarray
    """(chunks,): how many came from each chunk."""


class SampleReader:
    """Reads one stream's Samples chunks. They must come in order: a sample without a stamp follows the one before."""

    def __init__(self, dtype: str, channel_count: int, rate_hz: float) -> None:
        self._channel_count = channel_count
        self._stamped_type = None if dtype == "string" else sample_type(dtype, channel_count)
        self._period_s = 1 / rate_hz if rate_hz else 0.0
        self.last_stamp = 0.0
        self.missing = 0
        """Samples that were announced but could not be read."""

    def read(self, file: BinaryIO, place: ChunkPlace) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """The chunk's whole samples in batches of up to 4 MB: stamps (samples,), and values (samples, channels)."""
        count_field = read_between(file, place.start, min(place.stop, place.start + LONGEST_VARINT_BYTES))
        try:
            wanted, used_bytes = read_varint(count_field, 0)
        except (IndexError, ValueError):
            return
        position = place.start + used_bytes
        while wanted and position < place.stop:
            data = read_between(file, position, min(place.stop, position + _BATCH_BYTES))
            if self._stamped_type is None:
                stamps, values, used_bytes = self._parse_strings(data, wanted)
            else:
                stamps, values, used_bytes = self._parse_numbers(data, wanted, self._stamped_type)
            if not len(stamps):
                break
            position += used_bytes
            wanted -= len(stamps)

            is_sound = np.abs(stamps) < LARGEST_TIME_S
            if not is_sound.all():
                self.missing += int((~is_sound).sum())
                stamps = stamps[is_sound]
                values = values[is_sound]
            if len(stamps):
                self.last_stamp = float(stamps[-1])
                yield stamps, values
        self.missing += wanted

    def read_at_once(self, file: BinaryIO, starts: np.ndarray, stops: np.ndarray) -> JoinedSamples | None:
        """The samples of many small chunks that lie near each other, by the ends of their contents, each (chunks,).

        None unless all are whole and have a sound stamp for each sample, as our recorder writes them.
        """
        first, last = int(starts[0]), int(stops[-1])
        if self._stamped_type is None or last - first > _BATCH_BYTES or (stops - starts).min() <= LONGEST_VARINT_BYTES:
            return None
        data = read_between(file, first, last)
        octets = np.frombuffer(data, np.uint8)
        heads = starts - first
        widths = octets[heads].astype(int)
        counts = np.where(widths == 1, octets[heads + 1], integers_at(octets, heads + 1, 4))
        heads += 1 + widths
        if not np.isin(widths, (1, 4)).all() or (counts * self._stamped_type.itemsize != stops - first - heads).any():
            return None
        contents = [data[head:stop] for head, stop in zip(heads.tolist(), (stops - first).tolist(), strict=True)]
        rows = np.frombuffer(b"".join(contents), self._stamped_type)
        stamps = rows["stamp"].copy()
        if not ((rows["flag"] == _STAMP.size).all() and (np.abs(stamps) < LARGEST_TIME_S).all()):
            return None
        self.last_stamp = float(stamps[-1])
        return JoinedSamples(stamps, rows["values"], counts)

    def _parse_numbers(self, data: bytes, wanted: int, stamped_type: np.dtype) -> _Parsed:
        """Up to `wanted` numeric samples: at once if all have a stamp, and else one by one."""
        rows = np.frombuffer(data, stamped_type, min(wanted, len(data) // stamped_type.itemsize))
        if len(rows) and (rows["flag"] == _STAMP.size).all():
            return _Parsed(rows["stamp"].copy(), rows["values"], rows.nbytes)

        values_type = stamped_type["values"]
        values_bytes = values_type.itemsize
        stamps: list[float] = []
        raw_values = []
        stamp = self.last_stamp
        position = 0
        while len(stamps) < wanted and position < len(data):
            stamp_bytes = data[position]
            stop = position + 1 + stamp_bytes + values_bytes
            if stamp_bytes not in _STAMP_SIZES or stop > len(data):
                break
            if stamp_bytes:
                (stamp,) = _STAMP.unpack_from(data, position + 1)
            else:
                stamp += self._period_s
            stamps.append(stamp)
            raw_values.append(data[stop - values_bytes : stop])
            position = stop
        return _Parsed(np.array(stamps), np.frombuffer(b"".join(raw_values), values_type), position)

    def _parse_strings(self, data: bytes, wanted: int) -> _Parsed:
        """Up to `wanted` samples of text, as far as the data are whole."""
        stamps: list[float] = []
        rows = []
        stamp = self.last_stamp
        position = 0
        while len(stamps) < wanted and position < len(data) and data[position] in _STAMP_SIZES:
            stamp_bytes = data[position]
            try:
                texts, stop = _read_texts(data, position + 1 + stamp_bytes, self._channel_count)
            except (IndexError, ValueError):
                break
            if stamp_bytes:
                (stamp,) = _STAMP.unpack_from(data, position + 1)
            else:
                stamp += self._period_s
            stamps.append(stamp)
            rows.append(texts)
            position = stop
        return _Parsed(np.array(stamps), np.array(rows, dtype=object), position)


def _read_texts(data: bytes, position: int, count: int) -> tuple[list[str], int]:
    """`count` texts, each led by its length, and the position after them. Raises as `read_varint` does."""
    texts = []
    for _ in range(count):
        length, start = read_varint(data, position)
        position = start + length
        if position > len(data):
            raise IndexError
        texts.append(data[start:position].decode("utf-8", "replace"))
    return texts, position
