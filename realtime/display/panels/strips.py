"""The strips above and below the panels: what is playing, an examination's banner, warnings, and the status."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from realtime.display.model.font import text_width, wrapped
from realtime.display.model.frame import Frame
from realtime.display.model.shapes import RIGHT, Box, Sketch
from realtime.display.model.style import ALARM, BACKGROUND, GOOD, MUTED, PANEL, RULE, STALE, TEXT, WARNING, Colour
from realtime.results import StreamResult
from realtime.text.wording import clock_text

BANNER_HEIGHT = 100

_WARNING_SIZE = 13
_WARNING_LINE_HEIGHT = 17
_STATUS_SIZE = 14
_WORRYING_LAG_S = 2
_MOST_STREAMS_WITH_RATE = 4
_LEAST_STREAM_ROOM = 60


class Banner(NamedTuple):
    """What an examination tells the examiner and the subject."""

    title: str
    text: str
    figure: str = ""
    """Shown large, such as the seconds that are left."""
    keys: str = ""
    """What the examiner can press."""
    progress: float | None = None
    """Of a running condition, from 0 to 1."""
    beat: bool | None = None
    """Whether the metronome's light is on, if there is one."""
    status: str = ""
    """A line for the examiner, under the banner."""
    alarm: str = ""
    """What has failed. It takes the place of `status`."""


@dataclass(frozen=True)
class Situation:
    """What the session knows and the analysis window does not."""

    title: str
    simulated: bool = False
    mode: str = ""
    """Such as FROZEN or PAUSED."""
    stale: bool = False
    """Whether the frame is too old to pass for live."""
    lag_s: float = 0.0
    recording_s: float | None = None
    """How much has been recorded. None while nothing is."""
    alarm: str | None = None
    """What threatens the recording. It takes the title's place."""
    banner: Banner | None = None
    waiting: str = "Waiting for the first seconds of signal…"
    """Shown until there is a frame."""


def draw_title(sketch: Sketch, box: Box, situation: Situation) -> None:
    """The sources, after a badge for each thing that makes the screen other than live and real."""
    baseline = box.top + 21
    x = box.left
    if situation.alarm:
        sketch.box(box, ALARM)
        sketch.text(situation.alarm, x + 8, baseline, 18, BACKGROUND, bold=True, room=box.width - 16)
        return
    badges = ["SIMULATED"] if situation.simulated else []
    if situation.mode:
        badges.append(situation.mode)
    for badge in badges:
        sketch.box(Box(x, box.top + 2, text_width(badge, 15, bold=True) + 16, 25), WARNING)
        x = sketch.text(badge, x + 8, baseline - 1, 15, BACKGROUND, bold=True) + 16
    sketch.text(situation.title, x + 2, baseline, 17, bold=True, room=box.right - x - 320)
    sketch.text("Research software: findings, not a diagnosis", box.right, baseline, 13, MUTED, align=RIGHT)


def draw_banner(sketch: Sketch, box: Box, banner: Banner, *, keys: bool = True) -> None:
    """An examination's banner. The subject's screen leaves the `keys` out."""
    sketch.box(box, RULE)
    figure_colour = TEXT
    if banner.progress is not None:
        figure_colour = ALARM if banner.alarm else GOOD
        sketch.box(Box(box.left, box.bottom - 6, box.width * banner.progress, 6), figure_colour)
    right = box.right - 16
    if banner.beat is not None:
        sketch.dots(right - 32, box.top + 47, 32, WARNING if banner.beat else PANEL)
        right -= 84
    sketch.text(banner.figure, right, box.top + 68, 56, figure_colour, bold=True, align=RIGHT)

    left = box.left + 14
    room = right - box.left - (190 if banner.figure else 30)
    title_end = sketch.text(banner.title, left, box.top + 32, 26, bold=True, room=0.55 * room)
    if keys:
        sketch.text(banner.keys, title_end + 20, box.top + 31, 15, WARNING, room=box.left + room - title_end)
    size = _instruction_size(banner.text, room)
    for row, line in enumerate(wrapped(banner.text, size, room)[:3], start=1):
        sketch.text(line, left, box.top + 39 + row * 1.15 * size, size, room=room)


