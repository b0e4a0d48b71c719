"""What the application remembers from one start to the next: the last setup, recent files, and the form's answers."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import tomli_w

from acquire.errors import TremorscopeError
from acquire.safe_files import free_name, replace_own_file
from acquire.user_folder import user_folder
from realtime.settings import Settings
from tremorscope.config.options import Setup
from tremorscope.config.setup_file import setup_text
from tremorscope.config.toml_file import VERSION, Strict, load_toml

_MOST_RECENT = 8


class _Recent(Strict):
    """The lists have the newest first. A recording may be several files."""

    recordings: list[list[str]] = []  # noqa: RUF012 (pydantic copies it)
    setups: list[str] = []  # noqa: RUF012
    folder: str | None = None
    protocol: str = "standard"


class Memory:
    """It is a convenience, so a file that cannot be written is no error. One that cannot be read is put aside."""

    def __init__(self) -> None:
        self._path = user_folder() / "recent.toml"
        self.last_setup = user_folder() / "last-setup.toml"
        """A setup file like any other, which may not exist."""

    @property
    def recordings(self) -> list[list[Path]]:
        """The files of each recent recording that is still there."""
        recordings = [[Path(name) for name in names] for names in self._read().recordings]
        return [files for files in recordings if files and all(file.exists() for file in files)]

    @property
    def setups(self) -> list[Path]:
        """The last setup and the recent ones, as far as they are still there."""
        return [path for path in (self.last_setup, *map(Path, self._read().setups)) if path.is_file()]

    @property
    def folder(self) -> Path:
        """Where recordings go. At first that is not among the documents, which many systems copy to a cloud."""
        return Path(self._read().folder or Path.home() / "tremorscope")

    @property
    def protocol(self) -> str:
        return self._read().protocol

    def add_recording(self, files: Sequence[Path]) -> None:
        """Put it first among the recent ones."""
        names = [str(file.absolute()) for file in files]
        others = [each for each in self._read().recordings if each != names]
        self._change(recordings=[names, *others][:_MOST_RECENT])

    def add_setup(self, path: Path) -> None:
        """Put it first among the recent ones."""
        if path != self.last_setup:
            self._change(setups=list(dict.fromkeys([str(path.absolute()), *self._read().setups]))[:_MOST_RECENT])

    def keep_answers(self, protocol: str, folder: Path) -> None:
        """Offer these for the next examination."""
        self._change(protocol=protocol, folder=str(folder.absolute()))

    def keep_setup(self, setup: Setup, settings: Settings) -> None:
        """Make this the last setup."""
        self._write(self.last_setup, setup_text(setup, settings, settings.channels))

    def forget_recent(self) -> None:
        """Empty the lists. No recording or setup is touched."""
        self._change(recordings=[], setups=[])

    def _read(self) -> _Recent:
        """Read anew each time, since another window may have added to it."""
        try:
            return load_toml(self._path, _Recent) if self._path.exists() else _Recent()
        except (TremorscopeError, OSError):
            with suppress(OSError):
                self._path.rename(free_name(self._path))
            return _Recent()

    def _change(self, **changes: object) -> None:
        content = self._read().model_copy(update=changes).model_dump(exclude_none=True)
        self._write(self._path, tomli_w.dumps({"version": VERSION, **content}))

    def _write(self, path: Path, text: str) -> None:
        with suppress(TremorscopeError, OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            replace_own_file(path, text.encode("utf-8", "replace"))
