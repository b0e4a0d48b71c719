"""What an experiment returns, and how it is summed up in a cell of a table.

The last character of a figure's name chooses the summary, and is left out of the column's heading:

    name             summary                        example
    "significant"    the mean, as a percentage      4.2%
    "changes #"      the mean of a count            2.6
    "cycles ±"       mean ± standard deviation      0.649 ± 0.086
    "agreement ~"    the median                     0.985
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

Figures = dict[str, ArrayLike]
Experiment = Callable[[np.random.Generator, int], Figures]


def summary(name: str, values: np.ndarray) -> str:
    """The text of the cell for the figure of that name."""
    if name.endswith("#"):
        return f"{np.mean(values):.1f}"
    if name.endswith("±"):
        return f"{np.mean(values):.4g} ± {np.std(values):.2g}"
    if name.endswith("~"):
        return f"{np.median(values):.3g}"
    return f"{100 * np.mean(values):.1f}%"


def without_suffix(name: str) -> str:
    """A figure's name as a heading shows it."""
    return name.rstrip("#±~ ")
