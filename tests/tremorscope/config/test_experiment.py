import pytest

from tremorscope import TremorscopeError
from tremorscope.config.experiment import load_experiment


def test_the_shipped_search_has_twelve_phases():
    assert load_experiment("phases").aims_deg == list(range(0, 360, 30))


def test_phases_can_be_listed(tmp_path):
    (tmp_path / "a.toml").write_text("version = 1\nphases_deg = [-90, 45]")
    assert load_experiment(tmp_path / "a.toml").aims_deg == [270, 45]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("phases = 4\nphases_deg = [0]", "Keep one"),
        ("phases_deg = [0, 360]", "twice"),
        ("pause_s = 0", "pause_s"),
        ("blocks = 3", "no such key"),
    ],
)
def test_a_faulty_protocol_is_refused(tmp_path, text, message):
    (tmp_path / "a.toml").write_text(text)
    with pytest.raises(TremorscopeError, match=message):
        load_experiment(tmp_path / "a.toml")


def test_an_unknown_name_lists_the_shipped_ones():
    with pytest.raises(TremorscopeError, match="rehearsal"):
        load_experiment("nothing")
