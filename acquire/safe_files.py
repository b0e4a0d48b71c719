"""Creating files without ever overwriting one."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from acquire.errors import TremorscopeError


def create(path: Path, *, buffering: int = -1) -> BinaryIO:
    """A file open for writing. It must be new, or hold nothing that could be lost: be empty, or a pipe."""
    try:
        if path.is_file() and path.stat().st_size:
            raise FileExistsError
        file: BinaryIO = path.open("ab" if path.exists() else "xb", buffering=buffering)
    except FileExistsError:
        raise TremorscopeError(f"{path} exists already, and is not overwritten. Choose another name.") from None
    except OSError as error:
        raise TremorscopeError(f"Cannot create {path}: {error.strerror}. Choose another place.") from None
    return file


def check_free(path: Path) -> None:
    """Fail now, and not after the work is done, if `path` cannot be created."""
    existed = path.exists()
    if not existed or path.is_file() or path.is_dir():
        create(path).close()
    if not existed:
        path.unlink()


@contextmanager
def writing(path: Path) -> Iterator[BinaryIO]:
    """A new file that is removed again if it cannot be written whole."""
    file = create(path)
    try:
        with file:
            yield file
    except BaseException as error:
        if path.is_file():
            path.unlink()
        if isinstance(error, OSError):
            raise TremorscopeError(f"Cannot write {path}: {error.strerror}.") from None
        raise


def free_name(path: Path) -> Path:
    """`path`, numbered if it is taken."""
    candidate, number = path, 1
    while candidate.exists():
        number += 1
        candidate = path.with_stem(f"{path.stem}-{number}")
    return candidate


def as_text(cell: str) -> str:
    """With an apostrophe in front if a spreadsheet would take it for a formula. Our reader drops that again."""
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) or cell.startswith(("\t", "\r")) else cell