def draw_banner_status(sketch: Sketch, box: Box, banner: Banner) -> None:
    """The line under the examiner's banner."""
    sketch.box(box, ALARM if banner.alarm else PANEL)
    colour = BACKGROUND if banner.alarm else MUTED
    text = banner.alarm or banner.status
    sketch.text(text, box.left + 14, box.bottom - 7, 18, colour, bold=bool(banner.alarm), room=box.width - 28)


def _instruction_size(text: str, room: float) -> int:
    """The largest type in which the text takes two lines, or else a small one that allows three."""
    for size in (21, 17):
        if len(wrapped(text, size, room)) <= 2:
            return size
    return 13


def draw_warnings(
    sketch: Sketch, area: Box, last_baseline: float, warnings: Sequence[str], most_lines: int = 3
) -> float:
    """The warnings across the area. Returns the height that they take."""
    lines = wrapped("  ".join(warnings), _WARNING_SIZE, area.width - 8)
    if len(lines) > most_lines:  # the last line takes the rest, and so ends in an ellipsis
        last = most_lines - 1
        lines = [*lines[:last], " ".join(lines[last:])]
    for row, line in enumerate(reversed(lines)):
        baseline = last_baseline - _WARNING_LINE_HEIGHT * row
        sketch.text(line, area.left + 4, baseline, _WARNING_SIZE, WARNING, room=area.width - 4)
    return _WARNING_LINE_HEIGHT * len(lines)


def draw_status(sketch: Sketch, box: Box, frame: Frame, situation: Situation) -> None:
    """Each stream's health on the left; time, window, lag and recording on the right."""
    sketch.ground(box, PANEL)
    baseline = box.top + 20
    right = box.right - 10
    for text, colour in _status_items(frame, situation):
        sketch.text(text, right, baseline, _STATUS_SIZE, colour, bold=colour == ALARM, align=RIGHT)
        steady_text = re.sub(r"\d", "0", text)  # or the items would shift as their digits change
        right -= text_width(steady_text, _STATUS_SIZE, bold=True) + 16
    _draw_streams(sketch, box.left + 16, right, baseline, frame.result.streams)


def _status_items(frame: Frame, situation: Situation) -> list[tuple[str, Colour]]:
    """From right to left."""
    if situation.recording_s is None:
        recording = ("not recording", MUTED)
    else:
        recording = (f"REC {clock_text(situation.recording_s)}", ALARM)
    return [
        recording,
        (f"lag {situation.lag_s:.1f} s", WARNING if situation.lag_s > _WORRYING_LAG_S else MUTED),
        (f"window {frame.settings.window_s:g} s, {frame.filled:.0%} full", MUTED),
        (f"time {clock_text(frame.result.stop_s)}", TEXT),
    ]


def _draw_streams(sketch: Sketch, left: float, right: float, baseline: float, streams: dict[str, StreamResult]) -> None:
    """As many streams as fit, the stalled ones first."""
    names = sorted(streams, key=lambda name: streams[name].state != "stalled")
    x = left
    for index, name in enumerate(names):
        stream = streams[name]
        remaining = len(names) - index
        room = (right - x) / min(remaining, 3) - 30
        if room < _LEAST_STREAM_ROOM:
            sketch.text(f"+{remaining} more", x, baseline, _STATUS_SIZE, MUTED)
            return
        details = _stream_details(stream, with_rate=len(names) <= _MOST_STREAMS_WITH_RATE)
        ink = ALARM if stream.state == "stalled" else MUTED
        sketch.dots(x, baseline - 5, 5, _stream_colour(stream))
        name_end = sketch.text(name, x + 11, baseline, _STATUS_SIZE, room=room / 2)
        x = sketch.text(details, name_end + 6, baseline, _STATUS_SIZE, ink, room=room + x - name_end + 8) + 22


def _stream_colour(stream: StreamResult) -> Colour:
    if stream.state == "stalled":
        return ALARM
    if stream.state == "ended":
        return STALE
    return WARNING if stream.faults else GOOD


def _stream_details(stream: StreamResult, with_rate: bool) -> str:
    details = ["STALLED" if stream.state == "stalled" else stream.state]
    if with_rate and stream.rate_hz:
        details.append(f"{stream.rate_hz:.4g} Hz")
    if stream.lost:
        details.append(f"{stream.lost} lost")
    return " · ".join(details)
