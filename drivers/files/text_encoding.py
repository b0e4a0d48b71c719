"""Tells a text file's encoding. Unicode shows itself. An old code page does not, and is never guessed silently."""

import codecs
import locale
import logging
import re
from pathlib import Path

from acquire.errors import TremorscopeError

NAME_IT = "name its encoding, as in --encoding cp1251"
"""The remedy for a recording."""

_BYTES_FOR_COUNTS = 4096
_UTF16_ZERO_SHARE = 0.4
"""In UTF-16, half the bytes of Latin text are zero."""
_STRAY_BYTE_SHARE = 0.02
"""Text may hold this share of bytes that do not belong there."""
_CONTROL_BYTES = {*range(9), *range(14, 26)}
"""Those before the tab, and those between the carriage return and the end-of-file character."""
_DECLARATION = re.compile(rb"#\s*encoding\s*[:=]\s*([\w-]+)")
_WESTERN = "cp1252"
_SIGNS_OF_UNITS = set("µ°²³±©·º")
_UNDECODED = re.compile("[\udc80-\udcff]")
_QUOTED_CHARACTERS = 30


def checked_encoding(name: str) -> str:
    """The name, if it is that of a text encoding."""
    try:
        "".encode(name)
    except LookupError:
        raise TremorscopeError(
            f'"{name}" is no encoding. Usual ones are utf-8, cp1250, cp1251, cp932 and gbk.'
        ) from None
    return name


def find_encoding(path: Path, named: str | None) -> str | None:
    """The encoding that the file marks, that the user has `named`, or that a first line `# encoding: NAME` declares.

    None if there is no such, so that it is UTF-8 or a code page. Raises TremorscopeError for a file that is not text.
    """
    with path.open("rb") as file:
        head = file.read(_BYTES_FOR_COUNTS)
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"

    even_zeros = head[::2].count(0)
    odd_zeros = head[1::2].count(0)
    fewer_zeros, more_zeros = sorted((even_zeros, odd_zeros))
    if more_zeros > _UTF16_ZERO_SHARE * len(head) and fewer_zeros < _STRAY_BYTE_SHARE * len(head):
        return "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"
    if sum(map(head.count, _CONTROL_BYTES)) > _STRAY_BYTE_SHARE * len(head):
        raise TremorscopeError(
            f"{path} is neither a text table nor in a format that is known here. See docs/files.md for the list."
        )
    if head.startswith(codecs.BOM_UTF8):
        return None
    declared = _DECLARATION.match(head)
    return named or (checked_encoding(declared[1].decode()) if declared else None)


def likeliest_code_page(system_encoding: str) -> str:
    """That of this computer if it has one, as Windows does, and else the Western one."""
    name = codecs.lookup(system_encoding).name
    return name if name.startswith("cp") or name in ("gbk", "shift_jis", "big5") else _WESTERN


class CodePageGuess:
    """Reads the lines that are not UTF-8 in the likeliest code page, and keeps an example of what that gave."""

    def __init__(self) -> None:
        self._code_page = likeliest_code_page(locale.getencoding())
        self._example: str | None = None

    def mended(self, line: str) -> str:
        """A line that was read as UTF-8 with `surrogateescape`."""
        if line.isascii() or not _UNDECODED.search(line):
            return line
        text = line.encode("utf-8", "surrogateescape").decode(self._code_page, "replace")
        doubtful = [index for index, each in enumerate(text) if not each.isascii() and each not in _SIGNS_OF_UNITS]
        if doubtful and self._example is None:
            self._example = text[max(0, doubtful[0] - _QUOTED_CHARACTERS // 3) :][:_QUOTED_CHARACTERS].strip()
        return text

    def warnings(self, file_name: str, remedy: str) -> list[str]:
        """A warning if any letter was guessed at. `remedy` completes "save it as UTF-8, or"."""
        if self._example is None:
            return []
        return [
            f"{file_name} does not say its encoding, and was read as {self._code_page}, which gives {self._example!r}. "
            f"If that is garbled, save it as UTF-8, or {remedy}."
        ]


def log_guess(guess: CodePageGuess, file_name: str) -> None:
    """Tell of a guess in a file of settings, which has no result to carry the warning."""
    for warning in guess.warnings(file_name, 'begin it with a line such as "# encoding: cp1251"'):
        logging.getLogger("tremorscope").warning(warning)
