"""What the subject was doing in each condition: from the recorded protocol, or guessed from the condition's name."""

import re

from pydantic import ValidationError

from acquire.recordings.base import Recording
from tremorscope.config.protocol import Protocol, Step

_LOAD = re.compile(r"(?P<amount>\d+(?:[.,]\d+)?) ?(?P<kilo>k?)g\b", re.IGNORECASE)
_TAPPING = re.compile(r"tap.*?(?P<rate>\d(?:[.,]\d+)?) ?hz", re.IGNORECASE)
_POSTURE = re.compile("postur|outstretch|unloaded|hold", re.IGNORECASE)


def recorded_steps(recording: Recording) -> dict[str, Step]:
    """The steps of the protocol that an examination stored in the recording, by name. Empty if there is none."""
    try:
        protocol = Protocol.model_validate_json(recording.about.get("protocol", ""))
    except ValidationError:
        return {}
    return {step.name: step for step in protocol.condition}


def guess_step(name: str) -> Step:
    """The step that an annotation such as `posture`, `load 500 g` or `tap 3 Hz` describes.

    A load is taken to be held in posture, and the left hand to tap unless the name says `right`.
    """
    load = _LOAD.search(name)
    load_g = 0.0
    if load:
        grams_per_unit = 1000 if load["kilo"] else 1
        load_g = _decimal(load["amount"]) * grams_per_unit
    tapping = _TAPPING.search(name)
    # Not validated: other people's names and loads need not keep to the limits of our protocols.
    return Step.model_construct(
        name=name,
        posture="posture" if load or _POSTURE.search(name) else None,
        load_g=load_g,
        tapping_hz=_decimal(tapping["rate"]) if tapping else None,
        tapping_side="right" if "right" in name.casefold() else "left",
    )


def _decimal(text: str) -> float:
    """A number with a decimal point or a decimal comma."""
    return float(text.replace(",", "."))
