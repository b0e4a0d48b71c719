"""EDF+ and BDF+, through edfio. They hold even samples only, so gaps are filled and annotated."""

import math
import unicodedata
from typing import Any, BinaryIO

import numpy as np

from acquire.errors import TremorscopeError, listing
from acquire.recordings.base import GAP, Recording
from drivers.export.even_sampling import evenly_sampled, sampled_streams
from drivers.export.naming import portable_markers

_RECORDS_S = (1.0, 2.0, 1.35, 4.0, 5.0, 10.0)


def write_edf(recording: Recording, file: BinaryIO, bdf: bool = False) -> list[str]:
    import edfio

    signal_type: Any = edfio.BdfSignal if bdf else edfio.EdfSignal
    file_type: Any = edfio.Bdf if bdf else edfio.Edf
    rates = sampled_streams(recording)
    record_s = next((s for s in _RECORDS_S if all(abs(r * s - round(r * s)) < 1e-5 for r in rates.values())), 1.0)
    records = max(1, math.ceil(recording.duration_s / record_s - 1e-6))
    signals: list[Any] = []
    coarse, remarks, notes = [], [], portable_markers(recording)
    labels: set[str] = set()
    for stream, own_hz in rates.items():
        per_record = max(1, math.ceil(own_hz * record_s - 1e-3))
        rate_hz = per_record / record_s
        if stream.uneven or abs(rate_hz - own_hz) > 1e-4:
            remarks.append(f"{stream.name} was resampled to an even {rate_hz:g} Hz.")
        data, gaps = evenly_sampled(recording, stream, rate_hz, per_record * records, np.float32)
        first = len(signals) + 1
        for channel, column in zip(stream.channels, data.T, strict=True):
            name, low, high = _ascii(channel.name), float(column.min()), float(column.max())
            label = name if len(name) <= 16 else f"{name[:7]}~{name[-8:]}"
            label = f"{label[:11]}~{len(signals) + 1}" if label in labels else label
            labels.add(label)
            if not bdf and 0 < float(np.median(np.abs(np.diff(column)))) < 4 * (high - low) / 2**16 > 0:
                coarse.append(channel.name)
            try:
                signals.append(
                    signal_type(
                        column.astype(float),
                        rate_hz,
                        label=label,
                        transducer_type=f"{channel.kind}/{channel.side or ''}/{name}"[:80].rstrip(),
                        physical_dimension=_ascii(channel.unit or "")[:8],
                        physical_range=(low, high if high > low else low + 1),
                    )
                )
            except ValueError as error:
                raise TremorscopeError(f'"{channel.name}" does not fit into EDF ({error}). Use XDF or CSV.') from None
        where = f" in signals {first}-{len(signals)}" if len(rates) > 1 else ""
        notes += [(start / rate_hz, (stop - start) / rate_hz, GAP + where) for start, stop in gaps]
    if coarse:
        remarks.append(f"The 16 bits of EDF are coarse for {listing(coarse)}. BDF has 24.")
    file_type(
        signals,
        recording=edfio.Recording(additional=["simulated"] if recording.simulated else []),
        data_record_duration=record_s,
        annotations=[edfio.EdfAnnotation(round(at, 7), span and round(span, 7), text) for at, span, text in notes],
    ).write(file)
    return remarks


def _ascii(text: str) -> str:
    plain = unicodedata.normalize("NFKD", text.replace("µ", "u"))
    return "".join(c if " " <= c <= "~" else "" if unicodedata.combining(c) else "_" for c in plain)
