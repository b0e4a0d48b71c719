"""One stream's way from raw chunks to conditioned samples on the common grid."""

import math
from dataclasses import replace
from itertools import groupby

import numpy as np

from acquire.channels.rules import IGNORED, apply_rules
from acquire.channels.units import conversion
from acquire.events import DERIVED, Chunk, State, Stream
from acquire.timing.sample_clock import Block, SampleClock
from realtime.conditioning.demodulate import Demodulator
from realtime.conditioning.health import HealthLog
from realtime.conditioning.quality import Inspector
from realtime.conditioning.resample import Evener, Resampler
from realtime.settings import Settings
from tremormath.emg.rectified import RAW_EMG_MIN_HZ, looks_rectified

SLOWEST_HZ = 8.0
_JUDGED_BLOCKS = 8

Aligned = tuple[int, np.ndarray]
"""The grid index of the first row, and rows of (samples, channels)."""


class StreamPipeline:
    """Clock, inspection, EMG demodulation and resampling. Times count from the engine's origin."""

    def __init__(self, stream: Stream, name: str, settings: Settings, from_s: float) -> None:
        corrected = stream.channels if stream.type == DERIVED else apply_rules(stream, settings.rules)
        self.columns = [index for index, channel in enumerate(corrected) if channel.kind != IGNORED]
        self.channels = [corrected[index] for index in self.columns]
        placed = {label.casefold() for label in settings.positions}
        for index, channel in enumerate(self.channels):
            if channel.kind == "other" and not channel.kind_is_given and channel.name.casefold() in placed:
                self.channels[index] = replace(channel, kind="eeg")
        self.stream, self.name = stream, name
        self.state: State = "live"
        self.rate_hz = stream.rate_hz
        self.health = HealthLog(len(self.channels))
        self.frontier: float = -math.inf
        """The grid index up to which its output is complete."""
        self.end_s = -math.inf
        """One sample period past its newest released sample."""
        self.notes: dict[str, None] = {}
        self.unusable: dict[int, str] = {}
        """Channels that cannot be analysed, with the reason."""
        self._from_s, self._emg_band_hz = from_s, settings.emg_band_hz
        self.factors = np.array([conversion(c.kind, c.unit)[1] for c in self.channels])
        self._clock = SampleClock(stream.rate_hz, uneven=stream.uneven)
        self._inspector = Inspector(self.channels, stream.rate_hz)
        self._raw = np.array([channel.kind == "emg" for channel in self.channels], bool)
        self._has_floor = np.array([channel.kind == "envelope" for channel in self.channels], bool)
        self._undecided = set(np.flatnonzero(self._raw).tolist())
        self._trial: list[Block] = []
        self._stages: tuple[Demodulator | None, Evener, Resampler] | None = None

    @property
    def too_slow(self) -> bool:
        return 0 < self.rate_hz < SLOWEST_HZ

    def push(self, chunk: Chunk, origin_s: float) -> list[Aligned]:
        stamps = chunk.stamps + (chunk.offset_s - origin_s)
        data = chunk.data if len(self.columns) == chunk.data.shape[1] else chunk.data[:, self.columns]
        stamped = np.isfinite(stamps)
        if not stamped.all():
            stamps, data = stamps[stamped], data[stamped]
        with np.errstate(over="ignore"):  # the inspection takes an infinite sample for a missing one
            data = data * self.factors
        return self._take(self._clock.push(stamps, data), final=False)

    def flush(self) -> list[Aligned]:
        return self._take(self._clock.flush(), final=True)

    def _take(self, blocks: list[Block], final: bool) -> list[Aligned]:
        if self._clock.resets:
            self.notes[f'The clock of "{self.name}" jumped back; its phase against other streams may be off.'] = None
        aligned = []
        while self._undecided and (blocks or (final and self._trial)):
            # EMG waits until there is enough of it to tell whether it is raw; a flat channel only at first.
            wanted = _JUDGED_BLOCKS - len(self._trial)
            new, blocks = blocks[:wanted], blocks[wanted:]
            self._trial += new
            is_first = self.end_s == -math.inf
            if not is_first:
                aligned += self._condition(new)
            if len(self._trial) == _JUDGED_BLOCKS or (final and not blocks):
                trial, self._trial = self._trial, []
                self._judge_emg(np.concatenate([block.data for block in trial]), trial[-1].rate_hz)
                if is_first:
                    aligned += self._condition(trial)
        return aligned + self._condition(blocks)

    def _judge_emg(self, samples: np.ndarray, measured_hz: float) -> None:
        rate_hz = self._working_rate(measured_hz)
        self._inspector.watch_harmonics(samples[:, sorted(self._undecided)], rate_hz)
        for column in sorted(self._undecided):
            channel, values = self.channels[column], samples[np.isfinite(samples[:, column]), column]
            if len(values) < 0.5 * rate_hz or np.mean(values == values[0]) > 0.9:
                continue
            self._undecided.discard(column)
            rectified = rate_hz >= SLOWEST_HZ and looks_rectified(values, rate_hz)
            self._has_floor[column] = rectified
            if rectified and (not channel.kind_is_given or rate_hz < RAW_EMG_MIN_HZ):
                self._raw[column] = False
                self.channels[column] = replace(channel, kind="envelope")
                self.notes[f'EMG "{channel.name}" is already rectified, so it is used as an envelope.'] = None
            elif rate_hz < RAW_EMG_MIN_HZ:
                self.unusable[column] = (
                    f'EMG "{channel.name}" is sampled at {rate_hz:g} Hz; raw EMG needs {RAW_EMG_MIN_HZ:g} Hz or more. '
                    f"If it is already rectified, pass --channel '{channel.name}=envelope'."
                )
            elif rectified:
                self.notes[
                    f'EMG "{channel.name}" looks already rectified, but is demodulated as you asked. '
                    f"If it is, pass --channel '{channel.name}=envelope'."
                ] = None

    def _working_rate(self, measured_hz: float) -> float:
        declared_hz = self.stream.rate_hz
        return declared_hz if abs(measured_hz - declared_hz) <= 0.005 * declared_hz else float(f"{measured_hz:.4g}")

    def _condition(self, blocks: list[Block]) -> list[Aligned]:
        aligned = []
        runs = np.cumsum([block.starts_run for block in blocks])
        inspected = [(self._inspect(block), self._inspector.harmonics_hz) for block in blocks]
        for (_, harmonics_hz), members in groupby(range(len(blocks)), key=lambda i: (runs[i], inspected[i][1])):
            own = list(members)
            run, data = [blocks[i] for i in own], np.concatenate([inspected[i][0] for i in own])
            if run[0].starts_run or self._stages is None:
                self.rate_hz = self._working_rate(run[0].rate_hz)
                self._stages = self._new_stages()
            if self._stages is None:
                self.frontier = -math.inf
                continue
            position, times = (
                np.concatenate([b.position for b in run]),
                np.concatenate([b.times for b in run]),
            )
            demodulator, evener, resampler = self._stages
            if demodulator:
                position, times, data = demodulator.push(position, times, data, self._raw, harmonics_hz)
            if output := resampler.push(*evener.push(position, times, data)):
                output[1][:, list(self.unusable)] = np.nan
                self.frontier = output[0] + len(output[1])
                aligned.append(output)
        return aligned

    def _inspect(self, block: Block) -> np.ndarray:
        data, faults = self._inspector.inspect(block, self._has_floor)
        self.health.add(block, faults, self._from_s)
        self.end_s = float(block.times[-1]) + 1 / block.rate_hz
        return data

    def _new_stages(self) -> tuple[Demodulator | None, Evener, Resampler] | None:
        if self.too_slow:
            return None
        demodulates = self._raw.any() and self.rate_hz >= RAW_EMG_MIN_HZ
        demodulator = Demodulator(self.rate_hz, self._emg_band_hz) if demodulates else None
        return demodulator, Evener(), Resampler(self.rate_hz, self.frontier)
