"""Results as JSON Lines: a file with one result a line."""

from collections.abc import Callable
from pathlib import Path

from acquire.safe_files import create
from realtime.results import Result


class JsonlFile:
    """A new file that takes live results. It is not buffered, so another program can follow it as it grows.

    A write that fails, as on a full disk, is announced once and ends the file but not the monitoring.
    """

    def __init__(self, path: Path, announce: Callable[[str], None]) -> None:
        self._path = path
        self._announce = announce
        self._file = create(path, buffering=0)

    def write(self, result: Result) -> None:
        """Add a line, unless the file has been closed."""
        if self._file.closed:
            return
        try:
            self._file.write(result.to_json().encode() + b"\n")
        except OSError as error:
            self._file.close()
            self._announce(f"Error: Cannot write to {self._path}: {error.strerror}. Monitoring goes on without it.")

    def close(self) -> None:
        """End the file. Later results are dropped."""
        self._file.close()
