"""What the user says about a file that does not say it itself."""

from dataclasses import dataclass

from acquire.errors import TremorscopeError
from acquire.xdf.stream_xml import HIGHEST_RATE_HZ
from drivers.files.text_encoding import checked_encoding

TIME_UNITS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}
"""The units that a time column can be said to have, each in seconds."""


@dataclass(frozen=True)
class ReadOptions:
    """The user's `--rate`, `--time-unit` and `--encoding`. Formats with a proper header, such as EDF, ignore them."""

    rate_hz: float | None = None
    """The sampling rate. It overrides a rate that the file states, and times that do not fit it."""
    time_unit: str | None = None
    """The unit of a table's time column, one of `TIME_UNITS`. It overrides a unit in the column's label."""
    encoding: str | None = None
    """Of a text file that does not mark its own."""

    def __post_init__(self) -> None:
        if self.encoding is not None:
            checked_encoding(self.encoding)
        if self.rate_hz is not None:
            check_rate(self.rate_hz)
        if self.time_unit not in (None, *TIME_UNITS):
            raise TremorscopeError(f'The unit of time must be s, ms, us or ns; got "{self.time_unit}".')


def check_rate(rate_hz: float) -> None:
    """Raise TremorscopeError unless a recording can have this sampling rate."""
    if not 0 < rate_hz <= HIGHEST_RATE_HZ:
        raise TremorscopeError(f"The rate must be above 0 and at most {HIGHEST_RATE_HZ:g} Hz; got {rate_hz}.")
