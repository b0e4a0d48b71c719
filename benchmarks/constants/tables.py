"""Sets a constant to other values for a while, and prints what comes of it."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from types import ModuleType

import numpy as np

Row = dict[str, str]
"""Figures as text, by the heading of their column."""


def percent(outcomes: Iterable[object]) -> str:
    """The share of the outcomes that are true."""
    truths = [bool(outcome) for outcome in outcomes]
    return f"{np.mean(truths):.1%}" if truths else "none"


def rms(errors: Iterable[float]) -> str:
    """The root mean square, to three digits."""
    return f"{np.sqrt(np.mean(np.square(list(errors)))):.3g}"


def print_fit(module: ModuleType, name: str, fitted: float, how: str) -> None:
    """Print a constant's fitted value beside the one in use."""
    print(f"\n{name}: in use {getattr(module, name):g}, fitted {fitted:.3g} ({how})", flush=True)


def print_trade(module: ModuleType, name: str, others: Iterable[float], measure: Callable[[], Row]) -> None:
    """Print what `measure` gives with the constant at its value in use, and at each of the `others`."""
    in_use = getattr(module, name)
    rows = []
    for value in sorted({in_use, *others}):
        label = f"{value:g} (in use)" if value == in_use else f"{value:g}"
        with replaced(module, name, value):
            rows.append({name: label, **measure()})
    print_table(rows)


def least_value(module: ModuleType, name: str, limits: tuple[float, float], suffices: Callable[[], bool]) -> float:
    """The least value of a constant, within positive limits, with which `suffices` is true. By bisection."""
    too_little, enough = limits
    while enough > 1.05 * too_little:
        middle = (too_little * enough) ** 0.5
        with replaced(module, name, middle):
            if suffices():
                enough = middle
            else:
                too_little = middle
    return enough


def print_table(rows: list[Row]) -> None:
    """Print rows that have the same columns, as Markdown."""
    headings = list(rows[0])
    print("\n| " + " | ".join(headings) + " |")
    print("|---" * len(headings) + "|")
    for row in rows:
        print("| " + " | ".join(row.values()) + " |", flush=True)


@contextmanager
def replaced(module: ModuleType, name: str, value: float) -> Iterator[None]:
    """Give a module's constant another value. Its functions' caches are emptied before and after."""
    in_use = getattr(module, name)
    setattr(module, name, value)
    _empty_caches(module)
    try:
        yield
    finally:
        setattr(module, name, in_use)
        _empty_caches(module)


def _empty_caches(module: ModuleType) -> None:
    for member in vars(module).values():
        if hasattr(member, "cache_clear"):
            member.cache_clear()
