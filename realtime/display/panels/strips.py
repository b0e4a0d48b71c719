"""The strips above and below the panels: what is playing, warnings, and each stream's health."""

from dataclasses import dataclass
from typing import NamedTuple

from realtime.display.model.font import text_width, wrapped
from realtime.display.model.frame import Frame
from realtime.display.model.shapes import Box, Sketch
from realtime.display.model.style import ALARM, BACKGROUND, GOOD, GRID, MUTED, PANEL, STALE, TEXT, WARNING
from realtime.readout.wording import clock_text

BANNER_HEIGHT = 100
_WARNING_LINES = 3


class Banner(NamedTuple):
    """What an examination tells the examiner and the subject."""

    title: str
    text: str
    figure: str = ""
    keys: str = ""
    progress: float | None = None
    beat: bool | None = None
    """Whether the metronome's light is on, if there is one."""


@dataclass(frozen=True)
class Situation:
    """What the session knows and the window of samples does not."""

    title: str
    simulated: bool = False
    mode: str = ""
    """Such as FROZEN or PAUSED."""
    stale: bool = False
    lag_s: float = 0.0
    recording_s: float | None = None
    alarm: str | None = None
    banner: Banner | None = None
    waiting: str = "Waiting for the first seconds of signal…"


def draw_title(sketch: Sketch, box: Box, situation: Situation) -> None:
    baseline, x = box.top + 21, box.left
    if situation.alarm:
        sketch.box(box, ALARM)
        sketch.text(situation.alarm, x + 8, baseline, 18, BACKGROUND, bold=True, room=box.width - 16)
        return
    for badge in filter(None, ["SIMULATED" * situation.simulated, situation.mode]):
        sketch.box(Box(x, box.top + 2, text_width(badge, 15, True) + 16, 25), WARNING)
        x = sketch.text(badge, x + 8, baseline - 1, 15, BACKGROUND, bold=True) + 16
    sketch.text(situation.title, x + 2, baseline, 17, bold=True, room=box.right - x - 320)
    sketch.text("Research software: findings, not a diagnosis", box.right, baseline, 13, MUTED, align=1)


def draw_banner(sketch: Sketch, box: Box, banner: Banner, *, keys: bool = True) -> None:
    sketch.box(box, GRID)
    if banner.progress is not None:
        sketch.box(Box(box.left, box.bottom - 6, box.width * banner.progress, 6), GOOD)
    right = box.right - 16
    if banner.beat is not None:
        sketch.dots(right - 32, box.top + 47, 32, WARNING if banner.beat else PANEL)
        right -= 84
    sketch.text(
        banner.figure, right, box.top + 68, 56, GOOD if banner.progress is not None else TEXT, bold=True, align=1
    )
    room = right - box.left - (190 if banner.figure else 30)
    end = sketch.text(banner.title, box.left + 14, box.top + 32, 26, bold=True, room=0.55 * room)
    sketch.text(banner.keys * keys, end + 20, box.top + 31, 15, WARNING, room=box.left + room - end)
    size = next((size for size in (21, 17) if len(wrapped(banner.text, size, room)) <= 2), 13)
    for row, line in enumerate(wrapped(banner.text, size, room)[:3]):
        sketch.text(line, box.left + 14, box.top + 39 + (row + 1) * 1.15 * size, size, room=room)


def warning_lines(frame: Frame, width: float) -> list[str]:
    lines = wrapped("  ".join(frame.result.warnings), 13, width)
    return (
        lines if len(lines) <= _WARNING_LINES else [*lines[: _WARNING_LINES - 1], " ".join(lines[_WARNING_LINES - 1 :])]
    )


def draw_status(sketch: Sketch, box: Box, frame: Frame, situation: Situation) -> None:
    sketch.box(box, PANEL)
    baseline, right = box.top + 20, box.right - 10
    recording = situation.recording_s is not None
    for text, colour in (
        (
            f"REC {clock_text(situation.recording_s or 0)}" if recording else "not recording",
            ALARM if recording else MUTED,
        ),
        (f"lag {situation.lag_s:.1f} s", WARNING if situation.lag_s > 2 else MUTED),
        (f"window {frame.settings.window_s:g} s, {frame.filled:.0%} full", MUTED),
        (f"time {clock_text(frame.result.stop_s)}", TEXT),
    ):
        sketch.text(text, right, baseline, 14, colour, bold=colour == ALARM, align=1)
        right -= text_width("".join("0" if c.isdigit() else c for c in text), 14, True) + 16
    streams = sorted(frame.result.streams.items(), key=lambda entry: entry[1].state != "stalled")
    x = box.left + 16
    for index, (name, stream) in enumerate(streams):
        room = (right - x) / min(len(streams) - index, 3) - 30
        if room < 60:
            sketch.text(f"+{len(streams) - index} more", x, baseline, 14, MUTED)
            break
        colour = (
            ALARM
            if stream.state == "stalled"
            else STALE
            if stream.state == "ended"
            else WARNING
            if stream.faults
            else GOOD
        )
        state = stream.state.upper() if stream.state == "stalled" else stream.state
        details = [
            state,
            f"{stream.rate_hz or 0:.4g} Hz" * bool(stream.rate_hz and len(streams) <= 4),
            f"{stream.lost} lost" * bool(stream.lost),
        ]
        sketch.dots(x, baseline - 5, 5, colour)
        end = sketch.text(name, x + 11, baseline, 14, room=room / 2)
        x = (
            sketch.text(
                " · ".join(filter(None, details)),
                end + 6,
                baseline,
                14,
                ALARM if stream.state == "stalled" else MUTED,
                room=room + x - end + 8,
            )
            + 22
        )
