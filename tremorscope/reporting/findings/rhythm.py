"""Findings on a limb's rhythm: in which conditions there is one, and what a load does to its frequency."""

import math
from collections.abc import Iterator

from realtime.results import SensorResult
from tremorscope.reporting.findings.finding import Finding, condition_names, peak_text
from tremorscope.reporting.model import Observation

LOAD_FALL_HZ = 1.0
"""The least fall of the frequency under load that counts. The rule follows secondary sources."""


def presence_of_rhythm(observations: list[Observation]) -> Iterator[Finding]:
    """Where a rhythm stands out, where none does, and where that cannot be told. Tapping is no tremor."""
    not_tapping = [each for each in observations if not _is_tapping(each)]
    with_rhythm = [each for each in not_tapping if each.lead.tremor]
    without_rhythm = [each for each in not_tapping if each.lead.tremor is False]
    withheld = [each for each in not_tapping if each.lead.tremor is None]
    if with_rhythm:
        largest = max(with_rhythm, key=lambda each: each.lead.rms or 0.0)
        evidence = f"Largest at {peak_text(largest)}"
        if without_rhythm:
            evidence += f"; none in {condition_names(without_rhythm)}"
        yield Finding(f"a rhythm stands out in {condition_names(with_rhythm)}", f"{evidence}.")
    elif without_rhythm:
        evidence = f"In {condition_names(without_rhythm)}, the spectrum has no peak beyond chance."
        where = f" in {condition_names(without_rhythm)}" if withheld else ""
        yield Finding(f"no rhythm stands out{where}", evidence)
    if withheld:
        reasons = "; ".join(dict.fromkeys(each.lead.withheld or "no reason is known" for each in withheld))
        yield Finding(
            f"whether there is a rhythm cannot be told in {condition_names(withheld)}", f"Withheld: {reasons}."
        )


def _is_tapping(observation: Observation) -> bool:
    """Whether this is the very limb that taps."""
    step = observation.step
    return bool(step.tapping_hz) and observation.limb.lead.side == step.tapping_side


def effect_of_load(observations: list[Observation]) -> Iterator[Finding]:
    """Whether the frequency falls under load, as a mechanical resonance does and a central rhythm does not.

    Of the postures that show a rhythm, the last without a load is compared with that under the heaviest.
    """
    postures = [each for each in observations if each.step.posture == "posture" and not each.step.tapping_hz]
    unloaded = [each for each in postures if not each.step.load_g]
    loaded = [each for each in postures if each.step.load_g]
    if not (unloaded and loaded):
        return
    unloaded_with_rhythm = [each for each in unloaded if each.lead.tremor]
    loaded_with_rhythm = [each for each in loaded if each.lead.tremor]
    if not (unloaded_with_rhythm and loaded_with_rhythm):
        yield Finding("the effect of load cannot be judged", "That needs a rhythm both with and without the load.")
        return
    baseline = unloaded_with_rhythm[-1]
    heaviest = max(loaded_with_rhythm, key=lambda each: each.step.load_g)
    evidence = f"{peak_text(baseline)}, and {peak_text(heaviest)}; a change of over {LOAD_FALL_HZ:g} Hz counts."
    yield Finding(_load_claim(baseline.lead, heaviest.lead), evidence)


def _load_claim(unloaded: SensorResult, loaded: SensorResult) -> str:
    """Judge the fall from the middle of the one frequency's 95% interval to the middle of the other's."""
    unloaded_low, unloaded_high = unloaded.frequency_ci_hz or (0.0, 0.0)
    loaded_low, loaded_high = loaded.frequency_ci_hz or (0.0, 0.0)
    fall_hz = (unloaded_low + unloaded_high - loaded_low - loaded_high) / 2
    # The two estimates are independent, so the half-widths of their intervals add in quadrature.
    margin_hz = math.hypot(unloaded_high - unloaded_low, loaded_high - loaded_low) / 2
    if fall_hz > max(LOAD_FALL_HZ, margin_hz):
        return "the peak falls with load"
    if abs(fall_hz) + margin_hz / 2 <= LOAD_FALL_HZ:
        return "the peak stays with load"
    return "the effect of load is unclear"
