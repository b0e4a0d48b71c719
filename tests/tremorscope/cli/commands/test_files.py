import json

import tremorscope
from tests.support import refusal


def test_info_shows_what_is_there(run, table):
    (stream,) = json.loads(run("info", table, "--json", "--channel", "force=other").stdout)["streams"]
    assert (stream["rate_hz"], stream["samples"]) == (100, 2000)
    assert [channel["kind"] for channel in stream["channels"]] == ["acc", "other"]
    assert "100 Hz, 2000 samples" in run("info", table).stdout


def test_export_writes_the_channels_as_the_rules_leave_them(run, table):
    assert run("export", table, "--out", "a.xdf", "--channel", "force=ignore").stderr == "Wrote a.xdf.\n"
    channels = [channel for stream in tremorscope.info("a.xdf")["streams"] for channel in stream["channels"]]
    assert [(channel["name"], channel["unit"]) for channel in channels] == [("acc", "g")]


def test_export_passes_the_warnings_on(run, tmp_path):
    for name in ("acc", "gyro"):
        (tmp_path / f"{name}.csv").write_text(f"{name}\n" + "1\n2\n" * 50)
    done = run("export", "acc.csv", "gyro.csv", "--rate", 100, "--out", "a.xdf")
    assert "Warning: The files share no clock" in done.stderr


def test_export_refuses_to_overwrite_before_it_reads(run, table):
    assert "not overwritten" in refusal(run("export", "missing.csv", "--out", table))
