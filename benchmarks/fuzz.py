"""A coverage-guided search for files that break a reader: `python -m benchmarks.fuzz SECONDS`. Needs atheris."""

import sys
import tempfile
from functools import partial
from pathlib import Path

import atheris

# Only what is imported here guides the search, so the readers cannot wait until they are needed.
with atheris.instrument_imports(include=["drivers", "acquire"]):
    from drivers.files.formats import FORMATS, TEXT_TABLE
    from tests.specimens import NAMES, use, write_specimens

    for file_format in (*FORMATS, TEXT_TABLE):
        file_format.load_reader()

_ANALYSE_ONE_IN = 4
"""Analysing takes far longer than reading."""
_TIMEOUT_S = 30


def try_input(folder: Path, data: bytes) -> None:
    """Use the specimen that the first byte picks, with the other bytes as its content, and then restore it."""
    specimen_number = data[0] % len(NAMES) if data else 0
    path = folder / NAMES[specimen_number]
    original = path.read_bytes()
    path.write_bytes(data[1:])
    use(path, analyse=len(data) % _ANALYSE_ONE_IN == 0)
    path.write_bytes(original)


def main() -> None:
    """Search for as many seconds as the first argument says, starting from the undamaged specimens."""
    with tempfile.TemporaryDirectory() as folder_name:
        folder = Path(folder_name)
        write_specimens(folder)
        corpus = folder / "corpus"
        corpus.mkdir()
        for number, name in enumerate(NAMES):
            (corpus / str(number)).write_bytes(bytes([number]) + (folder / name).read_bytes())

        arguments = [sys.argv[0], str(corpus), f"-max_total_time={sys.argv[1]}", f"-timeout={_TIMEOUT_S}"]
        atheris.Setup(arguments, partial(try_input, folder))
        atheris.Fuzz()


if __name__ == "__main__":
    main()
