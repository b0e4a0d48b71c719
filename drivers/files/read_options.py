"""What the user says about a file that does not say it itself."""

from dataclasses import dataclass

from acquire.errors import TremorscopeError
from acquire.xdf.stream_xml import HIGHEST_RATE_HZ


@dataclass(frozen=True)
class ReadOptions:
    """What settles a table that does not say it itself."""

    rate_hz: float | None = None
    time_unit: str | None = None

    def __post_init__(self) -> None:
        if self.rate_hz is not None and not 0 < self.rate_hz <= HIGHEST_RATE_HZ:
            raise TremorscopeError(f"The rate must be above 0 and at most {HIGHEST_RATE_HZ:g} Hz; got {self.rate_hz}.")
        if self.time_unit not in (None, "s", "ms", "us", "ns"):
            raise TremorscopeError(f'The unit of time must be s, ms, us or ns; got "{self.time_unit}".')
