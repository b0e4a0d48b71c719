import pytest

from acquire.failures import alarm_for, log_failure, log_path


@pytest.fixture
def log(tmp_path, monkeypatch):
    monkeypatch.setenv("TREMORSCOPE_LOG", str(tmp_path / "logs" / "failures.log"))
    return log_path()


def failure_about(patient):
    try:
        try:
            open(f"/no/such/folder/{patient}.xdf").close()  # noqa: PTH123
        except OSError as error:
            raise KeyError(patient) from error
    except KeyError as error:
        return error


def test_the_log_has_the_places_and_causes_but_nothing_that_a_user_wrote(log):
    alarm = alarm_for("The fit", failure_about("P017"))
    entry = log.read_text()
    assert alarm.is_alarm
    assert all(part in entry for part in ("The fit failed", "KeyError", "No such file", "in failure_about"))
    assert "P017" not in entry + alarm.text
    assert "/" not in entry


def test_the_log_is_bounded(log, monkeypatch):
    monkeypatch.setattr("acquire.failures._LARGEST_LOG_BYTES", 1000)
    for _ in range(50):
        log_failure("The fit", failure_about("P017"))
    assert sum(file.stat().st_size for file in log.parent.iterdir()) <= 2000


def test_a_log_that_cannot_be_written_still_gives_the_alarm(log):
    log.parent.write_text("a file in the folder's place")
    assert alarm_for("The fit", KeyError()).is_alarm
