"""Protocols, which are TOML files that list the conditions of an examination, and the names that it is filed under."""

import re
import secrets
from collections.abc import Sequence
from pathlib import Path
from typing import Literal, Self

from pydantic import Field, model_validator

from acquire.errors import TremorscopeError, listing
from tremorscope.config.toml_file import Strict, load_toml

_SHIPPED_FOLDER = Path(__file__).parent / "protocols"
_CLOSING_MARKERS = ("end ", "discard ")
"""How the markers begin that close a condition in a recording."""
_PERSONS_NAME = re.compile(
    r"""
    [^\W\d_]{2,}        # a word of two letters or more
    (                   # and then, once or more:
        [ ,.'’-]*[ ,]   # punctuation that ends in a space or a comma
        [^\W\d_]+\.?    # and a word or an initial
    )+
    """,
    re.VERBOSE,
)
_OTHER_SIDE = {"left": "right", "right": "left", "Left": "Right", "Right": "Left"}
_SIDE_WORD = re.compile(rf"\b({'|'.join(_OTHER_SIDE)})\b")
_SHORTEST_POSTURE_S = 5.0
_LONGEST_STEM = 40
"""In characters. Two such parts and a date still make a short file name."""


class Step(Strict):
    """One condition. What it says beyond its name tells the report what to compare."""

    name: str = Field(min_length=1, max_length=80)
    instruction: str = Field(default="", max_length=400)
    duration_s: float = Field(default=30.0, ge=4, le=3600)
    posture: Literal["rest", "posture", "movement", "standing"] | None = None
    load_g: float = Field(default=0.0, ge=0, le=20_000)
    """The weight on each hand, in grams."""
    tapping_hz: float | None = Field(default=None, ge=0.5, le=10)
    """The metronome's pace, if a hand is to tap."""
    tapping_side: Literal["left", "right"] = "left"
    target_force_n: float | None = Field(default=None, gt=0)
    raise_at_s: float | None = Field(default=None, ge=0)
    """If the subject begins at rest: how far into the condition the arms are to be raised."""
    baseline: str | None = None
    """The name of an earlier condition, against which this one's tremor is shown and reported."""

    @property
    def has_tapping(self) -> bool:
        return self.tapping_hz is not None

    def may_tap(self, side: str | None) -> bool:
        """Whether a sensor on this side, or on no known one, may show the taps and no tremor."""
        return self.has_tapping and side in (self.tapping_side, None)

    @property
    def is_plain(self) -> bool:
        """Whether one posture is held throughout, with no tapping, and under no treatment that has a baseline."""
        return not self.has_tapping and self.raise_at_s is None and self.baseline is None

    @model_validator(mode="after")
    def _leaves_time_for_the_posture(self) -> Self:
        if self.raise_at_s is not None and self.raise_at_s > self.duration_s - _SHORTEST_POSTURE_S:
            raise ValueError(f"raise_at_s must leave {_SHORTEST_POSTURE_S:g} s of duration_s for the posture")
        return self


class Protocol(Strict):
    """An examination's conditions in their order, each led in by a countdown."""

    name: str = ""
    countdown_s: float = Field(default=3.0, ge=0, le=60)
    condition: list[Step] = Field(min_length=1, max_length=200)
    """In the singular, since the file has a `[[condition]]` table for each."""


def shipped_protocols() -> dict[str, Path]:
    """The files of the protocols that come with tremorscope, by name."""
    return {path.stem: path for path in sorted(_SHIPPED_FOLDER.glob("*.toml"))}


def for_affected_side(protocol: Protocol, side: str | None) -> Protocol:
    """With the less affected hand tapping, unless a step names its hand. Its instruction changes sides with it."""
    if side != "left":
        return protocol

    def mirrored(step: Step) -> Step:
        if step.tapping_hz is None or "tapping_side" in step.model_fields_set:
            return step
        instruction = _SIDE_WORD.sub(lambda word: _OTHER_SIDE[word[0]], step.instruction)
        return step.model_copy(update={"tapping_side": "right", "instruction": instruction})

    return protocol.model_copy(update={"condition": [mirrored(step) for step in protocol.condition]})


def load_protocol(name: str) -> Protocol:
    """The shipped protocol of this name, or else the one in this file. Without a name it takes the file's."""
    shipped = shipped_protocols()
    path = shipped.get(name, Path(name))
    if not path.is_file():
        raise TremorscopeError(f'There is no protocol "{name}". Name a TOML file, or one of: {listing(shipped)}.')
    protocol = load_toml(path, Protocol)
    for index, step in enumerate(protocol.condition):
        if problem := problem_with(step, protocol.condition[:index]):
            raise TremorscopeError(f"In {path}, {problem}")
    return protocol.model_copy(update={"name": protocol.name or path.stem})


def problem_with(step: Step, earlier: Sequence[Step]) -> str | None:
    """Why the step cannot follow these, as a sentence; None if it can."""
    if step.name.lstrip().startswith(_CLOSING_MARKERS):
        return f'"{step.name}" begins like the markers that close a condition. Rename it.'
    earlier_names = [each.name for each in earlier]
    if step.baseline is not None and step.baseline not in earlier_names:
        return f'"{step.name}" has the baseline "{step.baseline}", which is no earlier condition. Name one that is.'
    return None


def checked_pseudonym(pseudonym: str | None) -> str:
    """The pseudonym, or a random one if there is none. Two words without a digit look like a name, and are refused."""
    pseudonym = (pseudonym or "").strip()
    if not pseudonym:
        return f"P{secrets.randbelow(10**6):06}"
    has_digit = any(character.isdigit() for character in pseudonym)
    if not has_digit and _PERSONS_NAME.fullmatch(pseudonym):
        raise TremorscopeError(
            f'"{pseudonym}" looks like a name. It would be stored in the files, so use a code such as P017.'
        )
    return pseudonym


def file_stem(text: str) -> str:
    """Text as a part of a file's name that is allowed on any system, and never empty."""
    harmless = re.sub(r"[^\w-]+", "_", text).strip("_-")
    return harmless[:_LONGEST_STEM] or "x"
