"""The `key=value` options that follow a source's name, as in `cyton:COM3,emg=1+2,daisy`."""

import math
import re
from collections.abc import Sequence
from typing import TypeVar

from acquire.errors import TremorscopeError, listing

Choice = TypeVar("Choice", int, str)

_WORDS_FOR_TRUE = ("true", "yes", "on", "1")
_WORDS_FOR_FALSE = ("false", "no", "off", "0")
_BARE_KEY_VALUE = "true"
"""The value of a key that is written without one."""
_CHANNEL_RANGE = re.compile(r"(?P<first>\d{1,3})(-(?P<last>\d{1,3}))?")


class SourceOptions:
    """The options of one source. A driver asks once for each that it knows; `refuse_unknown` refuses the rest.

    `spec` is all that the user wrote for the source, to be quoted in messages. `parts` are its `key=value` items.
    Keys may be in any letter case. A value that is not allowed raises TremorscopeError.
    """

    def __init__(self, spec: str, parts: Sequence[str]) -> None:
        self._spec = spec
        self._unread: dict[str, str] = {}
        for part in parts:
            if part.strip():
                key, _, value = part.partition("=")
                self._unread[key.strip().casefold()] = value.strip() or _BARE_KEY_VALUE
        self._known_keys: list[str] = []

    def _refusal(self, key: str, rule: str, value: object) -> TremorscopeError:
        """The error to raise for a bad value. `rule` completes the words "`key` must be"."""
        return TremorscopeError(f'In "{self._spec}", {key} must be {rule}; got "{value}".')

    def text(self, key: str) -> str | None:
        """The value as it was written; None if the option is absent."""
        self._known_keys.append(key)
        return self._unread.pop(key, None)

    def items(self, key: str) -> list[str]:
        """A list, written with + or : between its items; empty if the option is absent."""
        items = re.split("[+:]", self.text(key) or "")
        return [item.strip() for item in items if item.strip()]

    def flag(self, key: str) -> bool | None:
        """A yes or no; None if the option is absent. The key alone means yes."""
        text = self.text(key)
        if text is None:
            return None
        if text.casefold() in _WORDS_FOR_TRUE:
            return True
        if text.casefold() in _WORDS_FOR_FALSE:
            return False
        raise self._refusal(key, "true or false", text)

    def number(self, key: str, low: float = 0.0, high: float = 1e15) -> float | None:
        """A number from `low` to `high`, both included; None if the option is absent."""
        text = self.text(key)
        if text is None:
            return None
        try:
            value = float(text)
        except ValueError:
            value = math.nan  # lies in no range
        if not low <= value <= high:
            raise self._refusal(key, f"a number from {low:g} to {high:g}", text)
        return value

    def choice(self, key: str, allowed: Sequence[Choice], default: Choice) -> Choice:
        """One of the `allowed` values, spelt exactly so; `default` if the option is absent."""
        text = self.text(key)
        if text is None:
            return default
        by_spelling = {str(value): value for value in allowed}
        if text not in by_spelling:
            raise self._refusal(key, f"one of {listing(by_spelling)}", text)
        return by_spelling[text]

    def channel_numbers(self, key: str, count: int) -> set[int]:
        """Some of `count` channels, counted from 1, as in `1+2`, `1-4` or `all`. The key alone means all."""
        numbers: set[int] = set()
        for item in self.items(key):
            channels = _channel_range(item, count)
            if channels is None:
                raise self._refusal(key, f"channels from 1 to {count}, as in 1+2, 1-4 or all", item)
            numbers.update(channels)
        return numbers

    def refuse_unknown(self) -> None:
        """Refuse any option that the driver has not asked for, and name those that it has."""
        if self._unread:
            unknown = listing(self._unread)
            known = listing(self._known_keys)
            raise TremorscopeError(f'"{self._spec}" has no option {unknown}. Its options are: {known}.')


def _channel_range(item: str, count: int) -> range | None:
    """The channels that `3`, `1-4` or `all` stands for; None if it is no range within 1 to `count`."""
    if item in ("all", _BARE_KEY_VALUE):
        item = f"1-{count}"
    match = _CHANNEL_RANGE.fullmatch(item)
    if not match:
        return None
    first = int(match["first"])
    last = int(match["last"] or first)
    if not 1 <= first <= last <= count:
        return None
    return range(first, last + 1)
