"""The frames of a WitMotion WT901, JY901 or BWT901.

A frame has 11 bytes. Numbers are little-endian.

    byte     content
    0        55
    1        type, 50 to 5F
    2–9      payload
    10       checksum: the low byte of the sum of the other ten

    type     payload
    50       time: year, month, day, hour, minute and second of a byte each, then 16 bits of milliseconds
    51       acceleration x, y and z, and the temperature, of 16 signed bits each
    52       angular rate x, y and z likewise, and 16 unused bits
    5F       the reply to reading a register, which is no part of a sample
    others   angles, magnetic field and more, which are not read

One sample is a run of frames, one of each enabled type, in rising order. There is no counter.
"""

import struct
from itertools import pairwise
from typing import NamedTuple

from drivers.serial.decoders.base import Decoded, Decoder, Sample, batches

FRAME_BYTES = 11
START_BYTE = 0x55
_START_OFFSET = 0
_TYPE_OFFSET = 1
_PAYLOAD_OFFSET = 2
_CHECKSUM_OFFSET = 10
_MINUTE_OFFSET = 6
_SECOND_OFFSET = 7
_MILLISECOND_BYTES = slice(8, 10)

TIME_FRAME = 0x50
ACC_FRAME = 0x51
GYRO_FRAME = 0x52
_REGISTER_FRAME = 0x5F

FULL_SCALE_COUNTS = 32768
FULL_SCALE = {ACC_FRAME: 16.0, GYRO_FRAME: 2000.0}
"""The types of frame that hold motion, with what `FULL_SCALE_COUNTS` stands for: in g, and in °/s."""

_RUNS_TO_LEARN = 3
"""So many runs in a row must have the same types of frame before those are taken to make a sample."""
_MOST_INCOMPLETE_RUNS = 20
"""More in a row than this are no damage: the sensor was set to send other types of frame."""
_HOUR_MS = 3_600_000
_LONGEST_STEP_MS = 1000
"""Time frames that lie further apart are not used as a clock."""
_RESTART_MS = 60_000
"""A jump of the clock by this much is a restart, and no loss."""

_Run = dict[int, bytes]
"""The frames of one sample, by their type."""


def checksum(frame: bytes) -> int:
    """The low byte of the sum of a frame's first ten bytes."""
    return sum(frame[:_CHECKSUM_OFFSET]) & 0xFF


def is_frame(frame: bytes) -> bool:
    """Whether these 11 bytes have the start byte, a known type and the right checksum."""
    return (
        frame[_START_OFFSET] == START_BYTE
        and TIME_FRAME <= frame[_TYPE_OFFSET] <= _REGISTER_FRAME
        and frame[_CHECKSUM_OFFSET] == checksum(frame)
    )


def frame_values(frame: bytes) -> list[float]:
    """The three axes of a frame of motion: acceleration in g, or angular rate in °/s."""
    full_scale = FULL_SCALE[frame[_TYPE_OFFSET]]
    counts = struct.unpack_from("<3h", frame, _PAYLOAD_OFFSET)
    return [count / FULL_SCALE_COUNTS * full_scale for count in counts]


def _clock_ms(run: _Run) -> int:
    """The sensor's time in milliseconds past the hour; 0 if the run has no time frame."""
    frame = run.get(TIME_FRAME)
    if frame is None:
        return 0
    seconds = frame[_MINUTE_OFFSET] * 60 + frame[_SECOND_OFFSET]
    return seconds * 1000 + int.from_bytes(frame[_MILLISECOND_BYTES], "little")


class _Moment(NamedTuple):
    """When a sample was taken, by each of the measures that there are."""

    tick: int
    bytes_seen: int
    clock_ms: int


