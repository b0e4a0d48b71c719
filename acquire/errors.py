"""The one exception that users are meant to see."""

from collections.abc import Iterable


class TremorscopeError(Exception):
    """Bad input or a missing facility. The message names the cause and the remedy."""


def listing(names: Iterable[str], most: int = 40) -> str:
    """Names for a message, cut short when there are very many."""
    every = list(names)
    more = f" and {len(every) - most} more" if len(every) > most else ""
    return ", ".join(every[:most]) + more if every else "none"
