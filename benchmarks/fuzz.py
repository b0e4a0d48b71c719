"""A coverage-guided search for files that break a reader: `python -m benchmarks.fuzz SECONDS`. Needs atheris."""

import sys
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["drivers", "acquire"]):
    from drivers.files.edf import reader as edf  # noqa: F401
    from drivers.files.tables import reader as table  # noqa: F401
    from drivers.files.vendors import brainvision, delsys, openbci, opensignals  # noqa: F401
    from drivers.files.xdf import own_recording as xdf_replay  # noqa: F401
    from tests.specimens import NAMES, use, write_specimens


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder, corpus = Path(name), Path(name, "corpus")
        corpus.mkdir()
        write_specimens(folder)
        originals = [(folder / name).read_bytes() for name in NAMES]
        for number, content in enumerate(originals):
            (corpus / str(number)).write_bytes(bytes([number]) + content)

        def try_one(data: bytes) -> None:
            number = data[0] % len(NAMES) if data else 0
            (path := folder / NAMES[number]).write_bytes(data[1:])
            use(path, analyse=len(data) % 4 == 0)
            path.write_bytes(originals[number])

        atheris.Setup([sys.argv[0], str(corpus), f"-max_total_time={sys.argv[1]}", "-timeout=30"], try_one)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
