"""Export to EDF+ and BDF+. They hold even samples only, so gaps are filled and annotated."""

import math
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import BinaryIO

import numpy as np

from acquire.errors import TremorscopeError, listing
from acquire.events import Channel, Marker, Stream
from acquire.progress import Progress, part_of
from acquire.recordings.base import Recording
from drivers.export.edf_encoder import Encoder, Signal, physical_limits
from drivers.export.even_sampling import BATCH_S, EvenStream, sampled_streams
from drivers.export.markers import portable_markers

_RECORD_DURATIONS_S = (1.0, 2.0, 1.35, 4.0, 5.0, 10.0)
"""The durations of a data record that are tried. 1.35 s suits Delsys's rates, such as 148.148 and 1925.926 Hz."""
_SHORT_DURATIONS_S = (
    0.5,
    0.25,
    0.2,
    0.125,
    0.1,
    0.0625,
    0.05,
    0.04,
    0.03125,
    0.025,
    0.02,
    0.015625,
    0.01,
    0.005,
    0.002,
    0.001,
)
"""For many or fast channels, whose records would be too large otherwise."""
_LARGEST_RECORD_BYTES = 61440
"""As EDF+ allows."""
_ANNOTATION_BYTES = 4096
"""The room that is left for a record's annotations."""

# What is put down to rounding.
_WHOLE_SAMPLES_TOLERANCE = 1e-5
_SPARE_SAMPLES = 1e-3
_SPARE_RECORDS = 1e-6
_SAME_RATE_HZ = 1e-4

# The widths of a signal's fields in the header.
_LABEL_CHARACTERS = 16
_TRANSDUCER_CHARACTERS = 80
_UNIT_CHARACTERS = 8

_EDF_LEVELS = 2**16
_FEWEST_LEVELS_PER_STEP = 4
"""A signal whose usual step from sample to sample spans fewer levels is stored too coarsely."""


def write_edf(recording: Recording, file: BinaryIO, progress: Progress, bdf: bool = False) -> list[str]:
    """Write EDF+, or BDF+, which has 24 bits a sample for EDF's 16. The samples are read twice: first for their ranges.

    Returns warnings about streams that were resampled, and about channels that 16 bits do not resolve.
    """
    rates_hz = sampled_streams(recording)
    sample_bytes = 3 if bdf else 2
    contents = _Contents(recording, _record_duration_s(rates_hz, sample_bytes), sample_bytes)
    for done, (stream, rate_hz) in enumerate(rates_hz.items()):
        own_progress = part_of(part_of(progress, 0, 2), done, len(rates_hz))
        contents.add_stream(stream, rate_hz, own_progress, is_only_stream=len(rates_hz) == 1)
    contents.write(file, part_of(progress, 1, 2))
    return contents.warnings()


