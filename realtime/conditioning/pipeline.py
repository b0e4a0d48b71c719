"""One stream's way from raw chunks to conditioned samples on the time base.

A chunk is converted to the units of the results, timed by the clock and cut into blocks. Each block is inspected for
faults. Then each run of blocks, which is a stretch without a gap, is demodulated, evened out and resampled.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from acquire.channels.rules import IGNORED, apply_rules
from acquire.channels.units import conversion
from acquire.events import DERIVED, Channel, Chunk, State, Stream
from acquire.timing.sample_clock import Block, SampleClock
from realtime.conditioning.demodulate import Demodulator
from realtime.conditioning.emg_form import EmgForm, judge_emg
from realtime.conditioning.health import HealthLog
from realtime.conditioning.quality import Inspector
from realtime.conditioning.resample import SLOWEST_HZ, Resampler, UniformInterpolator
from realtime.conditioning.samples import AlignedSamples, TimedSamples
from realtime.settings import Settings
from tremormath.emg.rectified import RAW_EMG_MIN_HZ

_TRIAL_BLOCKS = 8
"""The form of EMG is judged on this many of the clock's blocks, which make about two seconds."""
_RATE_AGREEMENT = 0.005
"""Filters are designed for the declared rate if the measured one is within this share of it."""


@dataclass(frozen=True)
class _RunFilters:
    """The filters of one run. They remember its newest samples, so a gap needs new ones."""

    demodulator: Demodulator | None
    interpolator: UniformInterpolator
    resampler: Resampler


@dataclass
class _Batch:
    """Inspected blocks that can be filtered at once: they are of one run, and need the same notches."""

    starts_run: bool
    measured_hz: float
    harmonics_hz: tuple[float, ...]
    blocks: list[TimedSamples] = field(default_factory=list)


