"""Measures each block of a recorded experiment, from the whole signal and so without the tracker's errors."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from acquire.channels.sensors import find_sensor
from acquire.channels.split_axes import AxisMerger
from acquire.errors import TremorscopeError
from acquire.events import Chunk, Stream
from acquire.recordings.base import Recording
from realtime.conditioning.samples import AlignedSamples
from realtime.settings import ANALYSIS_HZ, Settings
from realtime.tracking.pulse_planner import Pulse
from tremormath.rhythm.response import COMPARED_S, BlockEffect, analytic_signal, block_effect
from tremorscope.analysis.layout import layout_of
from tremorscope.analysis.response.log import Block


@dataclass(frozen=True)
class MeasuredBlock:
    """A block with what came of it."""

    block: Block
    effect: BlockEffect | None
    """None if samples are missing in it, or in the second before."""
    pulses: int
    achieved_rad: np.ndarray
    """(pulses with signal,): the tremor's phase at each, once its delay had passed."""


def measure_blocks(
    recording: Recording, settings: Settings, blocks: list[Block], pulses: list[Pulse]
) -> list[MeasuredBlock]:
    """There must be a block and a pulse. The band lies about the median frequency at which pulses were sent."""
    values = _along_axis(recording, settings, blocks[0])
    if not np.isfinite(values).any():
        raise TremorscopeError(f'{recording.name} has no usable samples of "{blocks[0].sensor}".')
    frequency_hz = float(np.median([pulse.frequency_hz for pulse in pulses]))
    analytic = analytic_signal(values, ANALYSIS_HZ, frequency_hz)

    sent_s = np.array([pulse.time_s for pulse in pulses])
    met_s = sent_s + [pulse.delay_s for pulse in pulses]
    achieved_rad = _phases_at(analytic, met_s - recording.origin_s, frequency_hz)
    measured = []
    for block in blocks:
        own_rad = achieved_rad[(sent_s >= block.time_s) & (sent_s < block.time_s + block.duration_s)]
        effect = _effect_of(analytic, block.time_s - recording.origin_s, block.duration_s)
        measured.append(MeasuredBlock(block, effect, len(own_rad), own_rad[np.isfinite(own_rad)]))
    return measured


def _along_axis(recording: Recording, settings: Settings, block: Block) -> np.ndarray:
    """(samples,): the block's sensor along its axis, conditioned and on the time base. NaN where it is unusable."""
    layout = layout_of(recording.streams, settings)
    sensor = find_sensor(layout.sensors, block.sensor)
    if len(block.axis) != len(sensor.columns):
        raise TremorscopeError(f'"{sensor.name}" had {len(block.axis)} axes in the experiment. Leave --channel out.')
    pipeline = layout.pipelines[sensor.stream]
    columns = layout.own_columns(sensor)
    values = np.full(round(recording.duration_s * ANALYSIS_HZ) + 1, np.nan)

    def conditioned() -> Iterator[AlignedSamples]:
        for chunk in _chunks_of(pipeline.stream, recording):
            yield from pipeline.push(chunk, recording.origin_s)
        yield from pipeline.flush()

    for aligned in conditioned():
        indices = np.arange(aligned.start, aligned.stop)
        is_inside = (indices >= 0) & (indices < len(values))
        values[indices[is_inside]] = aligned.rows[is_inside][:, columns] @ block.axis
    return values


def _chunks_of(stream: Stream, recording: Recording) -> Iterator[Chunk]:
    if not stream.parts:
        yield from recording.tracks(0.0)[stream]
        return
    merger = AxisMerger(stream)
    for event in recording.events():
        if isinstance(event, Chunk) and event.stream in stream.parts:
            yield from (joined for joined in merger.follow(event) if isinstance(joined, Chunk))


def _phases_at(analytic: np.ndarray, times_s: np.ndarray, frequency_hz: float) -> np.ndarray:
    """The phase of the nearest sample, turned on to each time. NaN where there is none."""
    nearest = np.rint(times_s * ANALYSIS_HZ).astype(int)
    is_inside = (nearest >= 0) & (nearest < len(analytic))
    turn_rad = 2 * np.pi * frequency_hz * (times_s - nearest / ANALYSIS_HZ)
    return np.where(is_inside, np.angle(analytic.take(nearest, mode="clip")) + turn_rad, np.nan)


def _effect_of(analytic: np.ndarray, start_s: float, duration_s: float) -> BlockEffect | None:
    before_count = round(COMPARED_S * ANALYSIS_HZ)
    first = round(start_s * ANALYSIS_HZ) - before_count
    stop = round((start_s + duration_s) * ANALYSIS_HZ)
    if first < 0 or stop > len(analytic) or np.isnan(analytic[first:stop]).any():
        return None
    return block_effect(analytic[first:stop], before_count)
