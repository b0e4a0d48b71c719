"""The large readouts: for each side its frequency, amplitude and coherence, with the verdict in words."""

from acquire.channels.sensors import across_sides
from acquire.events import MOTION_KINDS
from realtime.display.model.font import text_width
from realtime.display.model.frame import Frame, ShownPair, ShownSensor
from realtime.display.model.shapes import CENTRE, RIGHT, Box, Sketch
from realtime.display.model.style import GOOD, MUTED, PANEL, STALE, TEXT, WARNING, Colour
from realtime.readout.sensor_text import sensor_text
from realtime.readout.wording import pair_text, unit_text, verdict_text
from realtime.results import PairResult, SensorResult

_MOST_CARDS = 3
_ACROSS_CARD_SHARE = 0.62
"""The width of the card between the sides, against that of a side's card."""
_LEFT_MARGIN = 18
_RIGHT_MARGIN = 12

# Baselines, from the top of a card.
_HEADING_Y = 26
_WORDS_Y = 86
_NUMBERS_Y = 90
_DETAILS_Y = 110
_VERDICT_Y = 146
_EVIDENCE_Y = 168

_FREQUENCY_SIZE = 64
_AMPLITUDE_SIZE = 40


def cards_height(frame: Frame) -> float:
    """The height that the cards need: less without a pair, as there is no verdict then."""
    return 182 if frame.pairs else 124


def draw_cards(sketch: Sketch, box: Box, frame: Frame, stale: bool) -> None:
    """A card for each side, with one for left against right between them; or else one for each leading sensor."""
    leads = _lead_of_each_side(frame)
    has_both_sides = len(leads) == 2
    if not has_both_sides:
        leads = _leading_sensors(frame)
    free_pairs = list(frame.pairs)

    across = next((pair for pair in frame.pairs if across_sides(pair.a, pair.b)), None)
    if has_both_sides and across:
        left_box, middle_box, right_box = box.columns(1, _ACROSS_CARD_SHARE, 1)
        _draw_across_card(sketch, middle_box, across, stale or _is_stale(frame, across))
        free_pairs.remove(across)
        boxes = [left_box, right_box]
    else:
        equal_shares = [1] * max(1, len(leads))
        boxes = box.columns(*equal_shares)

    for lead, card_box in zip(leads, boxes, strict=False):
        _draw_sensor_card(sketch, card_box, lead, frame.result.sensors[lead.sensor.name], stale)
        pair = _pair_for(lead, free_pairs, or_of_its_side=has_both_sides)
        if pair:
            free_pairs.remove(pair)
            _draw_verdict(sketch, card_box, pair, stale or _is_stale(frame, pair))


def _lead_of_each_side(frame: Frame) -> list[ShownSensor]:
    """The first shown sensor on the left and the first on the right, as far as there are any."""
    leads = []
    for side in ("left", "right"):
        of_side = [shown for shown in frame.sensors if shown.sensor.side == side]
        leads += of_side[:1]
    return leads


def _leading_sensors(frame: Frame) -> list[ShownSensor]:
    """Movement first. Electrodes get a card only if nothing else does."""
    leads = sorted(frame.sensors, key=lambda shown: shown.sensor.kind not in MOTION_KINDS)[:_MOST_CARDS]
    return [shown for shown in leads if shown.sensor.kind != "eeg"] or leads


def _pair_for(lead: ShownSensor, pairs: list[ShownPair], or_of_its_side: bool) -> ShownPair | None:
    suitable = [pair for pair in pairs if lead.sensor in (pair.a, pair.b)]
    if or_of_its_side:
        suitable += [pair for pair in pairs if lead.sensor.side in (pair.a.side, pair.b.side)]
    return suitable[0] if suitable else None


def _is_stale(frame: Frame, pair: ShownPair) -> bool:
    return any(frame.result.sensors[sensor.name].quality == "stalled" for sensor in (pair.a, pair.b))


def _draw_sensor_card(sketch: Sketch, box: Box, shown: ShownSensor, sensor: SensorResult, stale: bool) -> None:
    stale = stale or sensor.quality == "stalled"
    sketch.box(box, PANEL)
    sketch.box(box._replace(width=5), STALE if stale else shown.colour)
    _draw_heading(sketch, box, shown, _flag(sensor, stale))
    if sensor.frequency_hz is None:
        _draw_no_tremor(sketch, box, sensor, STALE if stale else MUTED)
    else:
        _draw_tremor(sketch, box, sensor, STALE if stale else TEXT)


def _flag(sensor: SensorResult, stale: bool) -> str:
    if stale:
        return "STALE"
    return "" if sensor.quality == "ok" else sensor.quality


