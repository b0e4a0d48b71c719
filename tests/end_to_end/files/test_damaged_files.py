import random

import pytest

import tremorscope
from tests.specimens import NAMES, use, write_specimens

INSERTS = [b"99999999", b"-", b"1e308", b"\n", b",", b"\0", b'"', b"nan", b"\xff\xff\xff\x7f", b"0"]
WHOLE_FILE = 10**6


def mutated(content, rng):
    """The content with one or three places overwritten, lengthened or cut off, most often within its header."""
    content = bytearray(content)
    for _ in range(rng.choice([1, 1, 3])):
        reach = min(len(content), rng.choice([200, 1200, WHOLE_FILE]))
        position = rng.randrange(1 + reach)
        insert = rng.choice([*INSERTS, rng.randbytes(1), b""])
        replaced_bytes = rng.choice([len(insert), len(insert), 0, 7, WHOLE_FILE])
        content[position : position + replaced_bytes] = insert
    return content


@pytest.mark.parametrize("name", NAMES)
def test_a_damaged_file_gives_a_result_or_a_clear_error(tmp_path, name):
    write_specimens(tmp_path)
    path = tmp_path / name
    assert tremorscope.analyze(path).sensors
    content = path.read_bytes()
    rng = random.Random(name)
    for _ in range(60):
        path.write_bytes(mutated(content, rng))
        use(path)


def test_one_wild_time_does_not_make_hours_of_a_few_seconds(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("time_s,acc\n" + "".join(f"{row / 50},{row % 7}\n" for row in [*range(500), 2e6]))
    with pytest.raises(tremorscope.TremorscopeError, match="wrong time"):
        tremorscope.analyze(path)
    assert tremorscope.analyze(path, stop_s=10).sensors
