"""Writes reference.md from the docstrings of what `tremorscope` exports: `python docs/make_reference.py`."""

import ast
import inspect
import re
import textwrap
from itertools import pairwise
from pathlib import Path

import tremorscope

PAGE = Path(__file__).with_name("reference.md")
_OPENING = """\
# Reference of the Python API

This page is made from the docstrings by `python docs/make_reference.py`. [Python API](python.md) has examples."""
_SECTION = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.MULTILINE)
_UNINDENTED = re.compile(r"\n(?=\S)")


def reference() -> str:
    """The whole page: the functions, and then the classes."""
    exported = {name: getattr(tremorscope, name) for name in tremorscope.__all__}
    blocks = [_OPENING, "## Functions"]
    for name, each in exported.items():
        if not inspect.isclass(each):
            blocks += [f"### {name}", f"`{name}{_parameters(each)}`", *_described(inspect.getdoc(each))]
    blocks.append("## Classes")
    for name, each in exported.items():
        if inspect.isclass(each):
            blocks += [f"### {name}", *_described(inspect.getdoc(each)), *_members(each)]
    return "\n\n".join(blocks) + "\n"


def _parameters(function) -> str:
    """The signature without its annotations, which the docstring gives in words."""
    signature = inspect.signature(function)
    plain = [each.replace(annotation=each.empty) for each in signature.parameters.values() if each.name != "self"]
    return str(signature.replace(parameters=plain, return_annotation=signature.empty))


def _described(docstring: str) -> list[str]:
    """A docstring in NumPy's style as Markdown, with a list for each section."""
    summary, *sections = _SECTION.split(docstring)
    blocks = [summary.strip()]
    for title, body in zip(sections[::2], sections[1::2], strict=True):
        entries = [entry.partition("\n") for entry in _UNINDENTED.split(body.strip())]
        blocks += [f"**{title}**", "\n".join(_item(head, text) for head, _, text in entries)]
    return blocks


def _item(head: str, text: str) -> str:
    name, _, kind = head.partition(" : ")
    return f"- `{name}`{f' ({kind})' if kind else ''}: {' '.join(text.split())}"


def _members(exported: type) -> list[str]:
    """The fields that have a docstring of their own, and the public methods."""
    (definition,) = ast.parse(textwrap.dedent(inspect.getsource(exported))).body
    fields = []
    for field, following in pairwise(definition.body):
        if isinstance(field, ast.AnnAssign) and isinstance(following, ast.Expr):
            fields.append(_item(f"{field.target.id} : `{ast.unparse(field.annotation)}`", following.value.value))

    methods = []
    for name, member in vars(exported).items():
        if not name.startswith("_") and (inspect.isfunction(member) or isinstance(member, property)):
            head = name if isinstance(member, property) else f"{name}{_parameters(member)}"
            summary, *_ = _SECTION.split(inspect.getdoc(member) or "")
            if summary:
                methods.append(_item(head, summary))
    sections = {"**Fields**": fields, "**Methods and properties**": methods}
    return [block for title, items in sections.items() if items for block in (title, "\n".join(items))]


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
