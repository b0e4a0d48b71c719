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
from acquire.recordings.base import Recording
from drivers.files.edf.annotations import gap_edges_s, is_gap, read_annotations
from drivers.files.edf.header import Calibration, Header, Signal, read_header
from drivers.files.edf.records import Records, digital_values
from drivers.files.read_options import ReadOptions

_OUR_TRANSDUCER = re.compile(rf"(?P<kind>{'|'.join(KINDS)})/(?P<side>left|right|)/(?P<name>.+)")
"""Our exports keep kind, side and the full name in the transducer field, since a label has only 16 characters."""
_IN_COUNTS = Calibration(gain=1.0, offset=0.0)
_ANNOTATION_ROUNDING_S = 1e-5
"""A gap that stops this near the end of the last record reaches it."""


def open_edf(path: Path, options: ReadOptions) -> Recording:
    """The recording in an EDF or BDF file, whose header leaves nothing for `options` to settle."""
    try:
        with path.open("rb") as file:
            header = read_header(file)
    except ValueError as error:
        raise TremorscopeError(f"{path} cannot be read as EDF or BDF: {error}.") from None
    return EdfRecording(path, header)


class EdfRecording(Recording):
    """An EDF or BDF file, in which the signals of one rate make one stream."""

    def __init__(self, path: Path, header: Header) -> None:
        super().__init__(path.name, simulated=header.simulated)
        self._path = path
        self._header = header
        self._records = Records(path, header)
        if self._records.count < header.declared_records:
            self.warnings.append(
                f"{path.name} is cut short: it holds {self._records.count} of {header.declared_records} records."
            )

        self._signals = self._make_streams()
        self.streams = tuple(self._signals)

        self._stated_starts_s: np.ndarray | None = None
        """For a discontinuous file, when each record starts after the first, (records,)."""
        markers = self._read_markers_and_starts()
        self.markers = [marker for marker in markers if not is_gap(marker)]
        self._gap_edges_s = {
            stream: gap_edges_s(markers, signal_number=header.signals.index(signals[0]) + 1)
            for stream, signals in self._signals.items()
        }
        self.sample_counts = {stream: self._count_samples(stream) for stream in self.streams}
        self.duration_s = self._find_duration_s()

    def _make_streams(self) -> dict[Stream, list[Signal]]:
        """A stream for each rate, with its signals. Warns of those that are read in counts."""
        by_length: dict[int, list[Signal]] = defaultdict(list)
        for signal in self._header.signals:
            if signal.is_annotations or not signal.samples_per_record:
                continue
            by_length[signal.samples_per_record].append(signal)
            if signal.calibration is None:
                self.warnings.append(f'"{signal.label}" has no valid range in the header, so it is read in counts.')

        streams = {}
        for samples_per_record, signals in by_length.items():
            rate_hz = samples_per_record / self._header.record_s
            name = self._path.stem if len(by_length) == 1 else f"{rate_hz:g}Hz"
            channels = tuple(_channel(signal, number) for number, signal in enumerate(signals, 1))
            streams[Stream(name, rate_hz, channels)] = signals
        return streams

    def _read_markers_and_starts(self) -> list[Marker]:
        """The annotations as markers, gaps included. For a discontinuous file, this also sets `_stated_starts_s`."""
        annotations, record_starts_s = read_annotations(self._header, self._records)
        zero_s = record_starts_s[0] if record_starts_s and self.streams else 0.0
        if self._header.discontinuous and self.streams:
            if len(record_starts_s) != self._records.count or np.any(np.diff(record_starts_s) <= 0):
                raise TremorscopeError(f"{self._path} is discontinuous EDF+, but its records lack rising start times.")
            self._stated_starts_s = np.array(record_starts_s) - zero_s
        return [annotation.as_marker(zero_s) for annotation in annotations]

    def _count_samples(self, stream: Stream) -> int:
        """The stream's samples, less those that fill gaps."""
        stored = self._signals[stream][0].samples_per_record * self._records.count
        edges_s = self._gap_edges_s[stream]
        filled_s = float(np.sum(edges_s[1::2] - edges_s[::2]))
        return max(0, stored - round(filled_s * stream.rate_hz))

    def _find_duration_s(self) -> float:
        """Up to the end of the last record, or to where the padding of that record begins in all streams."""
        if not self._records.count or not self.streams:
            return 0.0
        last_start_s = float(self._record_starts_s(self._records.count - 1, 1)[0])
        stored_s = last_start_s + self._header.record_s

        latest_end_s = 0.0
        for edges_s in self._gap_edges_s.values():
            ends_in_gap = len(edges_s) and edges_s[-1] > stored_s - _ANNOTATION_ROUNDING_S
            end_s = float(edges_s[-2]) if ends_in_gap else stored_s
            latest_end_s = max(latest_end_s, end_s)
        return min(stored_s, latest_end_s)

    def _record_starts_s(self, first_record: int, count: int) -> np.ndarray:
        if self._stated_starts_s is None:
            return np.arange(first_record, first_record + count) * self._header.record_s
        return self._stated_starts_s[first_record : first_record + count]

    def tracks(self, start_s: float) -> dict[Stream, Iterator[Chunk]]:
        """Each stream's samples, from the record that holds `start_s` on."""
        if not self.streams:
            return {}
        if self._stated_starts_s is None:
            first_record = int(start_s / self._header.record_s)
        else:
            first_record = int(np.searchsorted(self._stated_starts_s, start_s, side="right")) - 1
        return {stream: self._chunks(stream, max(0, first_record)) for stream in self.streams}

    def _chunks(self, stream: Stream, first_record: int) -> Iterator[Chunk]:
        signals = self._signals[stream]
        sample_numbers = np.arange(signals[0].samples_per_record)
        first_samples = np.array([signal.first_sample for signal in signals])
        places_in_record = first_samples + sample_numbers[:, None]  # (samples of a record, channels)
        gains, offsets = np.array([signal.calibration or _IN_COUNTS for signal in signals]).T  # each (channels,)

        for start, batch in self._records.batches(first_record):
            digital = digital_values(batch)  # (records, samples of all signals)
            physical = digital[:, places_in_record].reshape(-1, len(signals)) * gains  # (samples, channels)
            physical += offsets
            record_starts_s = self._record_starts_s(start, len(batch))
            stamps = (record_starts_s[:, None] + sample_numbers / stream.rate_hz).ravel()

            # Half a sample later, rounding cannot put a stamp on the wrong side of an edge.
            middles_s = stamps + 0.5 / stream.rate_hz
            outside_gaps = np.searchsorted(self._gap_edges_s[stream], middles_s) % 2 == 0  # an even number of edges
            if outside_gaps.all():
                yield Chunk(stream, stamps, physical)
            elif outside_gaps.any():
                yield Chunk(stream, stamps[outside_gaps], physical[outside_gaps])


def _channel(signal: Signal, number: int) -> Channel:
    """The channel that a signal stands for. `number` names one that has no label."""
    ours = _OUR_TRANSDUCER.fullmatch(signal.transducer)
    if ours:
        name = ours["name"]
        return Channel(label=name, name=name, kind=ours["kind"], unit=tidy_unit(signal.unit), side=ours["side"] or None)
    # A transducer of several words, such as "cup electrode", or one that says EEG, is less sure than the label.
    label_knows_better = kind_of(signal.label) and (" " in signal.transducer or kind_of(signal.transducer) == "eeg")
    kind = "" if label_knows_better else signal.transducer
    return describe(signal.label or f"signal {number}", unit=signal.unit, kind=kind)
