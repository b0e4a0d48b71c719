from contextlib import closing
from pathlib import Path

import pytest

from acquire.errors import TremorscopeError
from realtime.results import Result
from tests.support import lines
from tremorscope.output.jsonl import JsonlFile


def result_at(stop_s):
    return Result(start_s=0, stop_s=stop_s, sensors={}, pairs=(), streams={})


def test_each_result_can_be_read_as_soon_as_it_is_written(tmp_path):
    path = tmp_path / "a.jsonl"
    with closing(JsonlFile(path, announce=pytest.fail)) as file:
        file.write(result_at(2))
        file.write(result_at(3))
        assert [line["stop_s"] for line in lines(path.read_text())] == [2, 3]


def test_a_file_is_not_overwritten(tmp_path):
    (tmp_path / "a.jsonl").write_text("precious")
    with pytest.raises(TremorscopeError, match="not overwritten"):
        JsonlFile(tmp_path / "a.jsonl", announce=pytest.fail)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no device that is always full")
def test_a_full_disk_is_announced_once_and_stops_nothing():
    announced = []
    file = JsonlFile(Path("/dev/full"), announced.append)
    file.write(result_at(2))
    file.write(result_at(3))
    assert announced == ["Error: Cannot write to /dev/full: No space left on device. Monitoring goes on without it."]