class WitDecoder(Decoder):
    """Decodes rows of acceleration in g and angular rate in °/s, whichever of them the sensor sends.

    If its time frames are on, ticks are its milliseconds. Otherwise they count the samples, allowing for as many
    lost ones as the rejected bytes would have held; a run that vanishes whole leaves no trace here.
    """

    def __init__(self) -> None:
        super().__init__()
        self.frame_types: tuple[int, ...] = ()
        """The types of frame that make one sample; empty until they have been learnt."""
        self.has_clock = False
        """The sensor sends time frames, and their time advances."""
        self._step_ms = 0
        self._run: _Run = {}
        self._trial_runs: list[_Run] = []
        self._incomplete_runs = 0
        self._bytes_seen = 0
        self._previous: _Moment | None = None

    def feed(self, data: bytes) -> list[Decoded]:
        """Take in the next bytes, and return the samples that they complete."""
        pending = self.held + data
        position = 0
        samples: list[Sample] = []
        while len(pending) - position >= FRAME_BYTES:
            frame = pending[position : position + FRAME_BYTES]
            if is_frame(frame):
                samples += self._take_frame(frame)
                position += FRAME_BYTES
            else:
                self._reject_byte()
                position += 1
        self.held = pending[position:]
        return batches(samples)

    def _reject_byte(self) -> None:
        self._bytes_seen += 1
        if self.frame_types:
            self.rejected += 1
            self._run = {}  # the frames after the damage may be another sample's

    def _take_frame(self, frame: bytes) -> list[Sample]:
        frame_type = frame[_TYPE_OFFSET]
        if frame_type == _REGISTER_FRAME:
            return []
        self._bytes_seen += FRAME_BYTES
        samples = []
        begins_next_run = bool(self._run) and frame_type <= max(self._run)
        if begins_next_run:
            if self.frame_types:
                self._incomplete_runs += 1
            else:
                samples = self._learn_from(self._run)
            self._run = {}
        self._run[frame_type] = frame

        if self.frame_types and all(needed in self._run for needed in self.frame_types):
            samples.append(self._sample(self._run, self._bytes_seen))
            self._run = {}
            self._incomplete_runs = 0
        elif self._incomplete_runs > _MOST_INCOMPLETE_RUNS:
            self.frame_types = ()
            self._previous = None
            self._incomplete_runs = 0
        return samples

    def _learn_from(self, finished_run: _Run) -> list[Sample]:
        """Fix the types of frame once the last few runs agree on them, and return those runs' samples."""
        runs = [*self._trial_runs, finished_run][-_RUNS_TO_LEARN:]
        agree = all(run.keys() == finished_run.keys() for run in runs)
        has_motion = any(frame_type in FULL_SCALE for frame_type in finished_run)
        if len(runs) < _RUNS_TO_LEARN or not agree or not has_motion:
            self._trial_runs = runs
            return []
        self._trial_runs = []
        self.frame_types = tuple(finished_run)
        self._step_ms = min((_clock_ms(later) - _clock_ms(earlier)) % _HOUR_MS for earlier, later in pairwise(runs))
        self.has_clock = 0 < self._step_ms <= _LONGEST_STEP_MS

        run_bytes = FRAME_BYTES * len(self.frame_types)
        last_end = self._bytes_seen - FRAME_BYTES  # the frame that begins the next run has been counted
        first_end = last_end - (len(runs) - 1) * run_bytes
        return [self._sample(run, first_end + index * run_bytes) for index, run in enumerate(runs)]

    def _sample(self, run: _Run, bytes_seen: int) -> Sample:
        """The sample of a whole run, which ended after `bytes_seen` bytes."""
        values = []
        for frame_type in self.frame_types:
            if frame_type in FULL_SCALE:
                values += frame_values(run[frame_type])

        clock_ms = _clock_ms(run)
        if self._previous is None:
            tick = 0
            restarted = True
        elif self.has_clock:
            elapsed_ms = (clock_ms - self._previous.clock_ms) % _HOUR_MS
            restarted = not 0 < elapsed_ms < _RESTART_MS
            if restarted:
                tick = self._previous.tick + 1
            else:
                tick = self._previous.tick + elapsed_ms
                self.lost += max(0, round(elapsed_ms / self._step_ms) - 1)
        else:
            elapsed_frames = (bytes_seen - self._previous.bytes_seen) / FRAME_BYTES
            elapsed_runs = max(1, round(elapsed_frames / len(self.frame_types)))
            tick = self._previous.tick + elapsed_runs
            restarted = False
            self.lost += elapsed_runs - 1
        self._previous = _Moment(tick, bytes_seen, clock_ms)
        return Sample(tick, values, restarted)
