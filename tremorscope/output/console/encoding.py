"""Keeps printed text whole where the system would choose a narrow code page, as Windows does for a file or a pipe."""

import codecs
import io

_SPELT_OUT = "tremorscope-spelt-out"
_IN_ASCII = {"−": "-", "–": "-", "…": "...", "±": "+/-", "≥": ">=", "≤": "<=", "×": "x", "─": "-", "µ": "u"}


def keep_text_intact(stream: io.TextIOWrapper, *, is_encoding_chosen: bool) -> None:
    """Redirected output becomes UTF-8, unless the user chose an encoding. What one cannot hold is spelt out."""
    codecs.register_error(_SPELT_OUT, _spell_out)
    keeps_encoding = is_encoding_chosen or stream.isatty()
    stream.reconfigure(encoding=stream.encoding if keeps_encoding else "utf-8", errors=_SPELT_OUT)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    return _IN_ASCII.get(character) or character.encode("ascii", "backslashreplace").decode(), error.start + 1
