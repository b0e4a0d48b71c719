"""The annotations of EDF+ (Kemp and Olivan, 2003): markers, the starts of records, and the gaps that we export."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from acquire.events import Marker
from acquire.recordings.base import GAP, MARKERS
from drivers.files.edf.header import Header
from drivers.files.edf.records import Records

_ANNOTATION_LIST = re.compile(
    rb"([+-]\d{1,12}(?:\.\d*)?)"  # onset
    rb"(?:\x15(\d{1,12}(?:\.\d*)?))?"  # duration
    rb"\x14([^\x00]*)"  # texts
)
_UNENDED_LIST = re.compile(rb"^[+-][\d.]+\x14\x14[+-]\d+\.\d+[\x14\x15][^\x00]+")
"""Nihon Kohden leaves out the zero byte after each list, beginning with the one that tells when the record starts."""
_ONSET_AFTER_TEXT = re.compile(rb"(?<=\x14)(?=[+-]\d+\.\d+[\x14\x15][^\x00])")
_END_OF_TEXT = b"\x14"
_GAP_TEXT = re.compile(GAP + r"(?: in signals (?P<first>\d{1,5})-(?P<last>\d{1,5}))?")


class Annotation(NamedTuple):
    """A text at a time since the start that the header states."""

    onset_s: float
    duration_s: float | None
    text: str

    def as_marker(self, zero_s: float) -> Marker:
        """The marker, with its time counted from `zero_s`."""
        return Marker(MARKERS, self.onset_s - zero_s, self.text, duration_s=self.duration_s)


def read_annotations(header: Header, records: Records) -> tuple[list[Annotation], list[float]]:
    """All annotations, and when the records start: each of a discontinuous file, and else only the first."""
    annotations = []
    record_starts_s = []
    for record_number, lists in _annotation_lists(header, records):
        for index, (onset, duration, texts) in enumerate(lists):
            # A record's first list tells when the record starts.
            if index == 0 and (header.discontinuous or record_number == 0):
                record_starts_s.append(float(onset))
            for text in filter(None, texts.split(_END_OF_TEXT)):
                duration_s = float(duration or 0) or None
                annotations.append(Annotation(float(onset), duration_s, text.decode("utf-8", "replace")))
    return annotations, record_starts_s


def _annotation_lists(header: Header, records: Records) -> Iterator[tuple[int, list[tuple[bytes, bytes, bytes]]]]:
    """Each record's number, with the onset, duration and texts of each of its time-stamped annotation lists."""
    parts = [
        slice(signal.first_sample, signal.first_sample + signal.samples_per_record)
        for signal in header.signals
        if signal.is_annotations
    ]
    if not parts:
        return
    for first_record, batch in records.batches():
        for record_number, record in enumerate(batch, first_record):
            lists = []
            for part in parts:
                lists += _ANNOTATION_LIST.findall(_UNENDED_LIST.sub(_ended, record[part].tobytes()))
            yield record_number, lists


def _ended(lists: re.Match[bytes]) -> bytes:
    return _ONSET_AFTER_TEXT.sub(b"\x00", lists[0])


def is_gap(marker: Marker) -> bool:
    """Whether the marker covers samples that our export filled in, since EDF cannot hold a gap within a record."""
    return bool(_GAP_TEXT.fullmatch(marker.text))


def gap_edges_s(markers: list[Marker], signal_number: int) -> np.ndarray:
    """The starts and stops, in turn, of the gaps in a signal, (2 · gaps,). Signals are numbered from 1."""
    edges_s = []
    for marker in markers:
        gap = _GAP_TEXT.fullmatch(marker.text)
        if not gap:
            continue
        is_in_all_signals = gap["first"] is None
        if is_in_all_signals or int(gap["first"]) <= signal_number <= int(gap["last"]):
            edges_s += [marker.stamp, marker.stamp + (marker.duration_s or 0.0)]
    return np.sort(edges_s)
