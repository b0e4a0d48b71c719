"""The `report` command on recordings that no examination made."""

import pytest

from tests.end_to_end.reports.pdf_text import text_of
from tests.support import cli, refusal


def test_a_report_needs_no_markers_and_several_files_are_visits(data, tmp_path):
    files = [data / "rest-tremor" / f"814_{visit}.edf" for visit in (1, 2)]
    cli("report", *files, "--out", tmp_path / "a.pdf", check=True)
    report = text_of(tmp_path / "a.pdf")
    for text in ("Comparison of visits", "Visit 2", "a rhythm stands out in whole recording"):
        assert text in report
    assert "not overwritten" in refusal(cli("report", files[0], "--out", tmp_path / "a.pdf"))


@pytest.mark.parametrize(
    ("scenario", "title"), [("cortical", "EEG coherency with right_"), ("hd-emg", "Mean action potential")]
)
def test_a_report_has_the_scalp_map_and_the_motor_units_where_the_data_allow(tmp_path, scenario, title):
    cli("simulate", scenario, "--seed", 0, "--duration", 12, "--out", tmp_path / "a.xdf", check=True)
    cli("report", tmp_path / "a.xdf", "--out", tmp_path / "a.pdf", check=True)
    assert title in text_of(tmp_path / "a.pdf")
