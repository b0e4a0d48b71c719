"""Times a table that has only a rate by its counter, so that lost rows leave a gap."""

import numpy as np

from drivers.files.rows import Rows, Spool, blocks
from drivers.files.sample_counter import SampleCounter
from drivers.files.tables.column_roles import is_counter

_LEAST_DELIVERED_SHARE = 0.5
"""A counter by which more rows were lost than came counts something else."""


def numbered_by_counter(rows: Rows, labels: list[str], early_rows: np.ndarray) -> Spool | None:
    """The rows with their sample numbers as a last column. None unless a counter shows that some were lost."""
    for column, label in enumerate(labels):
        counts = early_rows[:, column]
        if is_counter(label, counts) and SampleCounter(counts).is_steady and _shows_losses(rows, column, counts):
            counter = SampleCounter(counts)
            numbered = Spool(rows.shape[1] + 1)
            for _, block in blocks(rows):
                numbered.append(np.column_stack([block, counter.number(block[:, column])]))
            return numbered
    return None


def _shows_losses(rows: Rows, column: int, early_counts: np.ndarray) -> bool:
    counter = SampleCounter(early_counts)
    last_number = -1.0
    for _, block in blocks(rows):
        last_number = counter.number(block[:, column])[-1]
    return bool(_LEAST_DELIVERED_SHARE * (last_number + 1) < rows.shape[0] < last_number + 1)
