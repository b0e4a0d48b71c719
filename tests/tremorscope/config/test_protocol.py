import re

import pytest

from acquire.errors import TremorscopeError
from tremorscope.config.protocol import checked_pseudonym, file_stem, load_protocol


@pytest.fixture
def load(tmp_path):
    def load(condition, head=""):
        path = tmp_path / "mine.toml"
        path.write_text(f"{head}\n[[condition]]\n{condition}")
        return load_protocol(str(path))

    return load


@pytest.mark.parametrize("name", ["standard", "orthostatic", "entrainment", "force"])
def test_a_shipped_protocol_is_found_by_its_name(name):
    assert len(load_protocol(name).condition) > 1


def test_an_unknown_protocol_is_refused_with_the_shipped_ones():
    with pytest.raises(TremorscopeError, match="entrainment, force, orthostatic, re-emergent, standard, titration"):
        load_protocol("nothing")


def test_a_protocol_needs_only_the_name_of_a_condition(load):
    protocol = load('name = "endurance"')
    (step,) = protocol.condition
    assert (protocol.name, protocol.countdown_s) == ("mine", 3)
    assert (step.duration_s, step.load_g, step.tapping_hz, step.tapping_side) == (30, 0, None, "left")


def test_its_own_name_wins_over_the_files(load):
    assert load('name = "rest"', head='name = "Clinic"').name == "Clinic"


@pytest.mark.parametrize("name", ["end of rest", "discard it"])
def test_a_condition_must_not_be_named_like_a_closing_marker(load, name):
    with pytest.raises(TremorscopeError, match=f'"{name}" begins like the markers'):
        load(f'name = "{name}"')


@pytest.mark.parametrize(
    ("key", "allowed", "refused"),
    [
        ("duration_s", 4, 3.9),
        ("duration_s", 3600, 3601),
        ("load_g", 0, -1),
        ("load_g", 20_000, 20_001),
        ("tapping_hz", 0.5, 0.4),
        ("tapping_hz", 10, 10.1),
        ("target_force_n", 0.1, 0),
    ],
)
def test_a_conditions_numbers_have_limits(load, key, allowed, refused):
    assert getattr(load(f'name = "a"\n{key} = {allowed}').condition[0], key) == allowed
    with pytest.raises(TremorscopeError, match=f"condition 1 {key}"):
        load(f'name = "a"\n{key} = {refused}')


@pytest.mark.parametrize("name", ["Jane Doe", "Doe, Jane", "Doe,J.", "Åsa Öberg", "Dr. Li Na"])
def test_a_persons_name_is_no_pseudonym(name):
    with pytest.raises(TremorscopeError, match="looks like a name"):
        checked_pseudonym(name)


@pytest.mark.parametrize("code", ["P017", "pilot", "Subject 3", "ab-cd", "A B", "pilot_a b"])
def test_a_code_is_kept_without_its_spaces(code):
    assert checked_pseudonym(f" {code} ") == code


@pytest.mark.parametrize("nothing", [None, "  "])
def test_without_a_pseudonym_there_is_a_random_one(nothing):
    assert re.fullmatch(r"P\d{6}", checked_pseudonym(nothing))


@pytest.mark.parametrize(("text", "stem"), [("../a b:c-d", "a_b_c-d"), ("-?-", "x"), ("é" * 41, "é" * 40)])
def test_a_stem_is_harmless_short_and_never_empty(text, stem):
    assert file_stem(text) == stem


@pytest.mark.parametrize(("first_line", "name"), [("", "ïîêîé"), ("# encoding: cp1251\n", "покой")])
def test_a_protocol_in_a_code_page_is_read_as_it_says_or_with_a_warning(tmp_path, caplog, first_line, name):
    (tmp_path / "a.toml").write_text(f'{first_line}version = "1"\n[[condition]]\nname = "покой"\n', encoding="cp1251")
    assert load_protocol(str(tmp_path / "a.toml")).condition[0].name == name
    assert ("save it as UTF-8" in caplog.text) == (not first_line)
