"""At most a page for each condition, and the figures of the whole visit: maps, motor units and force."""

from reportlab.lib.units import mm
from reportlab.platypus import Flowable

from acquire.errors import counted, listing
from realtime.readout.fits import fit_pair
from realtime.text.wording import fit_sentences, map_sentence, pair_text, reference_text
from tremorscope.analysis.motor_units.drive import drive_sentences
from tremorscope.reporting.figures.condition import limb_figure
from tremorscope.reporting.figures.force import force_figure
from tremorscope.reporting.figures.motor_units import motor_units_figure
from tremorscope.reporting.figures.scalp import MOST_MAPS, covers_scalp, map_figure, telling_map
from tremorscope.reporting.model import AnalysedCondition, Observation, Visit, most_prominent
from tremorscope.reporting.page_style import style
from tremorscope.reporting.pdf.document import (
    HEADING,
    HEIGHT,
    NOTE,
    SMALL,
    WARNING,
    Document,
    height_of,
    picture,
    within_one_page,
)
from tremorscope.reporting.pdf.measurements import pair_table, sensor_table
from tremorscope.reporting.pdf.quality import best_usable_text

MOST_CONDITION_PAGES = 12
_MOST_SENSOR_ROWS = 12
_MOST_DRAWN_LIMBS = 2
_LIMB_MM = (72.0, 115.0)
"""The least and the greatest height of a limb's figure, which takes the room that is left."""


def condition_pages(document: Document, visit: Visit) -> list[Flowable]:
    """Those that are short share a page."""
    return [within_one_page(_blocks(document, visit, each)) for each in visit.conditions[:MOST_CONDITION_PAGES]]


def _blocks(document: Document, visit: Visit, condition: AnalysedCondition) -> list[Flowable]:
    result = condition.result
    title = f"{condition.step.name} ({result.start_s:.0f} to {result.start_s + condition.meant_s:.0f} s)"
    blocks: list[Flowable] = [document.text(title, HEADING)]
    if all(sensor.withheld for sensor in result.sensors.values()):
        blocks.append(document.text(f"{best_usable_text(condition)}: nothing is concluded from it.", WARNING))

    tabled = _tabled_sensors(condition)
    blocks += [sensor_table(document, condition, tabled), *pair_table(document, condition)]
    drawn, not_drawn = _limbs_to_draw(condition)
    notes = [*_about_other_sensors(condition, tabled), *_about_eeg(condition)]
    if not_drawn:
        notes.append(f"Not drawn: {listing(each.limb.lead.name for each in not_drawn)}.")
    if notes:
        blocks.append(document.text(" ".join(notes), SMALL))
    return blocks + _figures(document, visit, drawn, HEIGHT - height_of(blocks))


def _tabled_sensors(condition: AnalysedCondition) -> list[str]:
    """All but the EEG, unless there is nothing else. Of too many, the limbs' own come first, and then the largest."""
    sensors = condition.result.sensors
    names = [name for name, sensor in sensors.items() if sensor.kind != "eeg"] or list(sensors)
    of_limbs = {sensor.name for limb in condition.limbs for sensor in (limb.lead, limb.muscle) if sensor}
    kept = sorted(names, key=lambda name: (name not in of_limbs, -(sensors[name].rms or 0.0)))[:_MOST_SENSOR_ROWS]
    return [name for name in names if name in kept]


def _about_other_sensors(condition: AnalysedCondition, tabled: list[str]) -> list[str]:
    others = [name for name, each in condition.result.sensors.items() if each.kind != "eeg" and name not in tabled]
    return [f"Left out of the table: {listing(others, 6)}."] if others else []


def _about_eeg(condition: AnalysedCondition) -> list[str]:
    result = condition.result
    electrodes = [name for name, sensor in result.sensors.items() if sensor.kind == "eeg"]
    if not (result.eeg and electrodes):
        return []
    opening = f"EEG ({listing(electrodes, 4)}; {reference_text(result.eeg)})"
    if found := telling_map(condition):
        sentence = map_sentence(found, result.sensors[found.emg].side)
        return [f"{opening} with {found.emg} at {found.frequency_hz:.1f} Hz: {sentence}"]
    if result.maps:
        return [
            f"{opening} with {listing(dict.fromkeys(each.emg for each in result.maps))}: {_nothing_marked(condition)}"
        ]
    return [
        f"{opening} is not compared with a muscle: {(result.eeg.no_map or 'too little of it is usable').rstrip('.')}."
    ]


def _nothing_marked(condition: AnalysedCondition) -> str:
    maps = condition.result.maps
    return map_sentence(next((each for each in maps if each.too_steady), maps[0]), None)


def _limbs_to_draw(condition: AnalysedCondition) -> tuple[list[Observation], list[Observation]]:
    """Those with the largest tremors, in their own order; and the others that could be drawn."""
    drawable = [each for each in condition.observations if each.limb.label in condition.plotted.excerpts]
    largest = most_prominent(drawable, _MOST_DRAWN_LIMBS)
    return largest, [each for each in drawable if each not in largest]


def _figures(document: Document, visit: Visit, observations: list[Observation], room: float) -> list[Flowable]:
    """Each limb's figure, and under it the fit of its muscle with its movement in words."""
    pairs = [each.condition.plotted.pairs.get(each.limb.label) for each in observations]
    fits = [fit_pair(pair) if pair else None for pair in pairs]
    captions = [
        [document.text(f"{pair_text(fit.data.result)}. {' '.join(fit_sentences(fit.result))}", NOTE)] if fit else []
        for fit in fits
    ]
    least_mm, most_mm = _LIMB_MM
    blocks: list[Flowable] = []
    for observation, fitted, caption in zip(observations, fits, captions, strict=True):
        own_room = (room - sum(map(height_of, captions))) / len(observations)
        height_mm = min(most_mm, max(least_mm, own_room / mm - 1))
        blocks += [picture(limb_figure(visit, observation, fitted, height_mm)), *caption]
    return blocks


def study_figures(document: Document, visit: Visit) -> list[Flowable]:
    """The scalp maps that mark an electrode, the motor units and the force tremor, as far as there are any."""
    blocks = _maps(document, visit)
    with style():  # these two are drawn for a larger page, and shrink
        if visit.drive:
            heading = document.text("Motor units", HEADING)
            blocks.append(within_one_page([heading, picture(motor_units_figure(visit.drive, ""))]))
            blocks.append(document.text(" ".join(drive_sentences(visit.drive)), SMALL))
        if visit.force:
            heading = document.text("Force tremor against target force", HEADING)
            blocks.append(within_one_page([heading, picture(force_figure(visit.force, ""))]))
    return blocks


def _maps(document: Document, visit: Visit) -> list[Flowable]:
    maps = [(each, found) for each in visit.conditions if covers_scalp(each) and (found := telling_map(each))]
    if not maps:
        return []
    muscles = listing(dict.fromkeys(found.emg for _, found in maps[:MOST_MAPS]))
    key = "The head from above, nose up. Black dots are coherent beyond chance, with all electrodes tested together."
    if len(maps) > MOST_MAPS:
        key += f" Not drawn: {counted(len(maps) - MOST_MAPS, 'further map')}."
    heading = document.text(f"EEG coherency with {muscles}", HEADING)
    return [within_one_page([heading, picture(map_figure(maps[:MOST_MAPS])), document.text(key, NOTE)])]
