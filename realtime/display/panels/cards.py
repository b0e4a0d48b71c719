"""The large readouts: for each side what its tremor does now, the window's values, and the verdict on coherence."""

from acquire.channels.sensors import across_sides
from realtime.display.model.font import text_width
from realtime.display.model.frame import Frame, ShownPair, ShownSensor
from realtime.display.model.shapes import CENTRE, RIGHT, Box, Sketch
from realtime.display.model.style import ALARM, GOOD, MUTED, PANEL, STALE, TEXT, WARNING, Colour
from realtime.results import PairResult, SensorResult
from realtime.text.findings import Finding, finding_now
from realtime.text.sensor_text import burst_text, course_text, now_text, sensor_text, troubles_text
from realtime.text.wording import chance_text, pair_text, unit_text, verdict_text

_ACROSS_CARD_SHARE = 0.62
"""The width of the card between the sides, against that of a side's card."""
_LEFT_MARGIN = 18
_RIGHT_MARGIN = 12

# Baselines, from the top of a card.
_HEADING_Y = 26
_WORDS_Y = 82
_NUMBERS_Y = 86
_FINDING_Y = 110
_WINDOW_Y = 131
_VERDICT_Y = 165
_EVIDENCE_Y = 185

_FINDING_COLOURS = {Finding.ABOVE_NORMAL: ALARM, Finding.NORMAL_SIZE: GOOD, Finding.MOVEMENT: WARNING}
_WHY_NO_NUMBERS = {
    Finding.MOVEMENT: "large, but no rhythm stands out of it",
    Finding.CANNOT_TELL: "movement, noise or lost samples could hide a tremor",
}
_FREQUENCY_SIZE = 64
_AMPLITUDE_SIZE = 40


def cards_height(frame: Frame) -> float:
    """The height that the cards need: less without a pair, as there is no verdict then."""
    return 196 if frame.pairs else 142


def draw_cards(sketch: Sketch, box: Box, frame: Frame, stale: bool) -> None:
    """A card for each side, with one for left against right between them; or else one for each leading sensor."""
    leads = frame.leads
    has_both_sides = [lead.sensor.side for lead in leads] == ["left", "right"]
    free_pairs = list(frame.pairs)

    across = next((pair for pair in frame.pairs if across_sides(pair.a, pair.b)), None)
    if has_both_sides and across:
        left_box, middle_box, right_box = box.columns(1, _ACROSS_CARD_SHARE, 1)
        _draw_across_card(sketch, middle_box, across, stale or _is_stale(frame, across), frame.is_live)
        free_pairs.remove(across)
        boxes = [left_box, right_box]
    else:
        equal_shares = [1] * max(1, len(leads))
        boxes = box.columns(*equal_shares)

    for lead, card_box in zip(leads, boxes, strict=False):
        _draw_sensor_card(sketch, card_box, lead, frame, stale)
        pair = _pair_for(lead, free_pairs, or_of_its_side=has_both_sides)
        if pair:
            free_pairs.remove(pair)
            _draw_verdict(sketch, card_box, pair, stale or _is_stale(frame, pair), frame.is_live)


def _pair_for(lead: ShownSensor, pairs: list[ShownPair], or_of_its_side: bool) -> ShownPair | None:
    """A card stands for one side, so a pair of left with right is never its own."""
    pairs = [pair for pair in pairs if not across_sides(pair.a, pair.b)]
    suitable = [pair for pair in pairs if lead.sensor in (pair.a, pair.b)]
    if or_of_its_side:
        suitable += [pair for pair in pairs if lead.sensor.side in (pair.a.side, pair.b.side)]
    return suitable[0] if suitable else None


def _is_stale(frame: Frame, pair: ShownPair) -> bool:
    return any(frame.result.sensors[sensor.name].quality == "stalled" for sensor in (pair.a, pair.b))


