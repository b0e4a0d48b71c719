import os

import pytest

from acquire.errors import TremorscopeError
from drivers.lsl import library


def test_discovery_is_local_unless_asked_or_configured(monkeypatch, tmp_path):
    assert library.configuration(network=True).content.count("SessionID") == 1  # the user's own file wins
    monkeypatch.delenv("LSLAPICFG")
    monkeypatch.setenv("USERPROFILE" if os.name == "nt" else "HOME", str(tmp_path))
    local = library.configuration(network=False)
    assert "ResolveScope = machine" in local.content
    assert "ListenAddress = 127.0.0.1" in local.content
    assert "--network" in local.scope
    assert "ResolveScope = site" in library.configuration(network=True).content


def test_a_named_configuration_that_does_not_exist_is_refused(monkeypatch, tmp_path):
    monkeypatch.setenv("LSLAPICFG", str(tmp_path / "gone.cfg"))
    with pytest.raises(TremorscopeError, match="does not exist"):
        library.configuration(network=False)


def test_a_file_in_the_working_folder_wins_over_one_at_home(monkeypatch, tmp_path):
    monkeypatch.delenv("LSLAPICFG")
    monkeypatch.setenv("USERPROFILE" if os.name == "nt" else "HOME", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    (tmp_path / "lsl_api").mkdir()
    (tmp_path / "lsl_api" / "lsl_api.cfg").write_text("; home")
    assert library.configuration(network=False).content.startswith("; home")
    (tmp_path / "lsl_api.cfg").write_text("; here")
    assert library.configuration(network=False).content.startswith("; here")


@pytest.mark.parametrize(("content", "added"), [("[lab]", "\n[log]\nlevel = -3\n"), ("[log]\nlevel = 0", "")])
def test_the_log_is_silenced_unless_the_users_file_sets_it(monkeypatch, tmp_path, content, added):
    path = tmp_path / "own.cfg"
    path.write_text(content, encoding="utf-8-sig")
    monkeypatch.setenv("LSLAPICFG", str(path))
    configuration = library.configuration(network=False)
    assert configuration.content == content + added
    assert str(path) in configuration.scope


@pytest.mark.parametrize(("ahead_s", "difference_s"), [(0, 0.0), (500, pytest.approx(500, abs=0.1))])
def test_the_clock_difference_takes_lsls_clock_to_the_hosts(lsl, monkeypatch, ahead_s, difference_s):
    monkeypatch.setattr(library, "host_clock", lambda: lsl.local_clock() + ahead_s)
    assert library.ClockDifference(lsl)() == difference_s


def test_the_clock_difference_follows_a_sleep_that_only_one_clock_counts(lsl, monkeypatch):
    difference_s = library.ClockDifference(lsl)
    monkeypatch.setattr(library, "host_clock", lambda: lsl.local_clock() + 600)
    assert difference_s() == pytest.approx(600, abs=0.1)


@pytest.mark.parametrize(("system", "remedy"), [("win32", "Visual C++"), ("darwin", "brew"), ("linux", "conda")])
def test_a_liblsl_that_does_not_load_gets_its_systems_remedy(system, remedy):
    assert remedy in library.why_not_loaded(system)