class StreamPipeline:
    """Clock, inspection, EMG demodulation and resampling for one stream. Times count from the engine's origin.

    `name` is the stream's name made unique. Samples before `from_s` are conditioned, but not counted in `health`.
    """

    def __init__(self, stream: Stream, name: str, settings: Settings, from_s: float) -> None:
        self.stream = stream
        self.name = name
        self.state: State = "live"

        described = stream.channels if stream.type == DERIVED else apply_rules(stream, settings.rules)
        self.columns = [column for column, channel in enumerate(described) if channel.kind != IGNORED]
        """Where each of `channels` lies in the raw stream."""
        self.channels = _with_positioned_as_eeg([described[column] for column in self.columns], settings.positions)
        """Those that are not ignored. One labelled as EMG may turn into an envelope once its samples are seen."""
        self.factors = np.array([_factor_to_result_unit(channel) for channel in self.channels])

        self.rate_hz = stream.rate_hz
        """The rate that the present run's filters are designed for."""
        self.frontier: float = -math.inf
        """The sample index up to which the output is complete."""
        self.end_s = -math.inf
        """One sample period past the newest sample that has been inspected."""
        self.health = HealthLog(len(self.channels))
        self.notes: dict[str, None] = {}
        """Warnings for the user, as an ordered set."""
        self.unusable: dict[int, str] = {}
        """The reason, for the index of each channel that cannot be analysed."""

        self._from_s = from_s
        self._emg_band_hz = settings.emg_band_hz
        self._clock = SampleClock(stream.rate_hz, uneven=stream.uneven)
        self._inspector = Inspector(self.channels, stream.rate_hz)
        self._filters: _RunFilters | None = None
        self._is_raw_emg = np.array([channel.kind == "emg" for channel in self.channels], bool)
        self._has_floor = np.array([channel.kind == "envelope" for channel in self.channels], bool)
        self._unjudged_emg: list[int] = np.flatnonzero(self._is_raw_emg).tolist()
        self._trial: list[Block] = []
        """The blocks gathered so far to judge the form of the EMG on."""

    @property
    def too_slow(self) -> bool:
        """Whether the rate is known, and too low for any analysis. Such a stream has no output."""
        return 0 < self.rate_hz < SLOWEST_HZ

    def push(self, chunk: Chunk, origin_s: float) -> list[AlignedSamples]:
        """The output that this chunk completes. Samples without a finite stamp are dropped."""
        stamps = chunk.stamps + (chunk.offset_s - origin_s)
        data = chunk.data
        if len(self.columns) != data.shape[1]:
            data = data[:, self.columns]
        is_stamped = np.isfinite(stamps)
        if not is_stamped.all():
            stamps = stamps[is_stamped]
            data = data[is_stamped]
        with np.errstate(over="ignore"):  # the inspection takes an infinite sample for a missing one
            data = data * self.factors
        return self._take(self._clock.push(stamps, data), final=False)

    def flush(self) -> list[AlignedSamples]:
        """The output from all that is held back, for when the stream stalls or ends. Later samples start a new run."""
        return self._take(self._clock.flush(), final=True)

    def _take(self, blocks: list[Block], final: bool) -> list[AlignedSamples]:
        """Condition the clock's blocks, putting them on trial for as long as some EMG is not judged."""
        if self._clock.resets:
            self.notes[f'The clock of "{self.name}" jumped back; its phase against other streams may be off.'] = None
        output = []
        while self._unjudged_emg and (blocks or (final and self._trial)):
            room = _TRIAL_BLOCKS - len(self._trial)
            on_trial, blocks = blocks[:room], blocks[room:]
            output += self._add_to_trial(on_trial, final=final and not blocks)
        return output + self._condition(blocks)

    def _add_to_trial(self, blocks: list[Block], final: bool) -> list[AlignedSamples]:
        """Gather blocks, and judge the EMG once there are enough or no more will come.

        The first trial holds its blocks back, so that they are conditioned as the verdict says. Later ones, for a
        channel that was flat, do not hold up the stream.
        """
        is_first_trial = self.end_s == -math.inf
        self._trial += blocks
        output = [] if is_first_trial else self._condition(blocks)
        if len(self._trial) < _TRIAL_BLOCKS and not final:
            return output
        trial = self._trial
        self._trial = []
        self._judge_emg(trial)
        return self._condition(trial) if is_first_trial else output

    def _judge_emg(self, trial: list[Block]) -> None:
        samples = np.concatenate([block.data for block in trial])  # (samples, channels)
        rate_hz = self._working_rate_hz(trial[-1].rate_hz)
        self._inspector.watch_harmonics(samples[:, self._unjudged_emg], rate_hz)
        for index in list(self._unjudged_emg):
            form = judge_emg(self.channels[index], samples[:, index], rate_hz)
            if form is not None:
                self._unjudged_emg.remove(index)
                self._adopt_form(index, form)

    def _adopt_form(self, index: int, form: EmgForm) -> None:
        self._has_floor[index] = form.looks_rectified
        if form.is_envelope:
            self._is_raw_emg[index] = False
            self.channels[index] = replace(self.channels[index], kind="envelope")
        if form.note:
            self.notes[form.note] = None
        if form.why_unusable:
            self.unusable[index] = form.why_unusable

    def _working_rate_hz(self, measured_hz: float) -> float:
        """The declared rate if it is nearly right, else the measured one to four digits, so that designs recur."""
        declared_hz = self.stream.rate_hz
        if abs(measured_hz - declared_hz) <= _RATE_AGREEMENT * declared_hz:
            return declared_hz
        return float(f"{measured_hz:.4g}")

    def _condition(self, blocks: list[Block]) -> list[AlignedSamples]:
        output = []
        for batch in self._inspect(blocks):
            if batch.starts_run or self._filters is None:
                self.rate_hz = self._working_rate_hz(batch.measured_hz)
                self._filters = None if self.too_slow else self._new_filters()
            if self._filters is None:
                self.frontier = -math.inf
                continue
            aligned = self._filter(batch, self._filters)
            if aligned is not None:
                aligned.rows[:, list(self.unusable)] = np.nan
                self.frontier = aligned.stop
                output.append(aligned)
        return output

    def _inspect(self, blocks: list[Block]) -> list[_Batch]:
        """Find and log each block's faults, and group the cleaned blocks for filtering."""
        batches: list[_Batch] = []
        for block in blocks:
            inspection = self._inspector.inspect(block, self._has_floor)
            self.health.add(block, inspection.faults, self._from_s)
            self.end_s = float(block.times[-1]) + 1 / block.rate_hz

            harmonics_hz = self._inspector.harmonics_hz
            if not batches or block.starts_run or harmonics_hz != batches[-1].harmonics_hz:
                batches.append(_Batch(block.starts_run, block.rate_hz, harmonics_hz))
            batches[-1].blocks.append(TimedSamples(block.position, block.times, inspection.data))
        return batches

    def _new_filters(self) -> _RunFilters:
        demodulator = None
        if self._is_raw_emg.any() and self.rate_hz >= RAW_EMG_MIN_HZ:
            demodulator = Demodulator(self.rate_hz, self._emg_band_hz)
        return _RunFilters(demodulator, UniformInterpolator(), Resampler(self.rate_hz, self.frontier))

    def _filter(self, batch: _Batch, filters: _RunFilters) -> AlignedSamples | None:
        samples = TimedSamples.joined(batch.blocks)
        if filters.demodulator:
            samples = filters.demodulator.push(samples, self._is_raw_emg, batch.harmonics_hz)
        samples = filters.interpolator.push(samples)
        return filters.resampler.push(samples.times, samples.data)


def _with_positioned_as_eeg(channels: list[Channel], positioned_labels: Iterable[str]) -> list[Channel]:
    """The channels, with those of unknown kind taken for EEG if the user supplied their place on the scalp."""
    positioned = {label.casefold() for label in positioned_labels}

    def is_electrode(channel: Channel) -> bool:
        return channel.kind == "other" and not channel.kind_is_from_user and channel.name.casefold() in positioned

    return [replace(channel, kind="eeg") if is_electrode(channel) else channel for channel in channels]


def _factor_to_result_unit(channel: Channel) -> float:
    _, factor = conversion(channel.kind, channel.unit)
    return factor
