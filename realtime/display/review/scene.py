"""All that the review's picture is drawn from, at one moment."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from acquire.channels.sensors import Sensor
from acquire.recordings.base import Condition
from acquire.recordings.spans import Span
from realtime.display.model.frame import Frame
from realtime.display.model.style import Colour
from realtime.display.panels.strips import Situation
from realtime.display.review.overview import Overview
from realtime.display.review.raw_axes import RawAxis


class Traced(NamedTuple):
    """A sensor on the timeline, and the one of its axes that is drawn."""

    sensor: Sensor
    colour: Colour
    axis: RawAxis


class Samples(NamedTuple):
    """Two arrays of (samples,)."""

    times_s: np.ndarray
    values: np.ndarray


@dataclass(frozen=True, eq=False)
class Excerpt:
    """The samples of some axes over a short span, in their sensors' units."""

    span: Span
    samples: Mapping[RawAxis, Samples]


@dataclass(frozen=True, eq=False)
class CoursePiece:
    """One sensor's tremor over a part of the recording, as the analysis finds it. The arrays are (moments,)."""

    span: Span
    times_s: np.ndarray
    rms: np.ndarray
    """NaN where no tremor is seen."""
    displacement_mm: np.ndarray | None
    episodes: tuple[Span, ...]
    is_judged: bool = True
    """False if the sensor is withheld there, or its rhythm too faint to be followed."""


class Mark(NamedTuple):
    """A marker or a note."""

    time_s: float
    text: str


@dataclass(frozen=True)
class Timeline:
    """What lies along the recording. It compares equal for as long as it would be drawn the same."""

    duration_s: float
    overview: Overview
    overview_share: float
    """How much of the overview has been filled."""
    followed: Sequence[Traced]
    """The sensors that have a size and a spectrogram."""
    traced: Sequence[Traced]
    excerpt: Excerpt | None
    courses: Mapping[str, Sequence[CoursePiece]]
    """By sensor, the pieces that have been analysed so far."""
    conditions: Sequence[Condition]
    marks: Sequence[Mark]
    """In order of time."""
    excluded: Sequence[Span]


@dataclass(frozen=True)
class Scene:
    """The timeline, and what stands above and below it."""

    situation: Situation
    timeline: Timeline | None
    """None until the recording is open."""
    frame: Frame | None = None
    """Of the selected stretch, or of the moment that is playing."""
    caption: str = ""
    """What the frame is of."""
    message: str = ""
    """Why there is no frame, or why it is out of date."""
    work: str = ""
    """What is being done in the background."""
    work_share: float = 0.0
    shows_emg: bool = False
