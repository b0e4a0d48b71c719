"""What a review writes: the report, the recording in another format, and the numbers of a stretch."""

from collections.abc import Sequence
from pathlib import Path

from acquire.progress import Progress
from acquire.safe_files import check_free
from realtime.results import Result
from tremorscope.analysis.exporting import export_recording
from tremorscope.config.edits import Edits
from tremorscope.output.csv_file import write_rows
from tremorscope.output.rows import table_columns, to_rows
from tremorscope.viewer.review.opened import Opened


def save_report(opened: Opened, path: Path, progress: Progress) -> str:
    """Write the report on the whole recording. Like the others, it returns what to tell the user."""
    from tremorscope.reporting.pdf import write_report
    from tremorscope.reporting.study import study_visit  # matplotlib is slow to import

    check_free(path)
    warnings = write_report([study_visit(opened.recording, opened.settings, progress)], path)
    return " ".join([f"The report is in {path}.", *warnings])


def save_recording(opened: Opened, edits: Edits, path: Path, progress: Progress) -> str:
    """Write all samples in the format of the path's suffix."""
    return " ".join([f"Wrote {path}.", *export_recording(opened.recording, opened.settings, edits, path, progress)])


def save_numbers(results: Sequence[Result], path: Path) -> str:
    """Write the table of `analyze --csv`."""
    rows = [row for result in results for row in to_rows(result)]
    write_rows(path, rows, table_columns(rows))
    return f"Wrote {len(rows)} rows to {path}."
