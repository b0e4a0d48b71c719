"""XDF files, whole or cut at any byte, read in pieces so that memory does not grow with the file."""

import json
import math
import struct
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import BinaryIO
from xml.etree import ElementTree

import numpy as np

from acquire.errors import TremorscopeError
from acquire.events import Chunk, Stream
from acquire.recordings.base import Recording
from acquire.timing.sample_clock import RESET_S
from acquire.xdf.encoder import FORMAT_VERSION, MAGIC, Tag
from acquire.xdf.stream_xml import parse_stream, parse_xml
from drivers.files.xdf.chunks import LONGEST_HEADER, Place, SampleReader, places, read_at
from drivers.files.xdf.clock_offsets import OffsetModel

_LONGEST_PIECE = 4096
_MOST_REPORTS = 10


@dataclass
class Declared:
    """A stream as its header declares it, with the rest of what the file says about it."""

    stream: Stream
    width: int
    offsets: array = field(default_factory=lambda: array("d"))
    has_footer: bool = False

    def reader(self) -> SampleReader:
        return SampleReader(self.stream.dtype, self.width, self.stream.rate_hz)


@dataclass
class Contents:
    """Everything in a file but the samples."""

    streams: dict[int, Declared] = field(default_factory=dict)
    ours: ElementTree.Element | None = None
    """Our element of the file header, if we wrote the file."""
    problems: list[str] = field(default_factory=list)

    @property
    def in_arrival_order(self) -> bool:
        return self.ours is not None and self.ours.findtext("order") == "arrival"

    def report(self, text: str) -> None:
        if len(self.problems) < _MOST_REPORTS:
            self.problems.append(text)

    def take(self, file: BinaryIO, place: Place) -> None:
        declared = self.streams.get(place.key)
        if place.cut and place.tag != Tag.SAMPLES:
            self.report("It is cut short within a chunk that holds no samples.")
        elif place.tag == Tag.CLOCK_OFFSET and declared and place.stop - place.start == 16:
            declared.offsets.extend((place.start, *struct.unpack("<dd", read_at(file, place.start, place.stop))))
        elif place.tag == Tag.STREAM_FOOTER and declared:
            declared.has_footer = True
        elif place.tag == Tag.FILE_HEADER or (place.tag == Tag.STREAM_HEADER and not declared):
            try:
                if place.stop - place.start > LONGEST_HEADER:
                    raise ValueError(f"it has {place.stop - place.start} bytes, and the limit is {LONGEST_HEADER}")
                info = parse_xml(read_at(file, place.start, place.stop))
                if place.tag == Tag.FILE_HEADER:
                    self.ours = info.find("tremorscope")
                else:
                    self.streams[place.key] = Declared(*parse_stream(info))
            except ValueError as error:
                self.report(f"A header was skipped, and its stream with it: {error}.")


def read_contents(path: Path) -> Contents:
    contents = Contents()
    with path.open("rb") as file:
        if file.read(len(MAGIC)) != MAGIC:
            raise TremorscopeError(f'{path} is not an XDF file: it does not begin with "XDF:".')
        for place in places(file, contents.report):
            contents.take(file, place)
    if not contents.streams:
        raise TremorscopeError(" ".join([f"{path} holds no stream.", *contents.problems]))
    version = contents.ours.findtext("format") if contents.ours is not None else None
    if version not in (None, str(FORMAT_VERSION)):
        raise TremorscopeError(f"{path} has format version {version}, from a later tremorscope. Upgrade to open it.")
    return contents


class XdfRecording(Recording):
    def __init__(self, path: Path, contents: Contents) -> None:
        super().__init__(path.name, tuple(declared.stream for declared in contents.streams.values()))
        self._path, self._declared = path, contents.streams
        self._models = {key: OffsetModel(np.reshape(d.offsets, (-1, 3))) for key, d in contents.streams.items()}
        self.about = {} if contents.ours is None else {child.tag: child.text or "" for child in contents.ours}
        self.simulated = self.about.get("simulated") == "true"
        try:
            self.settings = dict(json.loads(self.about.get("settings") or "{}"))
        except (ValueError, TypeError, RecursionError):
            self.warnings.append(f"The settings stored in {path.name} are damaged, and were ignored.")
        self.sample_counts = dict.fromkeys(self.streams, 0)
        first_s, last_s = math.inf, -math.inf
        readers = {key: declared.reader() for key, declared in self._declared.items()}
        for chunk in self._read(readers):
            stream = chunk.stream
            self.sample_counts[stream] += len(chunk.stamps)
            if stream.channels:
                first_s = min(first_s, chunk.start_s)
                last_s = max(last_s, chunk.stop_s + (1 / stream.rate_hz if stream.rate_hz else 0.0))
            else:
                self.markers += chunk.markers()
        self.origin_s = first_s if first_s < math.inf else min((m.start_s for m in self.markers), default=0.0)
        self.clock_start_s, self.duration_s = self.origin_s, max(0.0, last_s - self.origin_s)
        self.warnings += [f"{path.name}: {text}" for text in contents.problems]
        for key, reader in readers.items():
            if reader.missing:
                name = self._declared[key].stream.name
                self.warnings.append(
                    f'{path.name} is cut short or damaged: {reader.missing} samples of "{name}" are lost.'
                )
        if not all(declared.has_footer for declared in self._declared.values()):
            self.warnings.append(
                f"{path.name} was not closed properly. It holds {self.duration_s:.1f} s; anything later is lost."
            )

    def tracks(self, start_s: float) -> dict[Stream, Iterator[Chunk]]:
        return {d.stream: self._read({key: d.reader()}) for key, d in self._declared.items() if d.stream.channels}

    def _read(self, readers: dict[int, SampleReader]) -> Iterator[Chunk]:
        with self._path.open("rb") as file:
            for place in places(file):
                if place.tag == Tag.SAMPLES and place.key in readers:
                    for stamps, values in readers[place.key].read(file, place):
                        yield from self._chunks(place, stamps, values)

    def _chunks(self, place: Place, stamps: np.ndarray, values: np.ndarray) -> Iterator[Chunk]:
        """Cut where the clock may have been reset, and often enough for its drift not to matter."""
        stream, model = self._declared[place.key].stream, self._models[place.key]
        step = max(1, min(_LONGEST_PIECE, round(stream.rate_hz)))
        cuts = {
            *range(0, len(stamps), step),
            *(np.flatnonzero(np.abs(np.diff(stamps)) > RESET_S) + 1),
            len(stamps),
        }
        edges = sorted(cuts)
        for start, stop in pairwise(edges):
            offset_s = model.at(place.start, float(stamps[(start + stop) // 2]))
            yield Chunk(stream, stamps[start:stop], values[start:stop], offset_s)
