"""Runs the experiments of a section in parallel, and lays their figures out as a Markdown table."""

import zlib
from concurrent.futures import Executor, Future

import numpy as np

from benchmarks.validation.figures import Figures, summary, without_suffix
from benchmarks.validation.sections import Section

Table = dict[str, dict[str, str]]
"""The text of each cell, by row and then by heading."""


def run_section(section: Section, records: int, pool: Executor) -> Table:
    """The section's table, from about so many records an experiment."""
    # Everything is submitted before anything is awaited, which keeps all of the pool busy.
    jobs = {}
    for row, columns in section.rows.items():
        for column in columns:
            jobs[row, column] = _submit_parts(section, row, column, records, pool)

    table: Table = {row: {} for row in section.rows}
    for (row, column), parts in jobs.items():
        figures = _joined([part.result() for part in parts])
        for name, values in figures.items():
            heading = _heading(column, name, is_only_figure=len(figures) == 1)
            table[row][heading] = summary(name, values)
            if section.count_heading:
                table[row][section.count_heading] = str(len(values))
    return table


def _submit_parts(section: Section, row: str, column: str, records: int, pool: Executor) -> list[Future[Figures]]:
    """Start one experiment in parts. The last takes the records that are left."""
    if section.most_records is not None:
        records = min(records, section.most_records)
    part_size = records if section.part_size is None else min(records, section.part_size)

    experiment = section.rows[row][column]
    seed = zlib.crc32(f"{section.name}{row}{column}".encode())
    sizes = [min(part_size, records - done) for done in range(0, records, part_size)]
    return [pool.submit(experiment, np.random.default_rng((seed, part)), size) for part, size in enumerate(sizes)]


def _joined(parts: list[Figures]) -> dict[str, np.ndarray]:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _heading(column: str, figure_name: str, is_only_figure: bool) -> str:
    if column and is_only_figure:
        return column
    return f"{column} {without_suffix(figure_name)}".strip()


def markdown(title: str, table: Table) -> str:
    """The table with its title in the corner. A cell is blank where its row has no such figure."""
    headings = list(dict.fromkeys(heading for cells in table.values() for heading in cells))
    rule = "|---" * (1 + len(headings)) + "|"
    lines = [_markdown_row(title, headings), rule]
    for row, cells in table.items():
        lines.append(_markdown_row(row, [cells.get(heading, "") for heading in headings]))
    return "\n".join(lines)


def _markdown_row(label: str, cells: list[str]) -> str:
    return f"| {label} | {' | '.join(cells)} |"
