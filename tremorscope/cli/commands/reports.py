"""The commands on visits: report and compare."""

from pathlib import Path
from typing import Any

import click

from acquire.errors import TremorscopeError
from tremorscope.cli.options import gather, shared
from tremorscope.cli.options.values import PATH
from tremorscope.cli.terminal import progress_bar, say


@click.command()
@shared.files
@click.option("--out", required=True, type=PATH, metavar="F.pdf")
@click.option("--pseudonym", metavar="CODE", help="For the report; never a name.  [default: the recorded one]")
@shared.report_texts
@shared.exclusions
@shared.join
@shared.reading
@shared.analysis
def report(files: tuple[Path, ...], out: Path, pseudonym: str | None, join: bool, **keywords: Any) -> None:
    """Write a PDF report. Several files are compared as visits, and the typed texts are then the last one's."""
    from acquire.progress import part_of
    from tremorscope.analysis.edited import with_typed
    from tremorscope.analysis.opening import open_recording
    from tremorscope.config.edits import ReportTexts
    from tremorscope.reporting.pdf import check_report_path, write_report
    from tremorscope.reporting.study import study_visit

    check_report_path(out)
    setup = gather.setup(keywords)
    typed = gather.typed(keywords) | {"pseudonym": pseudonym}
    ReportTexts().changed(typed)  # which refuses a bad one before the work
    groups = gather.recordings(files, join=join)
    visits = []
    warnings: list[str] = []
    with progress_bar("Writing the report") as progress:
        for done, group in enumerate(groups):
            try:
                recording, settings = open_recording(group, setup)
                visit = study_visit(recording, settings, part_of(progress, done, len(groups) + 1))  # and the writing
            except TremorscopeError as error:
                say(f"Error: {error}")
                continue
            if group is groups[-1]:
                visit.recording, warnings = with_typed(recording, group, typed, keep=setup.reading.with_edits)
            visits.append(visit)
        if visits:
            warnings += write_report(visits, out)
            say(f"Wrote {out}.")
    for warning in warnings:
        say(f"Warning: {warning}")
    if len(visits) < len(groups):
        raise SystemExit(1)


@click.command()
@click.argument("a", type=PATH)
@click.argument("b", type=PATH, required=False)
@click.option("--json", "as_json", is_flag=True, help="Print one condition a line, instead of tables.")
@click.option("--conditions", nargs=2, metavar="IN_A IN_B", help="Compare just these two. B may then be left out.")
@shared.exclusions
@shared.reading
@shared.analysis
def compare(a: Path, b: Path | None, as_json: bool, conditions: tuple[str, str] | None, **keywords: Any) -> None:
    """The change in size and frequency from A to B, against the patient's own variation.

    Each condition that both have is compared, or else the whole recordings.
    """
    from tremorscope.analysis.conditions.comparison import compare_recordings
    from tremorscope.analysis.opening import open_recording
    from tremorscope.output.console.change import print_comparisons

    if b is None and not conditions:
        raise TremorscopeError("Name a second recording, or two conditions of this one with --conditions IN_A IN_B.")
    setup = gather.setup(keywords)
    first = open_recording([a], setup)
    second = open_recording([b], setup) if b else first
    with progress_bar("Comparing") as progress:
        comparisons = compare_recordings(first, second, conditions, progress)
    if as_json:
        click.echo("\n".join(comparison.to_json() for comparison in comparisons))
    else:
        print_comparisons(comparisons)


COMMANDS = (report, compare)