def _draw_sensor_card(sketch: Sketch, box: Box, shown: ShownSensor, frame: Frame, stale: bool) -> None:
    sensor = frame.result.sensors[shown.sensor.name]
    stale = stale or sensor.quality == "stalled"
    finding = finding_now(sensor, shown.band_rms_now)
    sketch.ground(box, PANEL)
    sketch.box(box._replace(width=5), STALE if stale else shown.colour)
    _draw_heading(sketch, box, shown, _flag(sensor, stale))
    if now_text(sensor).frequency:
        _draw_tremor(sketch, box, sensor, finding, stale)
    else:
        _draw_no_tremor(sketch, box, sensor, finding, stale)
    over_window = _window_text(sensor, frame.result.stop_s - frame.result.start_s)
    room = box.width - _LEFT_MARGIN - _RIGHT_MARGIN
    sketch.text(over_window, box.left + _LEFT_MARGIN, box.top + _WINDOW_Y, 14, STALE if stale else MUTED, room=room)


def _window_text(sensor: SensorResult, length_s: float) -> str:
    """The precise frequency over the window, then the share of time and the size while the tremor was there."""
    text = sensor_text(sensor)
    course = course_text(sensor)
    parts = [text.frequency]
    if course.other_rhythms:
        parts.append(f"also {course.other_rhythms}")
    if sensor.episodes:
        size = f"{course.active_size}, " if course.active_size else ""
        parts.append(f"{size}{course.time_share} of the time")
    if text.h2_h1 and not course.other_rhythms:
        parts.append(f"H2/H1 {text.h2_h1}")
    if sensor.burst_ms:
        parts.append(f"bursts of {burst_text(sensor)}")
    shown = " · ".join(part for part in parts if part)
    return f"{length_s:.0f} s: {shown}" if shown else ""


def _flag(sensor: SensorResult, stale: bool) -> str:
    if stale:
        return "STALE"
    return troubles_text(sensor)


def _draw_heading(sketch: Sketch, box: Box, shown: ShownSensor, flag: str) -> None:
    """The side and the sensor's name on the left, and any fault on the right."""
    baseline = box.top + _HEADING_Y
    flag_room = box.width / 2
    sketch.text(flag, box.right - _RIGHT_MARGIN, baseline, 18, WARNING, bold=True, align=RIGHT, room=flag_room)
    x = box.left + _LEFT_MARGIN
    side = shown.sensor.side
    if side:
        x = sketch.text(side.upper(), x, baseline, 18, shown.colour, bold=True) + 10
    room = box.right - x - 24 - min(flag_room, text_width(flag, 18, bold=True))
    sketch.text(shown.sensor.name, x, baseline, 16, MUTED if side else shown.colour, room=room)


def _draw_no_tremor(sketch: Sketch, box: Box, sensor: SensorResult, finding: Finding, stale: bool) -> None:
    left = box.left + _LEFT_MARGIN
    room = box.width - _LEFT_MARGIN - _RIGHT_MARGIN
    words = "movement" if finding is Finding.MOVEMENT else finding.value
    reason = sensor.withheld or _WHY_NO_NUMBERS.get(finding, "no rhythm stands out of the background")
    if sensor.now is None and sensor.episodes:
        reason = "in episodes that are too few to stand out of the whole stretch"
    if sensor.quality == "stalled":
        reason = "its stream has stalled"
    ink = STALE if stale else _FINDING_COLOURS.get(finding, MUTED)
    sketch.text(words, left, box.top + _WORDS_Y, 46, ink, bold=True, room=room)
    sketch.text(reason, left, box.top + _FINDING_Y, 14, MUTED, room=room)


