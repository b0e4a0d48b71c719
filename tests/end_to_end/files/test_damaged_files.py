import random

import pytest

import tremorscope
from tests.specimens import NAMES, use, write_specimens

INSERTS = [b"99999999", b"-", b"1e308", b"\n", b",", b"\0", b'"', b"nan", b"\xff\xff\xff\x7f", b"0"]


def mutated(content, rng):
    content = bytearray(content)
    for _ in range(rng.choice([1, 1, 3])):
        at = rng.randrange(1 + min(len(content), rng.choice([200, 1200, 10**6])))
        insert = rng.choice([*INSERTS, rng.randbytes(1), b""])
        content[at : at + rng.choice([len(insert), len(insert), 0, 7, 10**6])] = insert
    return content


@pytest.mark.parametrize("name", NAMES)
def test_a_damaged_file_gives_a_result_or_a_clear_error(tmp_path, name):
    write_specimens(tmp_path)
    path, rng = tmp_path / name, random.Random(name)
    assert tremorscope.analyze(path).sensors
    content = path.read_bytes()
    for _ in range(60):
        path.write_bytes(mutated(content, rng))
        use(path)


def test_one_wild_time_does_not_make_hours_of_a_few_seconds(tmp_path):
    (path := tmp_path / "a.csv").write_text("time_s,acc\n" + "".join(f"{k / 50},{k % 7}\n" for k in [*range(500), 2e6]))
    with pytest.raises(tremorscope.TremorscopeError, match="wrong time"):
        tremorscope.analyze(path)
    assert tremorscope.analyze(path, stop_s=10).sensors
