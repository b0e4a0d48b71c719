"""The rules of the source that no linter holds."""

import dataclasses
import inspect
import re
from collections import Counter
from pathlib import Path

import pytest

import tremorscope

ROOT = Path(__file__).parents[2]
PACKAGES = ("tremormath", "acquire", "drivers", "realtime", "tremorscope")


def test_no_folder_has_more_than_16_modules():
    modules = Counter(path.parent for package in PACKAGES for path in (ROOT / package).rglob("*.py"))
    assert {folder for folder, count in modules.items() if count > 16} == set()


def parameters_of(exported):
    if dataclasses.is_dataclass(exported):
        return [field.name for field in dataclasses.fields(exported)]
    if inspect.isclass(exported):
        return list(getattr(exported, "_fields", ()))
    return list(inspect.signature(exported).parameters)


@pytest.mark.parametrize("name", tremorscope.__all__)
def test_an_exported_name_explains_each_of_its_parameters(name):
    """Under a heading of its docstring, or for a field in a docstring of its own."""
    exported = getattr(tremorscope, name)
    source = inspect.getsource(exported)
    assert '"""' in source
    for parameter in parameters_of(exported):
        in_docstring = re.search(rf"^(\w+, )*\*?{parameter}(, \w+)* : ", inspect.getdoc(exported), re.MULTILINE)
        on_its_own = re.search(rf'^    {parameter}: .*\n    """', source, re.MULTILINE)
        assert in_docstring or on_its_own, parameter