def _draw_tremor(sketch: Sketch, box: Box, sensor: SensorResult, finding: Finding, stale: bool) -> None:
    """The frequency over the finding on the left, and the amplitude over its meaning on the right."""
    left = box.left + _LEFT_MARGIN
    right = box.right - _RIGHT_MARGIN
    numbers_y = box.top + _NUMBERS_Y
    finding_y = box.top + _FINDING_Y
    amplitude, meaning = amplitude_text(sensor)
    shrink = _shrink_to_fit(amplitude, right - left - 20)
    ink = MUTED if finding is Finding.NORMAL_SIZE else TEXT
    finding_ink = _FINDING_COLOURS.get(finding, TEXT)
    if stale:
        ink = finding_ink = STALE

    sketch.text(now_text(sensor).frequency, left, numbers_y, _FREQUENCY_SIZE * shrink, ink, bold=True)
    finding_end = sketch.text(finding.value, left, finding_y, 18, finding_ink, bold=True, room=right - left)
    sketch.text(amplitude, right, numbers_y, _AMPLITUDE_SIZE * shrink, ink, bold=True, align=RIGHT)
    sketch.text(meaning, right, finding_y, 14, MUTED, align=RIGHT, room=right - finding_end - 12)


def _shrink_to_fit(amplitude: str, room: float) -> float:
    """The factor on the type's size at which both numbers fit. It moves in tenths, so that the type does not jitter."""
    needed = text_width("00.0 Hz", _FREQUENCY_SIZE, bold=True) + text_width(amplitude, _AMPLITUDE_SIZE, bold=True)
    return int(min(1.0, room / needed) * 10) / 10


def amplitude_text(sensor: SensorResult) -> tuple[str, str]:
    """The amplitude of this moment as a clinician would say it, and what kind of measure that is."""
    text = now_text(sensor)
    if text.size:
        return text.size, "peak to peak"
    if sensor.unit:
        return f"{text.rms} {unit_text(sensor.unit)}", "RMS"
    return text.rms, "RMS, unit unknown"


def _evidence(pair: PairResult, is_live: bool) -> list[str]:
    """What a verdict rests on, or why there is none."""
    if pair.coherency is None:
        return [pair.withheld or ""]
    coherency = f"coherency {pair.coherency:.2f} at {pair.frequency_hz:.1f} Hz"
    if pair.significant is None:
        return [coherency, "it needs a longer window"]
    if not (pair.significant and is_live):
        return [coherency, chance_text(pair.p_value)]
    return [coherency, f"{chance_text(pair.p_value)}, {'confirmed' if pair.confirmed else 'not yet confirmed'}"]


def _verdict_colour(pair: PairResult, stale: bool) -> Colour:
    if stale:
        return STALE
    if pair.significant:
        return GOOD if pair.confirmed else TEXT
    return MUTED


def _draw_verdict(sketch: Sketch, box: Box, shown: ShownPair, stale: bool, is_live: bool) -> None:
    pair = shown.result
    left = box.left + _LEFT_MARGIN
    baseline = box.top + _VERDICT_Y
    names_x = sketch.text(verdict_text(pair), left, baseline, 28, _verdict_colour(pair, stale), bold=True) + 12
    sketch.text(pair_text(pair), names_x, baseline, 14, shown.colour, room=box.right - names_x - 10)
    sketch.text(" · ".join(_evidence(pair, is_live)), left, box.top + _EVIDENCE_Y, 14, MUTED, room=box.width - 28)


def _draw_across_card(sketch: Sketch, box: Box, shown: ShownPair, stale: bool, is_live: bool) -> None:
    pair = shown.result
    x = box.centre_x
    room = box.width - 20
    colour = _verdict_colour(pair, stale)
    sketch.ground(box, PANEL)
    sketch.text("LEFT – RIGHT", x, box.top + _HEADING_Y, 18, bold=True, align=CENTRE)
    sketch.text(verdict_text(pair), x, box.top + _WORDS_Y, 34, colour, bold=True, align=CENTRE, room=room)
    sketch.text(pair_text(pair), x, box.top + _FINDING_Y, 14, shown.colour, align=CENTRE, room=room)
    for row, line in enumerate(_evidence(pair, is_live)):
        sketch.text(line, x, box.top + _VERDICT_Y + 20 * row, 14, MUTED, align=CENTRE, room=room)
