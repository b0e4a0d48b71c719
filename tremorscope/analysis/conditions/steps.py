"""What the subject was doing in each condition: from the recorded protocol, or guessed from the condition's name."""

import re
from collections.abc import Sequence
from contextlib import suppress

from pydantic import ValidationError

from acquire.channels.labels import side_of
from acquire.recordings.base import Recording
from acquire.recordings.conditions import ADDED
from tremorscope.config.protocol import Protocol, Step

_NUMBER = r"(?<![\d.,])(?P<number>\d{1,3}(?:[,.'’ ]\d{3})+|\d*[.,]?\d+)"
_LOAD = re.compile(rf"{_NUMBER} ?(?P<unit>kg|kilos?|g|gr|grams?)(?![a-z])")
_RATE = re.compile(rf"{_NUMBER} ?hz(?![a-z])")
_GROUPED_THOUSANDS = re.compile(r"[1-9]\d{0,2}([,.'’ ]\d{3})+")
_WORD = re.compile(r"[^\W\d_]+")
_TAPPING_WORD = re.compile(r"(finger|foot)?tap(s|ping|ped)?")
_WORDS_OF_POSTURE = {
    "movement": {"movement", "kinetic", "action", "nose"},
    "standing": {"stand", "standing"},
    "posture": {"posture", "postural", "outstretch", "outstretched", "unloaded", "hold", "holding"},
    "rest": {"rest", "resting", "relaxed"},
}
"""The first that a name has counts."""
_RAISING = re.compile(r"rest\W*(into|to|then|>|→)\W*postur|re\W?emerg")
_CAMEL_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])|_")
_GRAMS_PER_KILO = 1000
_LEAST_LOAD_G = 20
"""Less is a dose."""


class GuessedStep(Step):
    """What a name tells, which may be that a hand taps, but not how fast or which."""

    names_tapping: bool = False
    names_side: bool = False

    @property
    def has_tapping(self) -> bool:
        return self.names_tapping

    def may_tap(self, side: str | None) -> bool:
        """With a rate, the hand can be found that keeps it."""
        is_side_unknown = not self.names_side and self.tapping_hz is None
        return super().may_tap(side) or (self.has_tapping and is_side_unknown)


def recorded_steps(recording: Recording) -> dict[str, Step]:
    """The steps that an examination stored in the recording, planned or added, by name. Empty if there are none."""
    steps = []
    with suppress(ValidationError):
        steps += Protocol.model_validate_json(recording.about.get("protocol", "")).condition
    for marker in recording.markers:
        if marker.stream.name == ADDED.name:
            with suppress(ValidationError):
                steps.append(Step.model_validate_json(marker.text))
    return {step.name.strip(): step for step in steps}


def steps_of(names: Sequence[str], recorded: dict[str, Step]) -> list[Step]:
    """The step of each condition. A guessed one is set against another of its task, as `rest on` against `rest off`."""
    steps = [recorded.get(name) or guess_step(name) for name in names]
    return [step if step.name in recorded else _with_baseline(step, steps) for step in steps]


def _with_baseline(step: Step, steps: Sequence[Step]) -> Step:
    """Of the steps with its task, or of all if it tells none: one with `baseline` in its name, or else the first."""
    if not step.is_plain:
        return step
    alike = [
        each for each in steps if each.is_plain and step.posture in (each.posture, None) and each.load_g == step.load_g
    ]
    baseline = next((each for each in alike if "baseline" in each.name.casefold()), alike[0])
    return step if baseline.name == step.name else step.model_copy(update={"baseline": baseline.name})


def guess_step(name: str) -> GuessedStep:
    """The step that an annotation such as `posture`, `load 1,000 g` or `tap left, 3 Hz` describes.

    A load is taken to be held in posture, and the left hand to tap unless the name says otherwise.
    """
    text = _CAMEL_HUMP.sub(" ", name).casefold()
    words = _WORD.findall(text)
    load = _LOAD.search(text)
    load_g = _grams(load["number"], load["unit"]) if load else 0.0
    if 0 < load_g < _LEAST_LOAD_G:
        load, load_g = None, 0.0
    posture = next((posture for posture, own in _WORDS_OF_POSTURE.items() if own.intersection(words)), None)
    is_raising = _RAISING.search(text) is not None
    taps_at = next((index for index, word in enumerate(words) if _TAPPING_WORD.fullmatch(word)), None)
    rate = _RATE.search(text) if taps_at is not None else None
    side = _tapping_side(words, taps_at or 0)
    # Not validated: other people's names and loads need not keep to the limits of our protocols.
    return GuessedStep.model_construct(
        name=name,
        posture="posture" if is_raising or (load and not posture) else posture,
        load_g=load_g,
        tapping_hz=(_decimal(rate["number"]) or None) if rate else None,
        tapping_side=side or "left",
        names_tapping=taps_at is not None,
        names_side=side is not None,
        raise_at_s=0.0 if is_raising else None,
    )


def _tapping_side(words: list[str], taps_at: int) -> str | None:
    """The side that is named nearest to the word for tapping; of two as near, the one after it."""
    by_distance = sorted(range(len(words)), key=lambda index: (abs(index - taps_at), index < taps_at))
    return next((side for index in by_distance if (side := side_of(words[index]))), None)


def _grams(number: str, unit: str) -> float:
    """Three digits after a separator are thousands of grams, but the decimals of a kilogram."""
    if unit.startswith("k"):
        return _GRAMS_PER_KILO * _decimal(number)
    if _GROUPED_THOUSANDS.fullmatch(number) and not _is_counted_load(number):
        return float(re.sub(r"\D", "", number))
    return _decimal(number)


def _is_counted_load(number: str) -> bool:
    """In `trial 2 500 g` the space parts two numbers. It groups thousands only in a round `1 000`."""
    return " " in number and not number.endswith(" 000")


def _decimal(number: str) -> float:
    """The last number of the text, with a decimal point or a decimal comma."""
    digits = re.split(r"['’ ]", number)[-1].replace(",", ".")
    whole, _, fraction = digits.rpartition(".") if "." in digits else (digits, "", "")
    return float(f"0{whole.replace('.', '')}.{fraction}0")
