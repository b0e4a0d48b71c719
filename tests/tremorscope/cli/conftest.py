import sys
from pathlib import Path
from subprocess import CompletedProcess

import pytest

from tests.tremorscope.made_up import hand_table
from tremorscope.cli import main


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    """Runs the command line in this process and in a new folder. It returns what a subprocess would."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")  # the command line sets it, and this takes it back afterwards

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["tremorscope", *map(str, arguments)])
        with pytest.raises(SystemExit) as ending:
            main()
        return CompletedProcess(arguments, ending.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture
def table(run):
    """20 s of a hand's tremor, in the folder that `run` works in."""
    return hand_table(Path("a.csv"))
