import gzip
import shutil
from contextlib import chdir
from pathlib import Path

import pytest
from click.testing import CliRunner

import tremorscope.cli


@pytest.fixture(scope="session")
def stored(tmp_path_factory):
    """An unpacked copy of the files that 0.1.0 wrote."""
    folder = tmp_path_factory.mktemp("stored")
    shutil.copytree(Path(__file__).parent / "version_1", folder, dirs_exist_ok=True)
    for packed in folder.glob("*.gz"):
        packed.with_suffix("").write_bytes(gzip.decompress(packed.read_bytes()))
    return folder


@pytest.fixture(scope="session")
def command():
    """Runs a command that must succeed. In this process, since starting Python takes longer than most of them."""

    def run(*arguments, cwd="."):
        runner = CliRunner(env={"OPENBLAS_NUM_THREADS": "1"})  # or the command sets it for all later tests
        with chdir(cwd):
            done = runner.invoke(tremorscope.cli.cli, list(map(str, arguments)), catch_exceptions=False)
        assert done.exit_code == 0, done.output
        return done

    return run
