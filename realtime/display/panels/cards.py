"""The large readouts: for each side its frequency, amplitude and coherence, with the verdict in words."""

from acquire.channels.sensors import across_sides
from acquire.events import MOTION_KINDS
from realtime.display.model.font import text_width
from realtime.display.model.frame import Frame, ShownPair, ShownSensor
from realtime.display.model.shapes import Box, Sketch
from realtime.display.model.style import GOOD, MUTED, PANEL, STALE, TEXT, WARNING
from realtime.readout.sensor_text import sensor_text
from realtime.readout.wording import pair_text, unit_text, verdict_text
from realtime.results import PairResult, SensorResult

_MOST_CARDS = 3


def amplitude_text(sensor: SensorResult) -> tuple[str, str]:
    """The amplitude as a clinician would say it, and what that is."""
    text = sensor_text(sensor)
    rms = f"{text.rms} {unit_text(sensor.unit)}"
    if text.size:
        return text.size, f"peak to peak · {rms} RMS"
    return (rms, "RMS") if sensor.unit else (text.rms, "RMS, unit unknown")


def evidence_text(pair: PairResult) -> str:
    if pair.withheld:
        return pair.withheld
    return f"coherency {pair.coherency:.2f} at {pair.frequency_hz:.1f} Hz · chance reaches {pair.threshold:.2f}"


def draw_cards(sketch: Sketch, box: Box, frame: Frame, stale: bool) -> None:
    sides = {shown.sensor.side: shown for shown in reversed(frame.sensors) if shown.sensor.side}
    leads = (
        [sides[side] for side in ("left", "right") if side in sides]
        if len(sides) == 2
        else sorted(frame.sensors, key=lambda s: s.sensor.kind not in MOTION_KINDS)[:_MOST_CARDS]
    )
    if len(sides) < 2:
        leads = [shown for shown in leads if shown.sensor.kind != "eeg"] or leads
    across = next((pair for pair in frame.pairs if across_sides(pair.a, pair.b)), None)
    between = across is not None and len(sides) == 2
    boxes = box.columns(1, 0.62, 1) if between else box.columns(*[1] * max(1, len(leads)))
    if across and between:
        _across_card(sketch, boxes.pop(1), across, stale or _is_stale(frame, across))
    free = [pair for pair in frame.pairs if not (between and pair is across)]
    for shown, card in zip(leads, boxes, strict=False):
        own = [pair for pair in free if shown.sensor in (pair.a, pair.b)]
        pair = next(
            iter(own or [p for p in free if len(sides) == 2 and shown.sensor.side in (p.a.side, p.b.side)]),
            None,
        )
        free = [other for other in free if other is not pair]
        _sensor_card(sketch, card, frame, shown, stale)
        if pair:
            _verdict(sketch, card, pair, stale or _is_stale(frame, pair))


def _is_stale(frame: Frame, pair: ShownPair) -> bool:
    return any(frame.result.sensors[sensor.name].quality == "stalled" for sensor in (pair.a, pair.b))


def _sensor_card(sketch: Sketch, box: Box, frame: Frame, shown: ShownSensor, stale: bool) -> None:
    sensor, left, room = frame.result.sensors[shown.sensor.name], box.left + 18, box.width - 30
    stale = stale or sensor.quality == "stalled"
    ink = STALE if stale else TEXT
    sketch.box(box, PANEL)
    sketch.box(box._replace(width=5), STALE if stale else shown.colour)
    flag = "STALE" if stale else "" if sensor.quality == "ok" else sensor.quality
    sketch.text(flag, box.right - 12, box.top + 26, 18, WARNING, bold=True, align=1)
    end = (
        sketch.text(sensor.side.upper(), left, box.top + 26, 18, shown.colour, bold=True) + 10 if sensor.side else left
    )
    sketch.text(
        shown.sensor.name,
        end,
        box.top + 26,
        16,
        MUTED if sensor.side else shown.colour,
        room=box.right - end - 24 - text_width(flag, 18, True),
    )
    if sensor.frequency_hz is None:
        sketch.text(
            "no reading" if sensor.withheld else "no tremor",
            left,
            box.top + 86,
            46,
            STALE if stale else MUTED,
            bold=True,
            room=room,
        )
        sketch.text(
            sensor.withheld or "no rhythm stands out of the background",
            left,
            box.top + 110,
            14,
            MUTED,
            room=room,
        )
        return
    amplitude, meaning = amplitude_text(sensor)
    frequency = f"{sensor.frequency_hz:.1f} Hz"
    fit = min(1.0, (room - 20) / (text_width("00.0 Hz", 64, True) + text_width(amplitude, 40, True)))
    fit = int(fit * 10) / 10
    sketch.text(frequency, left, box.top + 90, 64 * fit, ink, bold=True)
    text = sensor_text(sensor)
    details = f"{text.margin} · H2/H1 {text.h2_h1}" if text.h2_h1 else text.margin
    end = sketch.text(details, left + 2, box.top + 110, 14, MUTED)
    sketch.text(amplitude, box.right - 12, box.top + 90, 40 * fit, ink, bold=True, align=1)
    sketch.text(meaning, box.right - 12, box.top + 110, 14, MUTED, align=1, room=box.right - end - 24)


def _verdict(sketch: Sketch, box: Box, shown: ShownPair, stale: bool) -> None:
    pair, left = shown.result, box.left + 18
    colour = STALE if stale else GOOD if pair.significant else MUTED
    end = sketch.text(verdict_text(pair), left, box.top + 146, 28, colour, bold=True) + 12
    sketch.text(pair_text(pair), end, box.top + 146, 14, shown.colour, room=box.right - end - 10)
    sketch.text(evidence_text(pair), left, box.top + 168, 14, MUTED, room=box.width - 28)


def _across_card(sketch: Sketch, box: Box, shown: ShownPair, stale: bool) -> None:
    pair, middle, room = shown.result, box.left + box.width / 2, box.width - 20
    sketch.box(box, PANEL)
    sketch.text("LEFT – RIGHT", middle, box.top + 26, 18, bold=True, align=0.5)
    colour = STALE if stale else GOOD if pair.significant else MUTED
    sketch.text(verdict_text(pair), middle, box.top + 86, 34, colour, bold=True, align=0.5, room=room)
    sketch.text(pair_text(pair), middle, box.top + 110, 14, shown.colour, align=0.5, room=room)
    for row, text in enumerate(evidence_text(pair).split(" · ")):
        sketch.text(text, middle, box.top + 148 + 20 * row, 14, MUTED, align=0.5, room=room)
