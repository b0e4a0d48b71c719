import os
from pathlib import Path

import pytest

from tests.support import until
from tremorscope.exam.metronome import Metronome


@pytest.mark.skipif(os.name != "posix", reason="the stand-in player is a shell script")
def test_the_systems_player_gets_the_clicks_and_ends_with_the_metronome(tmp_path, monkeypatch):
    note = tmp_path / "note"
    player = tmp_path / "afplay"
    player.write_text(f'#!/bin/sh\necho "$$ $1" > "{note}"\nexec sleep 60\n')
    player.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)

    metronome = Metronome()
    metronome.start(3, 1)
    process_id, sound_file = until(lambda: note.exists() and note.read_text()).strip().split(" ", 1)
    assert Path(sound_file).read_bytes().startswith(b"RIFF")
    metronome.stop()
    with pytest.raises(ProcessLookupError):
        os.kill(int(process_id), 0)
