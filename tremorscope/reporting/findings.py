"""Findings in plain words, each with its evidence. They describe, and never name a disease."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from realtime.readout.sensor_text import sensor_text
from realtime.readout.wording import chance_text
from realtime.results import PairResult, SensorResult
from tremorscope.reporting.model import Limb, Part, Visit

LOAD_FALL_HZ = 1.0
_TAPPING_HZ = 0.25


class Finding(NamedTuple):
    claim: str
    evidence: str


def findings_of(visit: Visit) -> list[Finding]:
    labels = dict.fromkeys(limb.label for part in visit.parts for limb in part.limbs)
    found: list[Finding] = []
    for label in labels:
        rows = [(part, limb) for part in visit.parts for limb in part.limbs if limb.label == label]
        own = [*_presence(rows), *_load(rows), *_synchronisation(rows), *_antagonists(rows), *_tapping(rows)]
        found += [
            Finding(f"{label.capitalize() if label in ('left', 'right') else label}: {f.claim}.", f.evidence)
            for f in own
        ]
    return [*found, *_sides(visit.parts)]


Rows = list[tuple[Part, Limb]]


def _lead(part: Part, limb: Limb) -> SensorResult:
    return part.result.sensors[limb.lead.name]


def _peak(part: Part, limb: Limb) -> str:
    return f"{sensor_text(_lead(part, limb)).frequency} in {part.step.name}"


def _names(parts: list[Part]) -> str:
    return ", ".join(dict.fromkeys(part.step.name for part in parts))


def _coherency(pair: PairResult) -> str:
    return f"{pair.coherency:.2f} at {pair.frequency_hz:.1f} Hz, where chance reaches {pair.threshold:.2f}"


def _presence(rows: Rows) -> Iterator[Finding]:
    rows = [
        (part, limb) for part, limb in rows if not (part.step.tapping_hz and limb.lead.side == part.step.tapping_side)
    ]
    trembling = [row for row in rows if _lead(*row).tremor]
    quiet = [part for part, limb in rows if _lead(part, limb).tremor is False]
    if trembling:
        largest = max(trembling, key=lambda row: _lead(*row).rms or 0.0)
        evidence = f"Largest at {_peak(*largest)}" + (f"; none in {_names(quiet)}." if quiet else ".")
        yield Finding(f"a rhythm stands out in {_names([part for part, _ in trembling])}", evidence)
    elif quiet:
        yield Finding("no rhythm stands out", f"In {_names(quiet)}, the spectrum has no peak beyond chance.")


def _load(rows: Rows) -> Iterator[Finding]:
    held = [row for row in rows if row[0].step.posture == "posture" and not row[0].step.tapping_hz]
    free, loaded = ([row for row in held if bool(row[0].step.load_g) == with_load] for with_load in (False, True))
    if not (free and loaded):
        return
    free, loaded = ([row for row in group if _lead(*row).tremor] for group in (free, loaded))
    if not (free and loaded):
        yield Finding("the effect of load cannot be judged", "That needs a rhythm both with and without the load.")
        return
    ends = free[-1], max(loaded, key=lambda row: row[0].step.load_g)
    (low, high), (loaded_low, loaded_high) = (_lead(*row).frequency_ci_hz or (0.0, 0.0) for row in ends)
    fall_hz, error_hz = (
        (low + high - loaded_low - loaded_high) / 2,
        math.hypot(high - low, loaded_high - loaded_low) / 2,
    )
    claim = "the effect of load is unclear"
    if fall_hz > max(LOAD_FALL_HZ, error_hz):
        claim = "the peak falls with load"
    elif abs(fall_hz) + error_hz / 2 <= LOAD_FALL_HZ:
        claim = "the peak stays with load"
    yield Finding(claim, f"{_peak(*ends[0])}, and {_peak(*ends[1])}; a change of over {LOAD_FALL_HZ:g} Hz counts.")


def _synchronisation(rows: Rows) -> Iterator[Finding]:
    groups: dict[str, list[tuple[Part, SensorResult]]] = defaultdict(list)
    for part, limb in rows:
        muscle = part.result.sensors[limb.muscle.name] if limb.muscle else None
        if muscle and muscle.flat_spectrum is not None:
            groups[
                "synchronised" if muscle.tremor else "flat" if muscle.flat_spectrum else "uneven but without a peak"
            ].append((part, muscle))
    for state, members in groups.items():
        chances = [muscle.flat_spectrum_p or 0.0 for _, muscle in members]
        evidence = f"Test of a flat spectrum: {chance_text(min(chances) if state == 'flat' else max(chances))}"
        if state == "synchronised":
            peaks_hz = sorted(round(muscle.frequency_hz or 0.0, 1) for _, muscle in members)
            evidence = (
                f"Its spectrum peaks at {' to '.join(map(str, dict.fromkeys([peaks_hz[0], peaks_hz[-1]])))} Hz. "
                f"{evidence}"
            )
        yield Finding(
            f"the EMG is {state} in {_names([part for part, _ in members])}",
            evidence + (" in the closest case." if len(members) > 1 else "."),
        )


def antagonist_pattern(pair: PairResult | None) -> str | None:
    """Only where the two muscles are coherent at a tremor frequency does their phase mean anything."""
    if not (pair and pair.significant and pair.at_tremor and pair.phase_rad is not None):
        return None
    return (
        "alternating"
        if abs(pair.phase_rad) > 2 * math.pi / 3
        else "synchronous"
        if abs(pair.phase_rad) < math.pi / 3
        else "staggered"
    )


def _antagonists(rows: Rows) -> Iterator[Finding]:
    groups: dict[str, list[tuple[Part, PairResult]]] = defaultdict(list)
    for part, limb in rows:
        bursts = limb.antagonists and all(
            part.result.sensors[name].tremor for name in (limb.antagonists.a, limb.antagonists.b)
        )
        if bursts and limb.antagonists and (pattern := antagonist_pattern(limb.antagonists)):
            groups[pattern].append((part, limb.antagonists))
    for pattern, members in groups.items():
        part, pair = max(members, key=lambda member: member[1].coherency or 0.0)
        evidence = (
            f"In {part.step.name} they are {abs(math.degrees(pair.phase_rad or 0.0)):.0f}° apart, with coherency "
            f"{_coherency(pair)}."
        )
        yield Finding(f"the antagonists' bursts are {pattern} in {_names([part for part, _ in members])}", evidence)


def _tapping(rows: Rows) -> Iterator[Finding]:
    for part, limb in rows:
        beat_hz, tapper = (
            part.step.tapping_hz,
            next((o for o in part.limbs if o.lead.side == part.step.tapping_side), None),
        )
        if not beat_hz or tapper is limb or limb.lead.side is None:
            continue
        # Taps are rich in harmonics, so the muscle may show their rate more plainly than the movement.
        rates = [
            part.result.sensors[s.name].frequency_hz for s in ((tapper.lead, tapper.muscle) if tapper else ()) if s
        ]
        tapped_hz, own_hz = min(filter(None, rates), default=None), _lead(part, limb).frequency_hz
        if not tapped_hz or abs(tapped_hz - beat_hz) > 0.2 * beat_hz:
            yield Finding(
                f"{part.step.name} cannot be judged",
                f"The {part.step.tapping_side} side shows no rhythm near {beat_hz:g} Hz.",
            )
        elif own_hz is None:
            yield Finding(
                f"no rhythm stands out during {part.step.name}", f"The other side tapped at {tapped_hz:.2f} Hz."
            )
        else:
            follows = abs(own_hz - tapped_hz) < _TAPPING_HZ and bool(part.sides and part.sides.significant)
            coupling = f"; coherency {_coherency(part.sides)}" if part.sides and not part.sides.withheld else ""
            evidence = f"{_peak(part, limb)}, against taps at {tapped_hz:.2f} Hz{coupling}."
            yield Finding(
                "the tremor follows the tapping" if follows else "the tremor does not follow the tapping", evidence
            )


def _sides(parts: list[Part]) -> Iterator[Finding]:
    """Several conditions are several tests, so a claim over all of them needs a stricter line than each has."""
    judged = [
        (part, part.sides) for part in parts if part.sides and not part.sides.withheld and not part.step.tapping_hz
    ]
    if not judged:
        return
    part, pair = min(judged, key=lambda entry: entry[1].chance_ratio)
    above = [each for each, found in judged if found.significant]
    evidence = f"{pair.a} with {pair.b} in {part.step.name}: coherency {_coherency(pair)}."
    if pair.chance_ratio * len(judged) < 1:
        yield Finding(f"The sides are coupled in {_names(above)}.", evidence)
    elif above:
        yield Finding(
            "No coupling of the sides is established.", f"{evidence} Among {len(judged)} conditions, chance gives that."
        )
    else:
        yield Finding("No coupling of the sides was found.", f"The closest is {evidence}")
