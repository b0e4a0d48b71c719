"""The process that runs cases on one tree. It reads the tree and its jobs, pickled, from standard input."""

import json
import pickle
import shutil
import sys
import time
from contextlib import chdir
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from typing import Any

from .artefacts import read_files
from .case import INPUT, Case
from .perform import perform

PACKAGES = ("tremorscope", "tremormath", "acquire", "drivers", "realtime")


def check_imports(tree: Path) -> None:
    """An editable install supplies any module that the tree lacks, so every loaded one is checked."""
    for name, module in list(sys.modules.items()):
        file = getattr(module, "__file__", None) if name.partition(".")[0] in PACKAGES else None
        if file and not Path(file).is_relative_to(tree / name.partition(".")[0]):
            raise SystemExit(f"{name} was imported from {file}, and not from {tree}.")


def run_case(case: Case, pictures: Path) -> dict[str, Any]:
    """The outputs of a case, from a run in a folder of its own."""
    with TemporaryDirectory() as scratch, chdir(scratch):
        if case.input_folder:
            Path(INPUT).symlink_to(case.input_folder)
        steps = [perform(step) for step in case.steps]
        return {"steps": steps, "files": read_files(case, Path(scratch), pictures)}


def store_case(case: Case, tree: Path, destination: Path) -> None:
    """The destination appears whole or not at all, so that several runs can share a cache."""
    draft = Path(mkdtemp(prefix="draft-", dir=destination.parent))
    try:
        start_s = time.perf_counter()
        outputs = run_case(case, draft)
        check_imports(tree)
        record = {"name": case.name, "seconds": time.perf_counter() - start_s, "outputs": outputs}
        (draft / "record.json").write_text(json.dumps(record))
        draft.rename(destination)
    except OSError:
        if not destination.exists():  # otherwise another run was quicker
            raise
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def main() -> None:
    tree, jobs = pickle.load(sys.stdin.buffer)
    for package in PACKAGES:
        import_module(package)
    check_imports(tree)
    for case, destination in jobs:
        if not destination.exists():
            store_case(case, tree, destination)


if __name__ == "__main__":
    main()
