"""Spike2 `.smr` files of Cambridge Electronic Design, read through neo.

Each channel has a rate and a start of its own. A pause in sampling begins a new section, and stays a gap.
"""

import warnings
from collections import defaultdict
from collections.abc import Hashable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from neo.rawio import Spike2RawIO

from acquire.channels.labels import describe, split_axis
from acquire.errors import TremorscopeError, listing
from acquire.events import Channel, Chunk, Marker, Stream
from acquire.recordings.base import MARKERS, Recording
from acquire.xdf.stream_xml import HIGHEST_RATE_HZ
from drivers.files.read_options import ReadOptions

_BLOCK = 0
"""neo's files may hold several blocks of sections. Spike2's hold one."""
_CHUNK_SAMPLES = 2**15
_START_DECIMALS = 3
"""Channels of one rate that start in the same millisecond share a stream."""
_KEY_MASK = 0xFF
"""A marker holds four codes in one number. The first is the key that was pressed."""


class _Section(NamedTuple):
    """One channel's samples between two pauses."""

    start_s: float
    sample_count: int


class _Waveform(NamedTuple):
    """A sampled channel of the file."""

    number: int
    """Its index among neo's streams, each of which is one channel."""
    channel: Channel
    rate_hz: float
    sections: list[_Section]


def open_spike2(path: Path, options: ReadOptions) -> Recording:
    """The waveforms as streams, and the keys, text marks and events as markers. The file states its own rates."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            file = Spike2RawIO(str(path), try_signal_grouping=False)
            file.parse_header()
            _check_whole(path, file)
            return _Spike2Recording(path.name, file)
    except TremorscopeError:
        raise
    except Exception as error:  # neo checks nothing, and so fails wherever the damage takes it
        raise TremorscopeError(f"{path.name} is damaged, or no Spike2 .smr file: neo says {error!r}.") from None


def _check_whole(path: Path, file: Spike2RawIO) -> None:
    """Refuse a file that ends within its samples, for which neo would make up zeros. Only its private index tells."""
    for header in file.header["signal_channels"]:
        blocks = file._all_data_blocks[int(header["id"])]
        ends = blocks["pos"].astype(int) + blocks["size"] * np.dtype(header["dtype"]).itemsize
        if ends.max() > path.stat().st_size:
            raise TremorscopeError(f"{path.name} is damaged: it ends within its samples. Copy it again.")


def refuse_smrx(path: Path, options: ReadOptions) -> Recording:
    """Say what to do with the 64-bit format, which only the maker's own library reads."""
    raise TremorscopeError(f"{path.name} is a 64-bit Spike2 file. In Spike2, export it as a 32-bit .smr file.")


class _Spike2Recording(Recording):
    """Reads the samples from the file as they are asked for."""

    def __init__(self, name: str, file: Spike2RawIO) -> None:
        super().__init__(name)
        self._file = file
        waveforms = _waveforms(file)
        if not waveforms:
            raise TremorscopeError(f"{name} holds no waveform channel.")
        if not all(0 < waveform.rate_hz <= HIGHEST_RATE_HZ for waveform in waveforms):
            raise TremorscopeError(f"{name} is damaged: a channel has an impossible sampling rate.")

        self._members = {_stream_of(members): members for members in _grouped(waveforms)}
        self.streams = tuple(self._members)
        self.origin_s = min(members[0].sections[0].start_s for members in self._members.values())
        for stream, members in self._members.items():
            sections = _shared_sections(members)
            self.sample_counts[stream] = sum(section.sample_count for section in sections)
            end_s = sections[-1].start_s + sections[-1].sample_count / stream.rate_hz
            self.duration_s = max(self.duration_s, end_s - self.origin_s)

        self.markers = _markers(file)
        spike_channels = dict.fromkeys(file.header["spike_channels"]["name"].tolist())
        if spike_channels:
            self.warnings.append(f"{name}: the sorted spikes of {listing(spike_channels)} were left out.")

    def tracks(self, start_s: float) -> dict[Stream, Iterator[Chunk]]:
        """Each stream's samples from `start_s` on."""
        return {stream: self._chunks(stream, self.origin_s + start_s) for stream in self.streams}

    def _chunks(self, stream: Stream, begin_s: float) -> Iterator[Chunk]:
        members = self._members[stream]
        for section_number, (start_s, sample_count) in enumerate(_shared_sections(members)):
            first = max(0, int((begin_s - start_s) * stream.rate_hz))
            for start in range(first, sample_count, _CHUNK_SAMPLES):
                stop = min(start + _CHUNK_SAMPLES, sample_count)
                stamps = start_s + np.arange(start, stop) / stream.rate_hz
                yield Chunk(stream, stamps, self._read(members, section_number, start, stop))

    def _read(self, members: list[_Waveform], section_number: int, start: int, stop: int) -> np.ndarray:
        """(samples, members), in each channel's unit."""
        columns = []
        for member in members:
            try:
                stored = self._file.get_analogsignal_chunk(_BLOCK, section_number, start, stop, member.number)
            except ValueError:
                raise TremorscopeError(f'{self.name} is damaged in "{member.channel.label}".') from None
            with np.errstate(invalid="ignore", over="ignore"):  # the inspection takes what is not finite for missing
                columns.append(self._file.rescale_signal_raw_to_float(stored, "float64", member.number))
        return np.hstack(columns)


