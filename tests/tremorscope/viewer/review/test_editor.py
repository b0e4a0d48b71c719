import pytest

from acquire.errors import TremorscopeError
from acquire.recordings.spans import Span
from tremorscope.config.edits import read_edits
from tremorscope.viewer.review.editor import Editor


@pytest.fixture
def editor(tmp_path):
    return Editor(tmp_path / "a.csv.edits.toml", 60.0)


def excluded(path):
    return [(each.start_s, each.stop_s) for each in read_edits(path).exclude]


def test_each_change_is_saved_and_can_be_undone_and_redone(editor):
    editor.exclude(Span(5, 10))
    editor.exclude(Span(8, 12))
    assert excluded(editor.path) == [(5, 12)]
    editor.undo()
    assert excluded(editor.path) == [(5, 10)]
    editor.redo()
    assert excluded(editor.path) == [(5, 12)]
    assert [path.name for path in editor.path.parent.iterdir()] == [editor.path.name]


def test_clearing_takes_a_part_back_in_and_removes_what_lies_wholly_within(editor):
    editor.exclude(Span(5, 30))
    editor.name(Span(11, 14), "cup")
    editor.name(Span(0, 40), "rest")
    editor.note(12, "coughs")
    editor.clear(Span(10, 20))
    edits = read_edits(editor.path)
    assert (excluded(editor.path), [each.name for each in edits.condition], edits.note) == (
        [(5, 10), (20, 30)],
        ["rest"],
        (),
    )


def test_any_text_comes_back_as_it_was_typed_and_a_stretch_is_renamed(editor):
    text = 'покой "]]\\ <b>\n[[exclude]]'
    editor.note(1, text)
    editor.name(Span(0, 9), "rest")
    editor.name(Span(0, 9), " 安静時 ")
    edits = read_edits(editor.path)
    assert (edits.note[0].text, [each.name for each in edits.condition], edits.exclude) == (text, ["安静時"], ())
    with pytest.raises(TremorscopeError, match="needs a name"):
        editor.name(Span(0, 9), " ")


def test_edits_from_another_window_are_not_overwritten(editor):
    Editor(editor.path, 60.0).exclude(Span(1, 2))
    editor.exclude(Span(5, 10))
    assert "changed elsewhere" in editor.unsaved
    assert excluded(editor.path) == [(1, 2)]
