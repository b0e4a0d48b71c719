"""The `key=value` options that follow a source's name."""

import math
import re
from collections.abc import Sequence
from typing import TypeVar

from acquire.errors import TremorscopeError, listing

Choice = TypeVar("Choice", int, str)


class Options:
    """A driver asks for the options that it knows, and `done` refuses the rest."""

    def __init__(self, spec: str, parts: Sequence[str]) -> None:
        self._spec = spec
        split = (part.partition("=") for part in parts if part.strip())
        self._given = {key.strip().casefold(): value.strip() or "true" for key, _, value in split}
        self._known: list[str] = []

    def refuse(self, key: str, rule: str, value: object) -> TremorscopeError:
        return TremorscopeError(f'In "{self._spec}", {key} must be {rule}; got "{value}".')

    def text(self, key: str) -> str | None:
        self._known.append(key)
        return self._given.pop(key, None)

    def items(self, key: str) -> list[str]:
        """A list, written with + or : between its items."""
        return [item.strip() for item in re.split("[+:]", self.text(key) or "") if item.strip()]

    def flag(self, key: str) -> bool | None:
        text = self.text(key)
        if text is not None and text.casefold() not in ("true", "yes", "on", "1", "false", "no", "off", "0"):
            raise self.refuse(key, "true or false", text)
        return None if text is None else text.casefold() in ("true", "yes", "on", "1")

    def number(self, key: str, low: float = 0.0, high: float = 1e15) -> float | None:
        text = self.text(key)
        try:
            value = None if text is None else float(text)
        except ValueError:
            value = math.nan
        if value is not None and not low <= value <= high:
            raise self.refuse(key, f"a number from {low:g} to {high:g}", text)
        return value

    def choice(self, key: str, allowed: Sequence[Choice], default: Choice) -> Choice:
        text, spelt = self.text(key), {str(value): value for value in allowed}
        if text is not None and text not in spelt:
            raise self.refuse(key, f"one of {listing(spelt)}", text)
        return default if text is None else spelt[text]

    def channel_numbers(self, key: str, count: int) -> set[int]:
        """Channels counted from 1, as in `1+2`, `1-4` or `all`."""
        numbers: set[int] = set()
        for item in self.items(key):
            match = re.fullmatch(r"(\d{1,3})(?:-(\d{1,3}))?", f"1-{count}" if item in ("all", "true") else item)
            if not match or not 1 <= int(match[1]) <= int(match[2] or match[1]) <= count:
                raise self.refuse(key, f"channels from 1 to {count}, as in 1+2, 1-4 or all", item)
            numbers.update(range(int(match[1]), int(match[2] or match[1]) + 1))
        return numbers

    def done(self) -> None:
        if self._given:
            known = listing(self._known)
            raise TremorscopeError(f'"{self._spec}" has no option {listing(self._given)}. Its options are: {known}.')
