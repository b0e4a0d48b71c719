"""The TOML files that users write, checked against a model."""

import tomllib
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from acquire.errors import TremorscopeError
from drivers.files.tables.text_file import read_lines
from drivers.files.text_encoding import CodePageGuess, log_guess

VERSION = 1
"""Of the formats of setup files and protocols. A file without the key `version` is taken to be of this one."""


class Strict(BaseModel):
    """A frozen model that refuses unknown keys, so that a misspelt one is noticed, and numbers that are not finite."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True)


Model = TypeVar("Model", bound=Strict)


def load_toml(path: Path, model: type[Model]) -> Model:
    """A file's content as an instance of `model`. The first fault is refused, with its place in the file."""
    content = _parse(path)
    version = content.pop("version", VERSION)
    if not str(version).replace(".", "", 1).isdecimal():
        raise TremorscopeError(f"In {path}, the version must be a number, as in: version = {VERSION}")
    if float(str(version)) != VERSION:
        raise TremorscopeError(f"{path} is not of version {VERSION}. If a later tremorscope wrote it, upgrade.")
    try:
        return model.model_validate(content)
    except ValidationError as error:
        raise TremorscopeError(f"In {path}, {_first_fault(error)}.") from None


def _parse(path: Path) -> dict[str, object]:
    try:
        guess = CodePageGuess()
        text = "".join(read_lines(path, guess=guess))  # in whichever encoding an editor saved it
        log_guess(guess, path.name)
        return tomllib.loads(text)
    except OSError as error:
        raise TremorscopeError(f"Cannot read {path}: {error.strerror}.") from None
    except tomllib.TOMLDecodeError as error:
        advice = "Text needs straight quotes, and numbers a decimal point."
        if "\N{NO-BREAK SPACE}" in text:
            advice = "It has no-break spaces, as text copied from a web page may. Type plain ones."
        raise TremorscopeError(f"{path} is not valid TOML: {error}. {advice}") from None


def _first_fault(error: ValidationError) -> str:
    """Where the first fault is and what it is, as in `at "condition 2 name": field required`."""
    fault = error.errors()[0]
    # Users count the items of a list from 1.
    steps = [str(step + 1) if isinstance(step, int) else step for step in fault["loc"]]
    reason = "there is no such key" if fault["type"] == "extra_forbidden" else fault["msg"].lower()
    return f'at "{" ".join(steps)}": {reason}'
