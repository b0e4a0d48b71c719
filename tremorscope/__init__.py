"""Tremor frequency, coherence and its significance, live or from a recording. For research, not diagnosis."""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from tremorscope._version import __version__ as __version__

if TYPE_CHECKING:
    from tremorscope.public import *  # noqa: F403


def __getattr__(name: str) -> Any:
    """The names of `public` load when they are first used, so that `--help` need not wait for NumPy."""
    if name == "__all__":
        return import_module("tremorscope.public").__all__
    if _may_be_public(name):
        public = import_module("tremorscope.public")
        if name in public.__all__:
            return getattr(public, name)
    raise AttributeError(f"module 'tremorscope' has no attribute {name!r}")


def _may_be_public(name: str) -> bool:
    """`from tremorscope import cli` asks here first for a submodule, and must not load the public names either."""
    if name.startswith("_"):
        return False
    is_submodule = find_spec(f"{__name__}.{name}") is not None
    return not is_submodule


def __dir__() -> list[str]:
    return list(__getattr__("__all__"))
