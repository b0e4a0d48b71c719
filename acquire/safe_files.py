"""Writing files safely: none of the user's is ever overwritten, and no cell of a table can run as a formula."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from acquire.errors import TremorscopeError

_FORMULA_SIGNS = ("=", "+", "-", "@")
_CELL_BREAKS = ("\t", "\r")


def exists_error(path: Path) -> TremorscopeError:
    """The error to raise instead of overwriting `path`."""
    return TremorscopeError(f"{path} exists already, and is not overwritten. Choose another name.")


def create(path: Path, *, buffering: int = -1) -> BinaryIO:
    """A file open for writing. It must be new, or hold nothing that could be lost: be empty, or a pipe.

    `buffering` is that of the built-in `open`.
    """
    try:
        if path.is_file() and path.stat().st_size:
            raise exists_error(path)
        # Neither mode truncates, so nothing is lost even if another program has just written to the path.
        file: BinaryIO = path.open("ab" if path.exists() else "xb", buffering=buffering)
    except FileExistsError:
        raise exists_error(path) from None
    except OSError as error:
        raise TremorscopeError(f"Cannot create {path}: {error.strerror}. Choose another place.") from None
    return file


def check_free(path: Path) -> None:
    """Fail now, and not after the work is done, if `path` cannot be created. Nothing is left behind.

    A pipe or a device is not tried, since closing it would end its reader's input.
    """
    if not path.exists():
        create(path).close()
        path.unlink()
    elif path.is_file() or path.is_dir():
        create(path).close()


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
            cause = error.strerror or f"the disk is full, or has failed ({error})"  # NumPy's error has no number
            raise TremorscopeError(f"Cannot write {path}: {cause}.") from None
        raise


def replace_own_file(path: Path, content: bytes) -> None:
    """Write a file that the program keeps up to date, such as edits. If that fails, the earlier one stays whole."""
    draft = free_name(path.with_name(f"{path.name}.draft"))
    with writing(draft) as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    try:
        draft.replace(path)
    except OSError as error:
        draft.unlink()
        raise TremorscopeError(f"Cannot write {path}: {error.strerror}.") from None


def make_folder(folder: Path) -> None:
    """Make the folder and those above it, unless it is there."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise TremorscopeError(f"Cannot make the folder {folder}: {error.strerror}. Choose another place.") from None


def free_name(path: Path) -> Path:
    """`path` if nothing lies there, and else the first of `NAME-2.EXT`, `NAME-3.EXT`, … that is free."""
    candidate = path
    number = 1
    while candidate.exists():
        number += 1
        candidate = path.with_stem(f"{path.stem}-{number}")
    return candidate


def escape_formula(cell: str) -> str:
    """A CSV cell with an apostrophe in front if a spreadsheet would take it for a formula.

    Our reader drops the apostrophe again.
    """
    if cell.lstrip().startswith(_FORMULA_SIGNS) or cell.startswith(_CELL_BREAKS):
        return f"'{cell}"
    return cell
