import pytest

from tests.desk import desk
from tests.support import cli, lines, refusal, until
from tremorscope import info, replay

SETUP = """\
version = 1
sources = ["sim:essential,seed=1"]
window_s = 8
channels = ["C3=other:mV:right", "C[z4]=ignore"]
pairs = [["C3", "left_acc"]]
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_setup_file_stands_in_for_options_and_the_command_line_wins(tmp_path, encoding):
    (tmp_path / "a.toml").write_text(SETUP, encoding, newline="\r\n")
    done = cli("demo", "--setup", tmp_path / "a.toml", "--speed", "max", "--duration", 9, "--jsonl", "-", "--window", 6)
    result = lines(done.stdout)[-1]
    assert (result["start_s"], result["sensors"]["C3"]["side"], "C4" in result["sensors"]) == (3, "right", False)
    assert [(pair["a"], pair["b"]) for pair in result["pairs"]] == [("C3", "left_acc")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("windows = 3", "no such key"),
        ("version = 2", "upgrade"),
        ("alpha = 0,05", "line 1"),
        ('pairs = ["a"]', "pairs 1"),
        ("", "Name a source"),
    ],
)
def test_a_bad_setup_file_names_the_cause(tmp_path, content, message):
    (tmp_path / "a.toml").write_text(content)
    assert message in refusal(cli("monitor", "--setup", tmp_path / "a.toml", "--headless"))


def test_the_window_records_marks_and_writes_a_setup_that_works(screen, tmp_path):
    (tmp_path / "a.toml").write_text(SETUP)
    with desk(screen, tmp_path, "monitor", "--setup", "a.toml") as window:
        window.newest()
        window.press("ctrl+r", "m", "3", "n")
        window.focus("Note")
        window.xdo("type", "arm <raised> & f")
        window.press("Return")
        window.focus()
        window.press("bracketleft", "ctrl+s")
        began_s = window.newest(lambda r: r["stop_s"] - r["start_s"] == 5)["stop_s"]
        live = window.newest(lambda r: r["stop_s"] > began_s + 6.5)
        window.quit()
    (recording,), (setup,) = (
        until(lambda s=suffix: list(tmp_path.glob(f"tremorscope-*.{s}"))) for suffix in ("xdf", "toml")
    )
    described = info(recording)
    assert ([m["text"] for m in described["markers"]], described["warnings"]) == (
        ["mark 1", "3", "arm <raised> & f"],
        [],
    )
    assert live["sensors"]["left_acc"]["rms"] in [
        pytest.approx(r.sensors["left_acc"].rms or 0, rel=1e-5) for r in replay(recording)
    ]
    again = lines(cli("monitor", "--setup", setup, "--duration", 2, "--jsonl", "-").stdout)[-1]
    roles = lambda result: {name: (s["kind"], s["unit"], s["side"]) for name, s in result["sensors"].items()}  # noqa: E731
    assert roles(again) == roles(live)
