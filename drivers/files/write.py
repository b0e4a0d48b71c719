"""Writes a recording to XDF, EDF+, BDF+ or CSV, by the extension of the file."""

import csv
import io
import json
import math
from collections.abc import Callable, Iterator
from itertools import groupby
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from acquire import xdf
from acquire.errors import TremorscopeError, listing
from acquire.events import Chunk, Marker, Opened
from acquire.files import writing
from acquire.recording import Recording


def write_recording(recording: Recording, path: Path) -> None:
    writer = _WRITERS.get(path.suffix.casefold())
    if writer is None:
        raise TremorscopeError(f'Cannot write "{path.suffix}" files. End the name in one of {listing(_WRITERS)}.')
    with writing(path) as file:
        writer(recording, file)


def _write_xdf(recording: Recording, file: BinaryIO) -> None:
    encoder = xdf.XdfEncoder()
    file.write(
        xdf.file_header({"simulated": str(recording.simulated).lower(), "settings": json.dumps(recording.settings)})
    )
    for number, event in enumerate(recording.events(), 1):
        if isinstance(event, Opened):
            file.write(encoder.open(event.stream))
        elif isinstance(event, Chunk):
            file.write(encoder.samples(event))
        elif isinstance(event, Marker):
            file.write(encoder.marker(event))
        if number % 32 == 0:
            file.write(xdf.boundary())
    file.write(encoder.footers())


def _write_edf(recording: Recording, file: BinaryIO, bdf: bool = False) -> None:
    import edfio

    signal_type: Any = edfio.BdfSignal if bdf else edfio.EdfSignal
    file_type: Any = edfio.Bdf if bdf else edfio.Edf
    seconds, signals = math.floor(recording.duration_s + 1e-6), []
    if seconds < 1:
        raise TremorscopeError("EDF holds whole seconds, and this is less than one.")
    for stream, chunks in recording.tracks(0.0).items():
        data = np.concatenate([chunk.data for chunk in chunks])[: round(seconds * stream.rate_hz)]
        signals += [
            signal_type(column.astype(float), stream.rate_hz, label=c.name, physical_dimension=c.unit or "")
            for c, column in zip(stream.channels, data.T, strict=True)
        ]
    about = edfio.Recording(additional=["simulated"] if recording.simulated else [])
    file_type(signals, recording=about, annotations=[]).write(file)


def _write_csv(recording: Recording, file: BinaryIO) -> None:
    """One row for each instant; a slower stream leaves its cells empty in between."""
    streams = [stream for stream in recording.streams if stream.channels]
    starts = dict(zip(streams, np.cumsum([0] + [len(s.channels) for s in streams]).tolist(), strict=False))
    labels = [f"{c.name} ({c.unit})" if c.unit else c.name for stream in streams for c in stream.channels]
    text = io.TextIOWrapper(file, encoding="utf-8", newline="")
    csv.writer(text, lineterminator="\n").writerow(["time_s", *labels])
    for chunks in _seconds(recording):
        stamps = [np.round(chunk.stamps + chunk.offset_s - recording.origin_s, 7) for chunk in chunks]
        times = np.unique(np.concatenate(stamps))
        rows = np.full((len(times), len(labels)), np.nan)
        for chunk, own in zip(chunks, stamps, strict=True):
            rows[np.searchsorted(times, own), starts[chunk.stream] : starts[chunk.stream] + chunk.data.shape[1]] = (
                chunk.data
            )
        form = "%.7f" + ",%.8g" * len(labels) + "\n"
        text.write("".join(form % tuple(row) for row in np.column_stack([times, rows]).tolist()).replace("nan", ""))
    text.detach()


def _seconds(recording: Recording) -> Iterator[list[Chunk]]:
    chunks = (event for event in recording.events() if isinstance(event, Chunk))
    return (list(group) for _, group in groupby(chunks, key=lambda chunk: math.floor(chunk.start_s)))


_WRITERS: dict[str, Callable[[Recording, BinaryIO], None]] = {
    ".xdf": _write_xdf,
    ".edf": _write_edf,
    ".bdf": lambda recording, file: _write_edf(recording, file, bdf=True),
    ".csv": _write_csv,
}