def _waveforms(file: Spike2RawIO) -> list[_Waveform]:
    waveforms = []
    for number, header in enumerate(file.header["signal_channels"]):
        label = str(header["name"]).strip() or f"channel {int(header['id']) + 1}"
        sections = [
            _Section(
                float(file.get_signal_t_start(_BLOCK, section_number, number)),
                int(file.get_signal_size(_BLOCK, section_number, number)),
            )
            for section_number in range(file.segment_count(_BLOCK))
        ]
        channel = describe(label, unit=str(header["units"]).strip())
        waveforms.append(_Waveform(number, channel, float(header["sampling_rate"]), sections))
    return waveforms


def _grouped(waveforms: list[_Waveform]) -> list[list[_Waveform]]:
    """The channels that were sampled together. A sensor's axes always are, although the converter takes turns."""
    groups: dict[Hashable, list[_Waveform]] = defaultdict(list)
    for waveform in waveforms:
        stem, axis = split_axis(waveform.channel.name)
        timing = tuple((round(start_s, _START_DECIMALS), count) for start_s, count in waveform.sections)
        groups[waveform.rate_hz, stem if axis else timing].append(waveform)
    return list(groups.values())


def _stream_of(members: list[_Waveform]) -> Stream:
    rate_hz = members[0].rate_hz
    return Stream(f"{rate_hz:.6g}Hz", rate_hz, tuple(member.channel for member in members))


def _shared_sections(members: list[_Waveform]) -> list[_Section]:
    """The sections as the first member times them, and as far as all have samples."""
    return [
        _Section(sections[0].start_s, min(section.sample_count for section in sections))
        for sections in zip(*(member.sections for member in members), strict=True)
    ]


def _markers(file: Spike2RawIO) -> list[Marker]:
    markers = []
    end_s = file.segment_t_stop(_BLOCK, file.segment_count(_BLOCK) - 1)
    for number, header in enumerate(file.header["event_channels"]):
        # One span over all sections also takes in the keys that were pressed during a pause.
        ticks, _, labels = file.get_event_timestamps(_BLOCK, 0, number, t_start=0.0, t_stop=end_s)
        times_s = file.rescale_event_timestamp(ticks, "float64", number)
        for time_s, label in zip(times_s.tolist(), labels.tolist(), strict=True):
            markers.append(Marker(MARKERS, time_s, _marker_text(str(header["name"]).strip(), label)))
    return sorted(markers, key=lambda marker: marker.start_s)


def _marker_text(channel_name: str, label: str) -> str:
    """A text mark's own text, the key that was pressed, or else the name of the channel."""
    if channel_name == "Keyboard" and label.lstrip("-").isdigit():
        key = chr(int(label) & _KEY_MASK)
        if key.isprintable() and not key.isspace():
            return key
    if not label or label.lstrip("-").isdigit():
        return f"{channel_name} {label}".strip()
    return label
