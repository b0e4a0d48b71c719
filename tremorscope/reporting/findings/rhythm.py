"""Findings on a limb's rhythm: in which conditions there is one, and what a load does to its frequency."""

import math
from collections import defaultdict
from collections.abc import Iterator

from acquire.errors import listing
from realtime.results import SensorResult
from realtime.text.sensor_text import active_size_text
from tremorscope.analysis.conditions.change import rhythm_hz
from tremorscope.reporting.findings.finding import Finding, Rank, condition_names, peak_text, reasons_text
from tremorscope.reporting.model import AnalysedCondition, Observation

LOAD_FALL_HZ = 1.0
"""The least fall of the frequency under load that counts. The rule follows secondary sources."""
_UNCLEAR = "the effect of load is unclear"
_MOST_NAMED_SENSORS = 4


def presence_of_rhythm(observations: list[Observation]) -> Iterator[Finding]:
    """Where a rhythm stands out, where none does, and where that cannot be told."""
    with_rhythm = [each for each in observations if each.rhythm_hz]
    withheld = [each for each in observations if each.lead.withheld]
    without_rhythm = [each for each in observations if not (each.rhythm_hz or each.lead.withheld)]
    if with_rhythm:
        evidence = _largest_text(with_rhythm)
        if without_rhythm:
            evidence += f" None in {condition_names(without_rhythm)}."
        is_normal = all(each.lead.above_normal is False for each in with_rhythm)
        rank = Rank.SMALL if is_normal else Rank.TREMOR
        yield Finding(f"a rhythm stands out in {condition_names(with_rhythm)}", evidence, rank)
    elif without_rhythm:
        sensors = ", ".join(dict.fromkeys(each.limb.lead.name for each in without_rhythm))
        evidence = f"In {condition_names(without_rhythm)}, the spectrum of {sensors} has no peak beyond chance."
        where = f" in {condition_names(without_rhythm)}" if withheld else ""
        yield Finding(f"no rhythm stands out{where}", evidence, Rank.ABSENT)
    if withheld:
        claim = f"whether there is a rhythm cannot be told in {condition_names(withheld)}"
        yield Finding(claim, reasons_text(withheld), Rank.UNKNOWN)


def _largest_text(with_rhythm: list[Observation]) -> str:
    largest = max(with_rhythm, key=lambda each: each.prominence)
    lead = largest.lead
    opening = "Largest at" if len(with_rhythm) > 1 else "At"
    text = f"{opening} {peak_text(largest)}: {active_size_text(lead, ' peak to peak')}"
    if lead.time_share:
        text += f", {lead.time_share:.0%} of the time"
    above_normal = [each for each in with_rhythm if each.lead.above_normal]
    if len(above_normal) == len(with_rhythm):
        text += ". Above normal size"
    elif above_normal:
        text += f". Above normal size in {condition_names(above_normal)}"
    elif lead.above_normal is False:
        text += ". Of normal size"
    if others_hz := [f"{peak.frequency_hz:.1f} Hz" for peak in (lead.peaks or ())[1:]]:
        text += f". Beside it: {', '.join(others_hz)}"
    return f"{text}."


def rhythms_elsewhere(conditions: list[AnalysedCondition]) -> Iterator[Finding]:
    """A rhythm in a sensor that stands for no limb, while no limb of its side has one. The EEG's are no tremor."""
    seen: dict[str, list[str]] = defaultdict(list)
    for condition in conditions:
        observations = condition.observations
        told = {name for each in observations for name in (each.limb.lead.name, *each.muscles)}
        told_sides = {each.limb.lead.side for each in observations if each.rhythm_hz}
        for name, sensor in condition.result.sensors.items():
            frequency_hz = rhythm_hz(sensor)
            is_tremor = sensor.kind != "eeg" and not condition.step.may_tap(sensor.side)
            if frequency_hz and is_tremor and name not in told and sensor.side not in told_sides:
                seen[name].append(f"{frequency_hz:.1f} Hz in {condition.step.name}")
    if seen:
        evidence = [f"{name}: {', '.join(where)}." for name, where in list(seen.items())[:_MOST_NAMED_SENSORS]]
        yield Finding(
            f"Other sensors show a rhythm: {listing(seen, _MOST_NAMED_SENSORS)}.", " ".join(evidence), Rank.SMALL
        )


def effect_of_load(observations: list[Observation]) -> Iterator[Finding]:
    """Whether the frequency falls under load, as a mechanical resonance does and a central rhythm does not.

    Of the postures that show a steady rhythm, the last without a load is compared with that under the heaviest.
    """
    postures = [each for each in observations if each.step.posture == "posture" and each.step.is_plain]
    unloaded = [each for each in postures if not each.step.load_g]
    loaded = [each for each in postures if each.step.load_g]
    if not (unloaded and loaded):
        return
    unloaded_with_rhythm = [each for each in unloaded if each.lead.tremor]
    loaded_with_rhythm = [each for each in loaded if each.lead.tremor]
    if not (unloaded_with_rhythm and loaded_with_rhythm):
        evidence = "That needs a steady rhythm both with and without the load."
        if withheld := [each for each in postures if each.lead.withheld]:
            evidence += f" {reasons_text(withheld)}"
        yield Finding("the effect of load cannot be judged", evidence, Rank.UNKNOWN)
        return
    baseline = unloaded_with_rhythm[-1]
    heaviest = max(loaded_with_rhythm, key=lambda each: each.step.load_g)
    evidence = (
        f"{peak_text(baseline)}, and {peak_text(heaviest)}. A fall of over {LOAD_FALL_HZ:g} Hz counts "
        "(from a secondary source)."
    )
    claim = _load_claim(baseline.lead, heaviest.lead)
    rank = Rank.SMALL if baseline.lead.above_normal is False else Rank.RESPONSE
    yield Finding(claim, evidence, Rank.UNKNOWN if claim == _UNCLEAR else rank)


def _load_claim(unloaded: SensorResult, loaded: SensorResult) -> str:
    """Judge the fall from the middle of the one frequency's 95% interval to the middle of the other's."""
    unloaded_low, unloaded_high = unloaded.frequency_ci_hz or (0.0, 0.0)
    loaded_low, loaded_high = loaded.frequency_ci_hz or (0.0, 0.0)
    fall_hz = (unloaded_low + unloaded_high - loaded_low - loaded_high) / 2
    # The two estimates are independent, so the half-widths of their intervals add in quadrature.
    margin_hz = math.hypot(unloaded_high - unloaded_low, loaded_high - loaded_low) / 2
    if fall_hz > max(LOAD_FALL_HZ, margin_hz):
        return "the peak falls with load"
    if abs(fall_hz) + margin_hz <= LOAD_FALL_HZ:
        return "the peak stays with load"
    return _UNCLEAR
