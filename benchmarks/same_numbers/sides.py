"""Runs cases on the checkout or on a revision. Each case's outputs go to a folder named by its key."""

import json
import os
import pickle
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from .artefacts import digest
from .case import Case

HERE = Path(__file__).resolve().parent
CHECKOUT = HERE.parents[1]
SHAPING_MODULES = ("artefacts.py", "case.py", "perform.py", "worker.py")
"""The modules whose code decides what is stored."""
LIBRARIES = ("numpy", "scipy", "matplotlib", "pillow", "vispy", "freetype-py", "click", "rich", "edfio", "pydantic")
ENVIRONMENT = {
    "OPENBLAS_NUM_THREADS": "1",
    "LP_NUM_THREADS": "1",  # of the software OpenGL
    "PYTHONUTF8": "1",
    "COLUMNS": "120",
    "LINES": "50",
    "TZ": "UTC",
}
SCREEN_VARIABLES = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM", "FORCE_COLOR", "TTY_COMPATIBLE")


def commit_of(revision: str) -> str:
    found = subprocess.run(
        ["git", "rev-parse", "--verify", "--quiet", f"{revision}^{{commit}}"],
        cwd=CHECKOUT,
        capture_output=True,
        text=True,
    )
    if found.returncode:
        raise SystemExit(f'There is no revision "{revision}".')
    return found.stdout.strip()


def folder_of(case: Case, store: Path) -> Path:
    """The key covers the steps, the inputs' content, the tool and the libraries, but no path."""
    inputs = _folder_digest(case.input_folder) if case.input_folder else ""
    definition = repr(replace(case, input_folder=None))
    key = digest(f"{definition} {inputs} {_tool_digest()}".encode())
    return store / key[:20]


@cache
def _folder_digest(folder: Path) -> str:
    """Of all its files, since a header may name its neighbours."""
    files = [(path.name, digest(path.read_bytes())) for path in sorted(folder.iterdir()) if path.is_file()]
    return digest(repr(files).encode())


@cache
def _tool_digest() -> str:
    code = [(HERE / name).read_bytes() for name in SHAPING_MODULES]
    versions = [version(name) for name in LIBRARIES]
    return digest(repr((code, versions, sys.version, ENVIRONMENT)).encode())


def read_record(case: Case, store: Path) -> dict[str, Any]:
    """The `outputs` of a case that has been run, and the `seconds` that it took."""
    return json.loads((folder_of(case, store) / "record.json").read_text())


def run_revision(commit: str, cases: Sequence[Case], store: Path) -> None:
    """Runs the cases that the store lacks."""
    missing = [case for case in cases if not folder_of(case, store).exists()]
    if not missing:
        return
    print(f"Running {len(missing)} cases on {commit[:7]}.", flush=True)
    with TemporaryDirectory() as tree:
        archive = subprocess.run(["git", "archive", commit], cwd=CHECKOUT, check=True, capture_output=True)
        subprocess.run(["tar", "-x", "-C", tree], input=archive.stdout, check=True)
        _run_tree(Path(tree).resolve(), missing, store)


def run_checkout(cases: Sequence[Case], store: Path) -> None:
    print(f"Running {len(cases)} cases on {CHECKOUT}.", flush=True)
    _run_tree(CHECKOUT, cases, store)


def _run_tree(tree: Path, cases: Sequence[Case], store: Path) -> None:
    store.mkdir(parents=True, exist_ok=True)
    jobs = [(case, folder_of(case, store)) for case in cases]
    environment = {name: value for name, value in os.environ.items() if name not in SCREEN_VARIABLES}
    with TemporaryDirectory() as tool:
        # The worker finds this checkout's tool first, and everything else in the tree.
        package = Path(tool, "benchmarks")
        package.mkdir()
        (package / "__init__.py").touch()
        (package / HERE.name).symlink_to(HERE)
        environment |= ENVIRONMENT | {"PYTHONPATH": os.pathsep.join([tool, str(tree)])}
        worker = subprocess.run(
            [sys.executable, "-P", "-m", f"{__package__}.worker"], input=pickle.dumps((tree, jobs)), env=environment
        )
    if worker.returncode:
        raise SystemExit(f"The cases could not be run on {tree}.")
