"""The `report` command on recordings that no examination made."""

import pytest

from drivers.simulate.patient import SimulatedPatient
from tests.end_to_end.reports.pdf_text import text_of
from tests.support import cli, lines, refusal
from tremorscope import Settings
from tremorscope.reporting.findings import findings_of
from tremorscope.reporting.study import study_visit


def test_a_report_needs_no_markers_and_several_files_are_visits(data, tmp_path):
    files = [data / "rest-tremor" / f"814_{visit}.edf" for visit in (1, 2)]
    cli("report", *files, "--out", tmp_path / "a.pdf", check=True)
    report = text_of(tmp_path / "a.pdf")
    for text in ("Comparison of visits", "Visit 2", "a rhythm stands out in whole recording"):
        assert text in report
    assert "not overwritten" in refusal(cli("report", files[0], "--out", tmp_path / "a.pdf"))


@pytest.mark.parametrize(("scenario", "title"), [("cortical", "EEG coherency with right_"), ("hd-emg", "Motor units")])
def test_a_report_has_the_scalp_map_and_the_motor_units_where_the_data_allow(tmp_path, scenario, title):
    cli("simulate", scenario, "--seed", 0, "--duration", 12, "--out", tmp_path / "a.xdf", check=True)
    cli("report", tmp_path / "a.xdf", "--out", tmp_path / "a.pdf", check=True)
    assert title in text_of(tmp_path / "a.pdf")


def test_a_band_for_coherence_changes_a_reports_maps_and_none_of_its_findings():
    patient = SimulatedPatient("parkinson", seed=1, duration_s=15)
    plain = study_visit(patient, Settings())
    in_band = study_visit(patient, Settings(coherence_band_hz=(13, 35)))
    assert findings_of(in_band) == findings_of(plain)
    assert {scalp_map.at_tremor for scalp_map in in_band.conditions[0].result.maps} == {False}


def test_two_untreated_visits_differ_by_no_more_than_their_own_variation(data):
    files = [data / "rest-tremor" / f"814_{visit}.edf" for visit in (1, 2)]
    (line,) = lines(cli("compare", *files, "--json", check=True).stdout)
    change = line["sensors"]["acc"]
    assert (change["size_changed"], change["frequency_changed"]) == (False, False)
    assert change["size_ratio_ci"][0] < 1 < change["size_ratio_ci"][1]
    assert "varies too much to tell" in cli("compare", *files, check=True).stdout
    assert "Name a second recording" in refusal(cli("compare", files[0]))
