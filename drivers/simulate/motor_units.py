"""The motor units of a trembling muscle: when they discharge, and how that looks on a grid of electrodes."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

EMG_HZ = 2048.0
MOTOR_UNIT_COUNT = 24

# The discharges.
_QUIET_PERIODS = 2.0
"""The rhythm starts after so many periods, so that no action potential begins before time 0."""
_PERIOD_WANDER = 0.015
"""The standard deviation of a period, as a share of it. It accumulates: no tremor keeps time for ever."""
_SHORTEST_INTERVAL_S = 0.014
"""A motor unit does not discharge again sooner."""
_FIRST_RECRUITED_DISCHARGES = 1.1
_LAST_RECRUITED_DISCHARGES = 0.4
"""The mean number of discharges in a very short burst."""

# The grid has 13 electrodes along the fibres and 5 across, less one corner.
_ELECTRODES_ALONG = 13
_ELECTRODES_ACROSS = 5
ELECTRODE_COUNT = _ELECTRODES_ALONG * _ELECTRODES_ACROSS - 1
_PITCH_MM = 8.0

# The action potentials.
HALF_POTENTIAL_SAMPLES = 40
"""From the middle of an action potential to its end."""
_HEAD_START_MS = 4
"""A wave leaves the end plate so long before the discharge's sample, which then lies amid its travel."""
_WIDENING_MS_PER_MM = 0.05
"""The tissue between a fibre and an electrode smooths the wave."""
_SIZE_AT_1_MM_UV = 3000
_DISTANCE_EXPONENT = -1.5


@dataclass(frozen=True)
class BurstPattern:
    """The rhythm in which the motor units discharge (Dideriksen and others 2015)."""

    tremor_hz: float
    width: float
    """The duration of a burst, as a share of the period."""
    interval_cv: float
    """The standard deviation of the time from one burst to the next, as a share of the period."""


PATTERNS = {
    "short": BurstPattern(tremor_hz=5.2, width=0.25, interval_cv=0.04),
    "long": BurstPattern(tremor_hz=5.9, width=0.6, interval_cv=0.16),
}


class Discharge(NamedTuple):
    """One action potential of one motor unit."""

    motor_unit: int
    sample: int
    """Counted from time 0, at `EMG_HZ`."""


class Burst(NamedTuple):
    """The discharges of one period of the tremor."""

    discharges: list[Discharge]
    complete_until_s: float
    """Neither this burst nor a later one has a discharge before this time."""


def bursts(pattern: BurstPattern, rng: np.random.Generator) -> Iterator[Burst]:
    """One burst after another, without end."""
    period_s = 1 / pattern.tremor_hz
    in_short_burst = np.linspace(_FIRST_RECRUITED_DISCHARGES, _LAST_RECRUITED_DISCHARGES, MOTOR_UNIT_COUNT)
    mean_counts = in_short_burst * (1 + 2 * pattern.width)  # (motor units,): a longer burst has room for more
    jitter_sd = pattern.interval_cv / np.sqrt(2)  # an interval has the jitter of two bursts
    last_discharge_s = np.full(MOTOR_UNIT_COUNT, -1.0)
    beat = _QUIET_PERIODS  # when a burst is due, in periods
    while True:
        beat += rng.normal(1, _PERIOD_WANDER)
        jitter = np.clip(rng.normal(0, jitter_sd), -0.5, 0.5)
        centre_s = period_s * (beat + jitter)
        counts = np.floor(mean_counts + rng.random(MOTOR_UNIT_COUNT)).astype(int)  # rounded up or down at random
        discharges = []
        for motor_unit, count in enumerate(counts):
            offsets_s = pattern.width * period_s * rng.uniform(-0.5, 0.5, count)
            for time_s in np.sort(centre_s + offsets_s):
                if time_s - last_discharge_s[motor_unit] >= _SHORTEST_INTERVAL_S:
                    last_discharge_s[motor_unit] = time_s
                    discharges.append(Discharge(motor_unit, round(time_s * EMG_HZ)))
        yield Burst(discharges, complete_until_s=period_s * (beat - 1))


def action_potentials(rng: np.random.Generator) -> np.ndarray:
    """A random action potential for each motor unit, in µV, as (motor units, samples, electrodes)."""
    across, along = np.indices((_ELECTRODES_ACROSS, _ELECTRODES_ALONG))
    along_mm = _PITCH_MM * along.ravel()[1:]
    across_mm = _PITCH_MM * across.ravel()[1:]
    return np.array([_action_potential(rng, along_mm, across_mm) for _ in range(MOTOR_UNIT_COUNT)])


def _action_potential(rng: np.random.Generator, along_mm: np.ndarray, across_mm: np.ndarray) -> np.ndarray:
    """A wave that runs both ways from an end plate and fades with distance, as (samples, electrodes)."""
    end_plate_mm = rng.uniform(25, 70)
    fibre_across_mm = rng.uniform(-6, 38)
    fibre_depth_mm = rng.uniform(4, 12)
    velocity_mm_ms = rng.uniform(3, 5.5)
    own_width_ms = rng.uniform(0.7, 1.1)
    relative_size = rng.uniform(0.6, 1.5)
    fading_length_mm = rng.uniform(35, 60)
    asymmetry = rng.uniform(-0.8, 0.8)

    # Each of shape (electrodes,).
    from_fibre_mm = np.hypot(across_mm - fibre_across_mm, fibre_depth_mm)
    from_end_plate_mm = np.abs(along_mm - end_plate_mm)
    travel_ms = from_end_plate_mm / velocity_mm_ms
    width_ms = own_width_ms + _WIDENING_MS_PER_MM * from_fibre_mm
    fading = np.exp(-((from_end_plate_mm / fading_length_mm) ** 2))
    size_uv = relative_size * _SIZE_AT_1_MM_UV * from_fibre_mm**_DISTANCE_EXPONENT * fading

    # The wave is a Gaussian's second derivative, with some of its first.
    samples = np.arange(-HALF_POTENTIAL_SAMPLES, HALF_POTENTIAL_SAMPLES + 1)
    times_ms = 1000 * samples[:, np.newaxis] / EMG_HZ
    phase = (times_ms + _HEAD_START_MS - travel_ms) / width_ms
    return size_uv * (phase**2 - 1 + asymmetry * phase) * np.exp(-(phase**2) / 2)
