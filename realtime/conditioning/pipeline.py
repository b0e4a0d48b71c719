"""One stream's way from raw chunks to conditioned samples on the time base.

A chunk is converted to the units of the results, timed by the clock and cut into blocks. Each block is screened for
made-up values, cleared of a stimulator's pulses, and inspected for faults and the heartbeat.
Then each run of blocks, which is a stretch without a gap, is demodulated, evened out and resampled.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from acquire.channels.labels import counts_samples
from acquire.channels.rules import IGNORED, apply_rules
from acquire.channels.units import conversion
from acquire.events import DERIVED, Channel, Chunk, State, Stream
from acquire.recordings.spans import Span
from acquire.timing.counted_losses import CountedLosses
from acquire.timing.prompt_times import Forecast
from acquire.timing.sample_clock import Block, SampleClock
from realtime.artefacts.heartbeat import HeartbeatWatch
from realtime.artefacts.marked import MarkedBlock
from realtime.artefacts.names import Artefact
from realtime.artefacts.screening import Screening
from realtime.artefacts.stimulator import PulseRemover
from realtime.conditioning.burst_log import BurstLog
from realtime.conditioning.demodulate import Demodulator, emg_taps
from realtime.conditioning.faults import Fault
from realtime.conditioning.health import HealthLog
from realtime.conditioning.quality import Inspector
from realtime.conditioning.resample import SLOWEST_HZ, Resampler, UniformInterpolator
from realtime.conditioning.roles import TRIAL_BLOCKS, Roles
from realtime.conditioning.samples import AlignedSamples, TimedSamples
from realtime.settings import Settings
from tremormath.emg.rectified import RAW_EMG_MIN_HZ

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
    """Inspected blocks that can be filtered at once: they are of one run, and need the same filters."""

    starts_run: bool
    measured_hz: float
    harmonics_hz: tuple[float, ...]
    is_raw_emg: np.ndarray
    unusable: list[int]
    blocks: list[TimedSamples] = field(default_factory=list)


class StreamPipeline:
    """Clock, inspection, EMG demodulation and resampling for one stream. Times count from the engine's origin.

    `name` is the stream's name made unique. Samples before `from_s` are conditioned, but not counted in `health`.
    Those within the `excluded` spans are unusable, and their faults are nobody's concern.
    """

    def __init__(
        self, stream: Stream, name: str, settings: Settings, from_s: float, excluded: Sequence[Span] = ()
    ) -> None:
        self.stream = stream
        self.name = name
        self.state: State = "live"

        described = stream.channels if stream.type == DERIVED else apply_rules(stream, settings.rules)
        used = [column for column, channel in enumerate(described) if channel.kind != IGNORED]
        self._counters = [column for column in used if counts_samples(described[column])] if len(used) > 1 else []
        self._losses = CountedLosses(stream.rate_hz) if self._counters and stream.rate_hz else None
        self.columns = [column for column in used if column not in self._counters]
        """Where each of `channels` lies in the raw stream."""
        labelled = _with_positioned_as_eeg([described[column] for column in self.columns], settings.positions)
        self._roles = Roles(labelled)
        self.channels = self._roles.channels
        """Those that are neither ignored nor a counter. By their samples, raw EMG and envelopes may change kind."""
        self.factors = np.array([_factor_to_result_unit(channel) for channel in self.channels])

        self.rate_hz = stream.rate_hz
        """The rate that the present run's filters are designed for."""
        self.frontier: float = -math.inf
        """The sample index up to which the output is complete."""
        self.end_s = -math.inf
        """One sample period past the newest sample that has been inspected."""
        self.health = HealthLog(len(self.channels))
        self.bursts = BurstLog()

        self._from_s = from_s
        self._excluded = excluded
        self._emg_band_hz = settings.emg_band_hz
        self._clock = SampleClock(stream.rate_hz, uneven=stream.uneven)
        self._inspector = Inspector(self.channels, stream.rate_hz)
        self._filters: _RunFilters | None = None
        self._is_derived = stream.type == DERIVED
        self._screening = Screening(labelled, self.factors, band_top_hz=settings.band_hz[1])
        self._pulses = PulseRemover([] if self._is_derived else labelled)
        self._heartbeat = HeartbeatWatch(len(labelled))
        self._first_blocks: list[MarkedBlock] | None = [] if self._roles.needs_trial or self._pulses.is_needed else None
        """Those that are held back until the first trial is complete; None after it."""
        self._roles_have_changed = False

    @property
    def notes(self) -> list[str]:
        """Warnings for the user."""
        if not self._clock.resets:
            return self._roles.notes
        jumped = f'The clock of "{self.name}" jumped back; its phase against other streams may be off.'
        return [jumped, *self._roles.notes]

    @property
    def unusable(self) -> dict[int, str]:
        """The reason, for the index of each channel that cannot be analysed."""
        return self._roles.unusable

    @property
    def too_slow(self) -> bool:
        """Whether the rate is known, and too low for any analysis. Such a stream has no output."""
        return 0 < self.rate_hz < SLOWEST_HZ

    def forecast(self) -> Forecast | None:
        """The clock's forecast of the next stamp, counted from the origin."""
        return self._clock.forecast()

    def emg_filter(self) -> np.ndarray:
        """The taps through which raw EMG now passes before it is rectified."""
        forecast = self._clock.forecast()
        rate_hz = self._working_rate_hz(1 / forecast.period_s) if forecast else self.rate_hz
        return emg_taps(rate_hz, self._emg_band_hz, self._inspector.harmonics_hz)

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
        if self._losses:
            stamps, data = self._losses.fill(stamps, data, chunk.data[is_stamped, self._counters[0]])
        return self._take(self._clock.push(stamps, data), final=False)

    def flush(self) -> list[AlignedSamples]:
        """The output from all that is held back, for when the stream stalls or ends. Later samples start a new run."""
        output = self._take(self._clock.flush(), final=True)
        self.bursts.flush()
        return output

    def _take(self, blocks: list[Block], final: bool) -> list[AlignedSamples]:
        """Condition the clock's blocks, as far as they can be judged by now."""
        if self._losses:
            blocks = self._losses.without_stand_ins(blocks)
        if self._is_derived:  # its inputs have been screened
            screened = [MarkedBlock.clean(block) for block in blocks]
        else:
            screened = [marked for block in blocks for marked in self._screening.push(block)]
            screened += self._screening.flush() if final else []

        cleaned = []
        if self._first_blocks is not None:
            gathered = self._first_blocks + screened
            if len(gathered) < TRIAL_BLOCKS and not (final and gathered):
                self._first_blocks = gathered
                return []
            self._first_blocks = None
            cleaned = self._first_trial(gathered[:TRIAL_BLOCKS])
            screened = gathered[TRIAL_BLOCKS:]
        for marked in screened:
            cleaned += self._pulses.clean([marked])
        return self._condition(cleaned)

    def _first_trial(self, blocks: list[MarkedBlock]) -> list[MarkedBlock]:
        """Learn from the first blocks together, so that they too are conditioned as they need."""
        cleaned = self._pulses.clean(blocks)
        samples = np.concatenate([marked.usable_data() for marked in cleaned])  # (samples, channels)
        rate_hz = self._working_rate_hz(cleaned[-1].block.rate_hz)
        self._roles.judge(samples, rate_hz)
        if self._roles.is_raw_emg.any():
            self._inspector.watch_harmonics(samples[:, self._roles.is_raw_emg], rate_hz)
        return cleaned

    def _working_rate_hz(self, measured_hz: float) -> float:
        """The declared rate if it is nearly right, else the measured one to four digits, so that designs recur."""
        declared_hz = self.stream.rate_hz
        if abs(measured_hz - declared_hz) <= _RATE_AGREEMENT * declared_hz:
            return declared_hz
        return float(f"{measured_hz:.4g}")

    def _condition(self, blocks: list[MarkedBlock]) -> list[AlignedSamples]:
        output = []
        for batch in self._inspect(blocks):
            if batch.starts_run or self._filters is None:
                self.rate_hz = self._working_rate_hz(batch.measured_hz)
                self._filters = None if self.too_slow else self._new_filters(batch)
            if self._filters is None:
                self.frontier = -math.inf
                continue
            aligned = self._filter(batch, self._filters)
            if aligned is not None:
                aligned.rows[:, batch.unusable] = np.nan
                self.frontier = aligned.stop
                output.append(aligned)
        return output

    def _inspect(self, blocks: list[MarkedBlock]) -> list[_Batch]:
        """Find and log each block's faults, and group the cleaned blocks for filtering."""
        batches: list[_Batch] = []
        for marked in blocks:
            block = marked.block
            rate_hz = self._working_rate_hz(block.rate_hz)
            data = self._inspected(marked, rate_hz)
            self.end_s = float(block.times[-1]) + 1 / block.rate_hz

            # A channel that has changed its role starts a new run, so that no segment holds both of its forms.
            starts_run = block.starts_run or self._roles_have_changed
            harmonics_hz = self._inspector.harmonics_hz
            unusable = list(self.unusable)
            last = batches[-1] if batches else None
            if not last or starts_run or (harmonics_hz, unusable) != (last.harmonics_hz, last.unusable):
                batches.append(_Batch(starts_run, block.rate_hz, harmonics_hz, self._roles.is_raw_emg, unusable))
            batches[-1].blocks.append(TimedSamples(block.position, block.times, data))
            self._roles_have_changed = not self._is_derived and self._roles.watch(block.data, rate_hz)
        return batches

    def _inspected(self, marked: MarkedBlock, rate_hz: float) -> np.ndarray:
        """The block's samples, with NaN for the unusable ones. What was found in it goes into `health`."""
        roles = self._roles
        data, faults = self._inspector.inspect(marked.block, roles.has_floor)
        if not self._is_derived and (roles.is_raw_emg.any() or roles.is_envelope.any()):
            filter_for = partial(emg_taps, rate_hz, self._emg_band_hz, self._inspector.harmonics_hz)
            self._heartbeat.mark(marked, roles.is_raw_emg, roles.is_envelope, filter_for)
        marked.artefacts[:] |= roles.artefacts

        if marked.made_up:
            is_made_up = (marked.artefacts & (Artefact.FILLED | Artefact.SPIKE).value) > 0
            faults[is_made_up] &= ~np.uint8(Fault.CLIPPING)  # zeros may well be a channel's extreme
            faults[is_made_up] |= Fault.DROPOUTS.value
        self.health.add(marked, faults, self._from_s, is_excluded=self._exclude(marked))
        return np.where(marked.unusable, np.nan, data) if marked.unusable.any() else data

    def _exclude(self, marked: MarkedBlock) -> bool:
        """Make the block's excluded samples unusable. Returns whether it has any."""
        times = marked.block.times
        overlapping = [span for span in self._excluded if span.start_s <= times[-1] and times[0] < span.stop_s]
        for span in overlapping:
            marked.unusable[(times >= span.start_s) & (times < span.stop_s)] = True
        return bool(overlapping)

    def _new_filters(self, batch: _Batch) -> _RunFilters:
        demodulator = None
        if batch.is_raw_emg.any() and self.rate_hz >= RAW_EMG_MIN_HZ:
            demodulator = Demodulator(self.rate_hz, self._emg_band_hz)
        self.bursts.begin_run(batch.is_raw_emg, self.rate_hz)
        return _RunFilters(demodulator, UniformInterpolator(), Resampler(self.rate_hz, self.frontier))

    def _filter(self, batch: _Batch, filters: _RunFilters) -> AlignedSamples | None:
        samples = TimedSamples.joined(batch.blocks)
        if filters.demodulator:
            samples = filters.demodulator.push(samples, batch.is_raw_emg, batch.harmonics_hz)
            self.bursts.push(samples)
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
