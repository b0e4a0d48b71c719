import pytest

from tremorscope.config.memory import Memory


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("TREMORSCOPE_HOME", str(tmp_path / "memory"))
    return tmp_path


def test_the_newest_recordings_come_first_once_each_as_long_as_they_are_there(folder):
    paths = [folder / f"{number}.edf" for number in range(12)]
    for path in [*paths, paths[8]]:
        path.touch()
        Memory().add_recording([path])
    paths[10].unlink()
    assert [int(file.stem) for (file,) in Memory().recordings] == [8, 11, 9, 7, 6, 5, 4]


def test_a_file_that_cannot_be_read_is_put_aside_and_not_lost(folder):
    (folder / "memory").mkdir()
    (folder / "memory" / "recent.toml").write_text("version = 7")
    Memory().keep_answers("force", folder)
    assert (Memory().protocol, Memory().folder) == ("force", folder)
    assert (folder / "memory" / "recent-2.toml").read_text() == "version = 7"


def test_a_folder_that_cannot_be_written_is_no_error(folder):
    (folder / "memory").touch()
    Memory().keep_answers("force", folder)
    assert Memory().protocol == "standard"
