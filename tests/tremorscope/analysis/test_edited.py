from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import tremorscope
from acquire.errors import TremorscopeError
from acquire.events import Chunk, Marker
from acquire.recordings.conditions import EXAM
from acquire.xdf.encoder import XdfEncoder, file_header
from tests.support import lines, sine, stream
from tests.tremorscope.made_up import hand_signals, hand_table, marked_table
from tremorscope.cli import cli

EDITS = """
version = 1
duration_s = 12
channels = ["acc_g=acc:g:left:hand"]
[[exclude]]
start_s = 1
stop_s = 1.5
[[condition]]
name = "arms out"
start_s = 5
stop_s = 12
[[note]]
time_s = 2
text = "coughs"
"""


@pytest.fixture
def edited(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")  # the command line sets it, and this takes it back afterwards
    Path("a.csv.edits.toml").write_text(EDITS)
    return marked_table(Path("a.csv"))


def test_what_is_excluded_leaves_no_trace_but_fewer_segments():
    signals = hand_signals(40)
    spoilt = {label: values.copy() for label, values in signals.items()}
    for values in spoilt.values():
        values[1500:2000] = np.clip(300 * sine(np.arange(500) / 100, 9), -200, 200)
        values[1700:1750] = 0
    whole, clean, cleared = (
        tremorscope.analyze(data, rate_hz=100, exclude=exclude)
        for data, exclude in ((signals, ()), (signals, [(14.5, 20.5)]), (spoilt, [(14.5, 18), (17, 20.5)]))
    )
    assert (cleared.sensors, cleared.pairs) == (clean.sensors, clean.pairs)
    assert cleared.warnings == ("Excluded from the analysis, as asked: 14.5 to 20.5 s.",)
    assert whole.pairs[0].segments - cleared.pairs[0].segments == pytest.approx((6 + 2) / 0.25, abs=4)
    assert cleared.sensors["acc"].rms == pytest.approx(whole.sensors["acc"].rms, rel=0.03)


def test_with_everything_excluded_nothing_is_claimed():
    sensor = tremorscope.analyze(hand_signals(10), rate_hz=100, exclude=[(0, np.inf)]).sensors["acc"]
    assert (sensor.tremor, sensor.time_share) == (None, None)


@pytest.mark.parametrize("stretch", [(5, 5), (6, 2), (-1, 3), (30, 40), (np.nan, 3), 5, ("a", "b")])
def test_a_stretch_that_cannot_be_meant_is_refused(stretch):
    with pytest.raises(TremorscopeError, match="exclude"):
        tremorscope.analyze(hand_signals(10), rate_hz=100, exclude=[stretch])


def test_stored_edits_name_exclude_and_correct_and_a_note_begins_no_condition(edited):
    rest, renamed = tremorscope.analyze_by_marker(edited)
    assert (rest.condition, rest.stop_s, renamed.condition, list(rest.sensors)) == ("rest", 5, "arms out", ["hand"])
    assert "There are edits in a.csv.edits.toml: 1 exclusion, 1 condition, 1 note, 1 role." in renamed.warnings
    assert ["Excluded" in " ".join(result.warnings) for result in (rest, renamed)] == [True, False]


def test_the_command_adds_its_exclusions_to_the_edits_or_ignores_those(edited):
    def warnings(*options):
        return lines(CliRunner().invoke(cli, ["analyze", str(edited), "--json", *options]).stdout)[0]["warnings"]

    assert "1 to 1.5 s, 3 to 4 s, 8 to 9 s" in warnings("--exclude", "8", "9", "--exclude", "3", "4")[1]
    assert warnings("--no-edits") == []
    assert tremorscope.analyze(edited, edits=False).warnings == ()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version = 1", "version = 2", "upgrade"),
        ("duration_s = 12", "duration_s = 24", "for a recording of 24.0 s"),
        ("stop_s = 1.5", "stop_s = 0.5", "exclude 1.*must lie after"),
        ("[[note]]", "[[note", "not valid TOML"),
    ],
)
def test_edits_that_cannot_be_trusted_are_refused_with_the_cause(edited, old, new, message):
    Path("a.csv.edits.toml").write_text(EDITS.replace(old, new))
    with pytest.raises(TremorscopeError, match=message):
        tremorscope.analyze(edited)


def test_the_edits_of_one_of_several_joined_files_are_said_not_to_apply(edited):
    done = CliRunner().invoke(cli, ["analyze", str(edited), str(hand_table(Path("b.csv"), 12)), "--join", "--json"])
    assert "The edits of a.csv alone do not apply to the joined files." in lines(done.stdout)[0]["warnings"]


def test_a_role_that_matches_nothing_is_said_and_one_that_is_no_rule_is_refused(edited):
    Path("a.csv.edits.toml").write_text('channels = ["old_name/acc_g=gyro"]')
    assert "matches no channel" in tremorscope.analyze(edited).warnings[-1]
    Path("a.csv.edits.toml").write_text('channels = ["acc_g=muscle"]')
    with pytest.raises(TremorscopeError, match=r"In a\.csv\.edits\.toml.*no kind"):
        tremorscope.analyze(edited)


@pytest.mark.parametrize("suffix", [".xdf", ".csv", ".edf"])
def test_the_edits_of_an_export_mean_the_same_samples(edited, suffix):
    """The recording was begun in mid-session, so its time counts from 0.2 s before its first sample."""
    encoder = XdfEncoder()
    header = {"order": "arrival", "grid_origin_s": "0", "grid_step_s": "1", "started": "today"}
    times_s = 0.2 + np.arange(1200) / 100
    samples = encoder.samples(
        Chunk(stream("s", 100, "acc"), times_s, (sine(times_s) * (1 + 9 * (abs(times_s - 7) < 0.5)))[:, None])
    )
    markers = b"".join(encoder.marker(Marker(EXAM, *each)) for each in ((2.0, "rest"), (11.0, "end rest")))
    Path("b.xdf").write_bytes(file_header(header) + samples + markers + encoder.footers())
    Path("b.xdf.edits.toml").write_text(
        'duration_s = 5\nstarted = "today"\nexclude = [{start_s = 6.45, stop_s = 7.55}]\n'
        'condition = [{name = "hands", start_s = 2, stop_s = 11}]'
    )
    assert CliRunner().invoke(cli, ["export", "b.xdf", "--out", f"c{suffix}"]).exit_code == 0
    for name in ("b.xdf", f"c{suffix}"):
        (hands,) = tremorscope.analyze_by_marker(name)
        assert (hands.condition, hands.sensors["acc"].band_rms) == ("hands", pytest.approx(0.707, abs=0.005))
        assert not any("knock" in warning for warning in hands.warnings)
