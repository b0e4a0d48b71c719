"""Protocols: TOML files that list the conditions of an examination."""

import re
import secrets
from pathlib import Path
from typing import Literal

from pydantic import Field

from acquire.errors import TremorscopeError, listing
from tremorscope.config.toml_file import Strict, load_toml

_SHIPPED = Path(__file__).parent / "protocols"


class Step(Strict):
    """One condition. What it says beyond its name tells the report what to compare."""

    name: str = Field(min_length=1, max_length=80)
    instruction: str = Field("", max_length=400)
    duration_s: float = Field(30.0, ge=4, le=3600)
    posture: Literal["rest", "posture", "movement", "standing"] | None = None
    load_g: float = Field(0.0, ge=0, le=20_000)
    tapping_hz: float | None = Field(None, ge=0.5, le=10)
    tapping_side: Literal["left", "right"] = "left"
    target_force_n: float | None = Field(None, gt=0)


class Protocol(Strict):
    name: str = ""
    countdown_s: float = Field(3.0, ge=0, le=60)
    condition: list[Step] = Field(min_length=1, max_length=200)


def load_protocol(name: str) -> Protocol:
    """One of those that we ship, or a file."""
    shipped = {path.stem: path for path in sorted(_SHIPPED.glob("*.toml"))}
    path = shipped.get(name, Path(name))
    if not path.is_file():
        raise TremorscopeError(f'There is no protocol "{name}". Name a TOML file, or one of: {listing(shipped)}.')
    protocol = load_toml(path, Protocol)
    if reserved := [step.name for step in protocol.condition if step.name.startswith(("end ", "discard "))]:
        raise TremorscopeError(f'In {path}, "{reserved[0]}" begins like the markers that close a condition. Rename it.')
    return protocol.model_copy(update={"name": protocol.name or path.stem})


def checked_pseudonym(pseudonym: str | None) -> str:
    """A random one if none is given. Two words without a digit look like a name, and are refused."""
    if not (pseudonym := (pseudonym or "").strip()):
        return f"P{secrets.randbelow(10**6):06}"
    if not any(map(str.isdigit, pseudonym)) and re.fullmatch(r"[^\W\d_]{2,}([ ,.'’-]*[ ,][^\W\d_]+\.?)+", pseudonym):
        raise TremorscopeError(
            f'"{pseudonym}" looks like a name. It would be stored in the files, so use a code such as P017.'
        )
    return pseudonym


def file_stem(text: str) -> str:
    """Text as a part of a file's name, on any system."""
    return re.sub(r"[^\w-]+", "_", text).strip("_-")[:40] or "x"
