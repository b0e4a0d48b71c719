"""EDF, EDF+ and BDF, a few records at a time.

edfio, which writes our files, maps a whole EDF file into memory and loads a whole BDF file, and it does not
place the records of a discontinuous one. Hence this reader; the tests hold it against edfio.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from acquire.channels.labels import describe, kind_of
from acquire.channels.units import tidy_unit
from acquire.errors import TremorscopeError
from acquire.events import KINDS, Channel, Chunk, Marker, Stream
from acquire.recordings.base import GAP, MARKERS, Recording
from drivers.files.edf.header import Signal, read_header

_OUR_TRANSDUCER = re.compile(rf"({'|'.join(KINDS)})/(left|right|)/(.+)")
"""Our exports keep kind, side and the full name here, since a label has 16 characters."""
_GAP = re.compile(GAP + r"(?: in signals (\d{1,5})-(\d{1,5}))?")
_BATCH_BYTES = 2**20
_ANNOTATION = re.compile(rb"([+-]\d{1,12}(?:\.\d*)?)(?:\x15(\d{1,12}(?:\.\d*)?))?\x14([^\x00]*)")


class EdfRecording(Recording):
    """Signals of one rate make one stream."""

    def __init__(self, path: Path) -> None:
        super().__init__(path.name)
        self._path = path
        try:
            with path.open("rb") as file:
                self._header = header = read_header(file)
        except ValueError as error:
            raise TremorscopeError(f"{path} cannot be read as EDF or BDF: {error}.") from None
        self.simulated = header.simulated
        present = (path.stat().st_size - header.size) // header.record_bytes
        self._records = min(present, header.records) if header.records > 0 else present
        if present < header.records:
            self.warnings.append(f"{path.name} is cut short: it holds {present} of {header.records} records.")
        groups: dict[int, list[Signal]] = defaultdict(list)
        for signal in header.signals:
            if signal.count and not signal.is_annotations:
                groups[signal.count].append(signal)
                if not signal.calibrated:
                    self.warnings.append(f'"{signal.label}" has no valid range in the header, so it is read in counts.')
        self._signals = {self._stream(signals, len(groups) > 1): signals for signals in groups.values()}
        self.streams = tuple(self._signals)
        self.sample_counts = {stream: signals[0].count * self._records for stream, signals in self._signals.items()}
        self._onsets = self._read_annotations()
        if self._records and self.streams:
            self.duration_s = float(self._onsets_of(self._records - 1, 1)[0]) + header.record_s
        self._gaps = {stream: self._gaps_of(signals[0]) for stream, signals in self._signals.items()}
        self.markers = [marker for marker in self.markers if not _GAP.fullmatch(marker.text)]
        self._trim_padding()

    def _gaps_of(self, signal: Signal) -> np.ndarray:
        """The starts and stops, in turn, of what our export filled in."""
        number = self._header.signals.index(signal) + 1
        return np.sort(
            [
                edge_s
                for marker in self.markers
                if (gap := _GAP.fullmatch(marker.text)) and int(gap[1] or 0) <= number <= int(gap[2] or number)
                for edge_s in (marker.stamp, marker.stamp + (marker.duration_s or 0.0))
            ]
        )

    def _trim_padding(self) -> None:
        ends_s = []
        for stream, edges in self._gaps.items():
            filled = round(float(np.sum(edges[1::2] - edges[::2])) * stream.rate_hz)
            self.sample_counts[stream] = max(0, self.sample_counts[stream] - filled)
            ends_s.append(float(edges[-2]) if len(edges) and edges[-1] > self.duration_s - 1e-5 else self.duration_s)
        self.duration_s = min(self.duration_s, max([0.0, *ends_s]))

    def _stream(self, signals: list[Signal], one_of_several: bool) -> Stream:
        rate_hz = signals[0].count / self._header.record_s
        channels = tuple(_channel(signal, number) for number, signal in enumerate(signals, 1))
        return Stream(f"{rate_hz:g}Hz" if one_of_several else self._path.stem, rate_hz, channels)

    def _batches(self, first: int = 0) -> Iterator[tuple[int, np.ndarray]]:
        """The number of the first record, and the bytes of some records as (records, samples, bytes)."""
        header = self._header
        step = max(1, _BATCH_BYTES // header.record_bytes)
        with self._path.open("rb") as file:
            file.seek(header.size + first * header.record_bytes)
            for start in range(first, self._records, step):
                count = min(step, self._records - start)
                raw = np.frombuffer(file.read(count * header.record_bytes), np.uint8)
                yield start, raw.reshape(count, -1, header.sample_bytes)

    def _read_annotations(self) -> np.ndarray | None:
        """Fill in the markers. For a discontinuous file, return when each record starts."""
        tracks = [signal for signal in self._header.signals if signal.is_annotations]
        onsets: list[float] = []
        found = []
        for start, batch in self._batches() if tracks else ():
            for number, record in enumerate(batch, start):
                lists = [m for s in tracks for m in _ANNOTATION.findall(record[s.first : s.first + s.count].tobytes())]
                if lists and (self._header.discontinuous or number == 0):
                    onsets.append(float(lists[0][0]))
                found += [(float(at), span, text) for at, span, texts in lists for text in texts.split(b"\x14") if text]
        zero_s = onsets[0] if onsets and self.streams else 0.0
        self.markers = [
            Marker(MARKERS, at - zero_s, text.decode("utf-8", "replace"), duration_s=float(span or 0) or None)
            for at, span, text in found
        ]
        if not self._header.discontinuous or not self.streams:
            return None
        if len(onsets) != self._records or np.any(np.diff(onsets) <= 0):
            raise TremorscopeError(f"{self._path} is discontinuous EDF+, but its records lack rising start times.")
        return np.array(onsets) - zero_s

    def _onsets_of(self, first: int, count: int) -> np.ndarray:
        if self._onsets is None:
            return np.arange(first, first + count) * self._header.record_s
        return self._onsets[first : first + count]

    def tracks(self, start_s: float) -> dict[Stream, Iterator[Chunk]]:
        if not self.streams:
            return {}
        if self._onsets is None:
            first = int(start_s / self._header.record_s)
        else:
            first = int(np.searchsorted(self._onsets, start_s, side="right")) - 1
        return {stream: self._chunks(stream, max(0, first)) for stream in self.streams}

    def _chunks(self, stream: Stream, first: int) -> Iterator[Chunk]:
        signals = self._signals[stream]
        count = signals[0].count
        columns = np.array([signal.first for signal in signals]) + np.arange(count)[:, None]
        gain, offset = np.array([(signal.gain, signal.offset) for signal in signals]).T
        for start, batch in self._batches(first):
            if batch.shape[-1] == 2:
                digital = batch.view("<i2")[..., 0]
            else:
                digital = np.pad(batch, ((0, 0), (0, 0), (1, 0))).view("<i4")[..., 0] >> 8
            stamps = self._onsets_of(start, len(batch))[:, None] + np.arange(count) / stream.rate_hz
            taken = np.searchsorted(self._gaps[stream], stamps.ravel() + 0.5 / stream.rate_hz) % 2 == 0
            data = digital[:, columns].reshape(-1, len(signals)) * gain + offset
            if taken.any():
                yield Chunk(stream, stamps.ravel()[taken], data if taken.all() else data[taken])


def _channel(signal: Signal, number: int) -> Channel:
    if ours := _OUR_TRANSDUCER.fullmatch(signal.transducer):
        return Channel(ours[3], ours[3], ours[1], tidy_unit(signal.unit), ours[2] or None)
    kind = "" if kind_of(signal.label) and " " in signal.transducer else signal.transducer
    return describe(signal.label or f"signal {number}", unit=signal.unit, kind=kind)