class _Contents:
    """The signals and annotations of a file, gathered stream by stream. A signal is EDF's word for a channel."""

    def __init__(self, recording: Recording, record_s: float, sample_bytes: int) -> None:
        self._recording = recording
        self._record_s = record_s
        self._record_count = max(1, math.ceil(recording.duration_s / record_s - _SPARE_RECORDS))
        self._records_per_batch = math.ceil(BATCH_S / record_s)
        self._sample_bytes = sample_bytes
        self._signals: list[Signal] = []
        self._batches: list[Iterator[np.ndarray]] = []
        """For each stream, its (samples, channels) of `_records_per_batch` at a time."""
        self._name_counts = Counter(channel.name for stream in recording.streams for channel in stream.channels)
        self._markers: list[Marker] = portable_markers(recording)
        self._resampling_warnings: list[str] = []
        self._coarse_names: list[str] = []

    def add_stream(self, stream: Stream, own_hz: float, progress: Progress, *, is_only_stream: bool) -> None:
        """Add a stream's channels and gaps, at the next rate from its own up that fills a record with whole samples."""
        samples_per_record = max(1, math.ceil(own_hz * self._record_s - _SPARE_SAMPLES))
        rate_hz = samples_per_record / self._record_s
        if stream.uneven or abs(rate_hz - own_hz) > _SAME_RATE_HZ:
            self._resampling_warnings.append(f"{stream.name} was resampled to an even {rate_hz:g} Hz.")
        even = EvenStream(self._recording, stream, rate_hz, samples_per_record * self._record_count)
        batch_length = samples_per_record * self._records_per_batch
        survey = even.survey(batch_length, progress)
        self._batches.append(even.filled(batch_length, survey))

        first_number = len(self._signals) + 1
        for index, channel in enumerate(stream.channels):
            is_shared = self._name_counts[channel.name] > 1 and not is_only_stream
            named = replace(channel, name=f"{stream.name}_{channel.name}") if is_shared else channel
            lowest, highest = survey.lowest.item(index), survey.highest.item(index)
            self._signals.append(self._signal_of(named, lowest, highest, samples_per_record))
            if self._sample_bytes == 2 and _is_coarse_in_16_bits(survey.usual_step.item(index), highest - lowest):
                self._coarse_names.append(named.name)
        where = "" if is_only_stream else f" in signals {first_number}-{len(self._signals)}"
        self._markers += [replace(gap, text=gap.text + where) for gap in survey.gaps]

    def _signal_of(self, channel: Channel, lowest: float, highest: float, samples_per_record: int) -> Signal:
        name = _ascii(channel.name)
        # The label may be cut, and tells no kind or side. Our reader finds all three here.
        transducer = f"{channel.kind}/{channel.side or ''}/{name}"
        try:
            limits = physical_limits(lowest, highest if highest > lowest else lowest + 1)
        except ValueError as error:
            raise TremorscopeError(f'"{channel.name}" does not fit into EDF ({error}). Use XDF or CSV.') from None
        return Signal(
            label=self._unused_label(name),
            transducer=transducer[:_TRANSDUCER_CHARACTERS].rstrip(),
            unit=_ascii(channel.unit or "")[:_UNIT_CHARACTERS],
            limits=limits,
            samples_per_record=samples_per_record,
        )

    def _unused_label(self, name: str) -> str:
        """The name, without its middle if it is too long, and with the signal's number if it is taken."""
        label = name
        if len(label) > _LABEL_CHARACTERS:
            label = f"{name[:7]}~{name[-8:]}"
        if any(label == signal.label for signal in self._signals):
            label = f"{label[:11]}~{len(self._signals) + 1}"  # leaves room for four digits
        return label

    def write(self, file: BinaryIO, progress: Progress) -> None:
        """Write the whole file."""
        encoder = Encoder(self._signals, self._markers, self._record_s, self._record_count, self._sample_bytes)
        file.write(encoder.header(simulated=self._recording.simulated))
        firsts = range(0, self._record_count, self._records_per_batch)
        for first, *of_streams in zip(firsts, *self._batches, strict=True):
            file.write(encoder.records(first, [column for rows in of_streams for column in rows.T]))
            progress(min(1.0, (first + self._records_per_batch) / self._record_count))

    def warnings(self) -> list[str]:
        """What the format could not hold as it was."""
        warnings = list(self._resampling_warnings)
        if self._coarse_names:
            warnings.append(f"The 16 bits of EDF are coarse for {listing(self._coarse_names)}. BDF has 24.")
        return warnings


def _record_duration_s(rates_hz: dict[Stream, float], sample_bytes: int) -> float:
    """Of the durations whose records are small enough, the first that holds whole samples of the most channels."""

    def fits(record_s: float) -> bool:
        samples = sum(len(stream.channels) * math.ceil(rate_hz * record_s) for stream, rate_hz in rates_hz.items())
        return samples * sample_bytes + _ANNOTATION_BYTES <= _LARGEST_RECORD_BYTES

    def whole_channels(record_s: float) -> int:
        counts = {stream: rate_hz * record_s for stream, rate_hz in rates_hz.items()}
        whole = [stream for stream, count in counts.items() if abs(count - round(count)) < _WHOLE_SAMPLES_TOLERANCE]
        return sum(len(stream.channels) for stream in whole)

    durations_s = list(filter(fits, _RECORD_DURATIONS_S + _SHORT_DURATIONS_S))
    if not durations_s:
        raise TremorscopeError("The recording has too many samples a second for EDF's records. Use XDF.")
    return max(durations_s, key=whole_channels)


def _is_coarse_in_16_bits(usual_step: float, value_range: float) -> bool:
    """Whether the range is so wide, through an artefact for example, that rounding distorts the usual steps."""
    return 0 < usual_step < _FEWEST_LEVELS_PER_STEP * value_range / _EDF_LEVELS


def _ascii(text: str) -> str:
    """The text in printable ASCII, as the header needs it. Accents are dropped, and other characters become `_`."""
    characters = []
    for character in unicodedata.normalize("NFKD", text.replace("µ", "u")):
        if " " <= character <= "~":
            characters.append(character)
        elif not unicodedata.combining(character):
            characters.append("_")
    return "".join(characters)