def _draw_heading(sketch: Sketch, box: Box, shown: ShownSensor, flag: str) -> None:
    """The side and the sensor's name on the left, and any fault on the right."""
    baseline = box.top + _HEADING_Y
    sketch.text(flag, box.right - _RIGHT_MARGIN, baseline, 18, WARNING, bold=True, align=RIGHT)
    x = box.left + _LEFT_MARGIN
    side = shown.sensor.side
    if side:
        x = sketch.text(side.upper(), x, baseline, 18, shown.colour, bold=True) + 10
    room = box.right - x - 24 - text_width(flag, 18, bold=True)
    sketch.text(shown.sensor.name, x, baseline, 16, MUTED if side else shown.colour, room=room)


def _draw_no_tremor(sketch: Sketch, box: Box, sensor: SensorResult, ink: Colour) -> None:
    left = box.left + _LEFT_MARGIN
    room = box.width - _LEFT_MARGIN - _RIGHT_MARGIN
    words = "no reading" if sensor.withheld else "no tremor"
    reason = sensor.withheld or "no rhythm stands out of the background"
    sketch.text(words, left, box.top + _WORDS_Y, 46, ink, bold=True, room=room)
    sketch.text(reason, left, box.top + _DETAILS_Y, 14, MUTED, room=room)


def _draw_tremor(sketch: Sketch, box: Box, sensor: SensorResult, ink: Colour) -> None:
    """The frequency on the left and the amplitude on the right, each with its details below."""
    left = box.left + _LEFT_MARGIN
    right = box.right - _RIGHT_MARGIN
    numbers_y = box.top + _NUMBERS_Y
    details_y = box.top + _DETAILS_Y
    text = sensor_text(sensor)
    details = f"{text.margin} · H2/H1 {text.h2_h1}" if text.h2_h1 else text.margin
    amplitude, meaning = amplitude_text(sensor)
    shrink = _shrink_to_fit(amplitude, box.width - _LEFT_MARGIN - _RIGHT_MARGIN - 20)

    sketch.text(f"{sensor.frequency_hz:.1f} Hz", left, numbers_y, _FREQUENCY_SIZE * shrink, ink, bold=True)
    details_end = sketch.text(details, left + 2, details_y, 14, MUTED)
    sketch.text(amplitude, right, numbers_y, _AMPLITUDE_SIZE * shrink, ink, bold=True, align=RIGHT)
    sketch.text(meaning, right, details_y, 14, MUTED, align=RIGHT, room=box.right - details_end - 24)


def _shrink_to_fit(amplitude: str, room: float) -> float:
    """The factor on the type's size at which both numbers fit. It moves in tenths, so that the type does not jitter."""
    needed = text_width("00.0 Hz", _FREQUENCY_SIZE, bold=True) + text_width(amplitude, _AMPLITUDE_SIZE, bold=True)
    return int(min(1.0, room / needed) * 10) / 10


def amplitude_text(sensor: SensorResult) -> tuple[str, str]:
    """The amplitude as a clinician would say it, and what kind of measure that is."""
    text = sensor_text(sensor)
    rms = f"{text.rms} {unit_text(sensor.unit)}"
    if text.size:
        return text.size, f"peak to peak · {rms} RMS"
    if sensor.unit:
        return rms, "RMS"
    return text.rms, "RMS, unit unknown"


def _evidence(pair: PairResult) -> list[str]:
    """What a verdict rests on, or why there is none."""
    if pair.withheld:
        return [pair.withheld]
    return [f"coherency {pair.coherency:.2f} at {pair.frequency_hz:.1f} Hz", f"chance reaches {pair.threshold:.2f}"]


def _verdict_colour(pair: PairResult, stale: bool) -> Colour:
    if stale:
        return STALE
    return GOOD if pair.significant else MUTED


def _draw_verdict(sketch: Sketch, box: Box, shown: ShownPair, stale: bool) -> None:
    pair = shown.result
    left = box.left + _LEFT_MARGIN
    baseline = box.top + _VERDICT_Y
    names_x = sketch.text(verdict_text(pair), left, baseline, 28, _verdict_colour(pair, stale), bold=True) + 12
    sketch.text(pair_text(pair), names_x, baseline, 14, shown.colour, room=box.right - names_x - 10)
    sketch.text(" · ".join(_evidence(pair)), left, box.top + _EVIDENCE_Y, 14, MUTED, room=box.width - 28)


def _draw_across_card(sketch: Sketch, box: Box, shown: ShownPair, stale: bool) -> None:
    pair = shown.result
    x = box.centre_x
    room = box.width - 20
    colour = _verdict_colour(pair, stale)
    sketch.box(box, PANEL)
    sketch.text("LEFT – RIGHT", x, box.top + _HEADING_Y, 18, bold=True, align=CENTRE)
    sketch.text(verdict_text(pair), x, box.top + _WORDS_Y, 34, colour, bold=True, align=CENTRE, room=room)
    sketch.text(pair_text(pair), x, box.top + _DETAILS_Y, 14, shown.colour, align=CENTRE, room=room)
    for row, line in enumerate(_evidence(pair)):
        sketch.text(line, x, box.top + 148 + 20 * row, 14, MUTED, align=CENTRE, room=room)
