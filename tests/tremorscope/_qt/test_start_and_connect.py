from pathlib import Path

import pytest

from tests.tremorscope.made_up import hand_table


def rows(widget):
    return [widget.item(row).text() for row in range(widget.count())]


def test_a_recording_that_was_reviewed_is_recent_until_that_is_forgotten(application):
    application.main_window.review([hand_table(Path("a.csv"), 4)])
    application.tick_until(lambda: application.main_window.review_pane.review)
    application.trigger("to_start")
    assert rows(application.find("recent_recordings")) == [f"a.csv\n{Path.cwd()}"]
    application.find("forget_recent").click()
    assert rows(application.find("recent_recordings")) == ["None yet"]


def test_a_setup_that_cannot_be_used_is_named_in_the_window(application):
    Path("ward.toml").write_text('sources = ["cyton:COM3,gain=5"]')
    application.find("open_setup").click()
    application.find("file_dialog").filesSelected.emit(["ward.toml"])
    assert "gain must be one of" in application.warning
    assert application.main_window.run is None


@pytest.fixture
def form(application):
    """At the form for a port that is not listed."""
    application.find("connect_device").click()
    found = application.find("found")
    application.tick_until(found.count)
    found.setCurrentRow(found.count() - 1)
    return application


def connect(window):
    window.tick_until(window.find("add_source").isEnabled)
    window.find("add_source").click()


def test_the_form_makes_the_source_and_a_missing_port_is_shown_with_its_remedy(form):
    form.find("device").setCurrentText("OpenBCI Cyton")
    connect(form)
    assert "Choose the device's port" in form.warning
    form.find("port").setText("/no/such/port")
    for name in ("option emg 1", "option emg 3"):
        form.find(name).click()
    form.find("option gain").setCurrentText("8")
    connect(form)
    session = form.main_window.run.view.session
    assert [source.spec for source in session.sources] == ["cyton:/no/such/port,emg=1+3,gain=8"]
    assert "/no/such/port" in form.tick_until(lambda: session.failure_of(session.sources[0]))
    form.tick_until(
        lambda: any(
            label.text() == session.failure_of(session.sources[0])
            for label in form.main_window.findChildren(type(form.find("message")))
        )
    )
    assert form.main_window.run.is_running
    assert not form.main_window.memory.last_setup.exists()
