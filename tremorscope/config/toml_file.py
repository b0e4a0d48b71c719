"""The TOML files that users write, checked against a model."""

import tomllib
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from acquire.errors import TremorscopeError
from drivers.files.tables.text_file import read_lines

VERSION = 1


class Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True)


Model = TypeVar("Model", bound=Strict)


def load_toml(path: Path, model: type[Model]) -> Model:
    try:
        content = tomllib.loads("".join(read_lines(path)))
    except OSError as error:
        raise TremorscopeError(f"Cannot read {path}: {error.strerror}.") from None
    except tomllib.TOMLDecodeError as error:
        raise TremorscopeError(
            f"{path} is not valid TOML: {error}. Text needs straight quotes, and numbers a decimal point."
        ) from None
    if content.pop("version", VERSION) != VERSION:
        raise TremorscopeError(f"{path} is not of version {VERSION}. If a later tremorscope wrote it, upgrade.")
    try:
        return model.model_validate(content)
    except ValidationError as error:
        first = error.errors()[0]
        where = " ".join(str(part + 1 if isinstance(part, int) else part) for part in first["loc"])
        reason = "there is no such key" if first["type"] == "extra_forbidden" else first["msg"].lower()
        raise TremorscopeError(f'In {path}, at "{where}": {reason}.') from None
