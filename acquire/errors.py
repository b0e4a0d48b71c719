"""The one exception that users are meant to see."""

from collections.abc import Iterable


class TremorscopeError(Exception):
    """A problem that the user can put right, as opposed to a fault in the program.

    It is raised for bad input, such as a setting out of range, an unknown sensor or a file that cannot be read,
    and for a missing facility, such as a device that does not answer, a library that is not installed or a file
    that cannot be written. It is also raised instead of overwriting a file.

    Its message, `str(error)`, is meant to be shown as it is. In whole sentences it names the cause, with the
    value, file or device at fault, and what to do about it where there is a remedy. The command line prints it
    without a traceback.
    """


def counted(count: int, noun: str) -> str:
    """As "1 channel" or "8 channels"."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def listing(names: Iterable[str], most: int = 40) -> str:
    """Names for a message, separated by commas: the first `most` and a count of the rest, or "none"."""
    all_names = list(names)
    if not all_names:
        return "none"
    shown = ", ".join(all_names[:most])
    if len(all_names) > most:
        return f"{shown} and {len(all_names) - most} more"
    return shown
