"""The public functions on visits: the report, and the change from one to another."""

import warnings
from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path

from acquire.errors import TremorscopeError
from realtime.settings import Settings
from tremorscope.analysis.conditions.comparison import Comparison, compare_recordings
from tremorscope.analysis.edited import with_excluded, with_typed
from tremorscope.api import File, open_path, settings_for
from tremorscope.config.edits import ReportTexts


def report(
    files: File | Sequence[File],
    out: File,
    *,
    pseudonym: str | None = None,
    date: str | None = None,
    examiner: str | None = None,
    medication: str | None = None,
    conclusion: str | None = None,
    settings: Settings | None = None,
    rate_hz: float | None = None,
    time_unit: str | None = None,
    encoding: str | None = None,
    exclude: Iterable[tuple[float, float]] = (),
    edits: bool = True,
) -> Path:
    """Write the PDF report on a recording, or the comparison of several visits.

    The five texts are those of the last recording. Each is kept with its edits, so None (the default) means what was
    typed before, and an empty text removes that.

    Parameters
    ----------
    files : path or sequence of path
        One recording, or a visit each, the earliest first.
    out : path
        A new file, whose name ends in `.pdf`.
    pseudonym : str, optional
        A code, never a name. By default the recorded one.
    date : str, optional
        In any form. By default when the recording began, if tremorscope made it.
    examiner, medication, conclusion : str, optional
        Printed as they are.
    settings : Settings, optional
        By default those stored in each file, or else `Settings()`.
    rate_hz : float, optional
        The sampling rate in Hz of a table without a time column.
    time_unit : {"s", "ms", "us", "ns"}, optional
        The unit of a table's time column. By default it is told from the table.
    encoding : str, optional
        Of a text file that is not Unicode, such as "cp1251". By default one is guessed, with a warning.
    exclude : iterable of (float, float), default none
        The start and stop of each stretch to leave out of every recording, in seconds from its first sample.
    edits : bool, default True
        Apply the edits from the file beside each recording, and keep the texts there.

    Returns
    -------
    pathlib.Path
        The file that was written.

    Raises
    ------
    TremorscopeError
        If `out` exists, a recording cannot be analysed, a text is too long, or the pseudonym looks like a name.

    Warns
    -----
    UserWarning
        If the texts cannot be kept, or this computer has no font for some character.
    """
    from tremorscope.reporting.pdf import check_report_path, write_report  # matplotlib is slow to import
    from tremorscope.reporting.study import study_visit

    paths = [Path(files)] if isinstance(files, str | PathLike) else [Path(file) for file in files]
    if not paths:
        raise TremorscopeError("A report needs a recording.")
    check_report_path(Path(out))
    typed = {"pseudonym": pseudonym, "date": date, "examiner": examiner, "medication": medication}
    typed["conclusion"] = conclusion
    ReportTexts().changed(typed)  # which refuses a bad one before the work

    excluded = list(exclude)
    recordings = [with_excluded(open_path(path, rate_hz, time_unit, encoding, edits), excluded) for path in paths]
    visits = [study_visit(recording, settings_for(recording, settings)) for recording in recordings]
    visits[-1].recording, problems = with_typed(recordings[-1], paths[-1:], typed, keep=edits)
    for problem in [*problems, *write_report(visits, Path(out))]:
        warnings.warn(problem, stacklevel=2)
    return Path(out)


def compare(
    a: File,
    b: File | None = None,
    *,
    conditions: tuple[str, str] | None = None,
    settings: Settings | None = None,
    rate_hz: float | None = None,
    time_unit: str | None = None,
    encoding: str | None = None,
    edits: bool = True,
) -> list[Comparison]:
    """The change in size and frequency from one recording to another, against the patient's own variation.

    Parameters
    ----------
    a : path
        The earlier recording.
    b : path, optional
        The later one. By default `a` again, for two of its `conditions`.
    conditions : (str, str), optional
        The name of a condition in `a`, and of one in `b`. By default each condition that both have is compared, or
        else the whole recordings.
    settings : Settings, optional
        By default those stored in each file, or else `Settings()`.
    rate_hz : float, optional
        The sampling rate in Hz of a table without a time column.
    time_unit : {"s", "ms", "us", "ns"}, optional
        The unit of a table's time column. By default it is told from the table.
    encoding : str, optional
        Of a text file that is not Unicode, such as "cp1251". By default one is guessed, with a warning.
    edits : bool, default True
        Apply what was excluded, named and corrected in `tremorscope review`, from the file beside each recording.

    Returns
    -------
    list of Comparison
        One for each condition.

    Raises
    ------
    TremorscopeError
        If a file cannot be analysed, lacks a named condition, or shares no sensor with the other.
    """
    if b is None and conditions is None:
        raise TremorscopeError('Pass a second recording, or two conditions of this one: conditions=("off", "on").')
    if conditions is not None and (isinstance(conditions, str) or len(conditions) != 2):
        raise TremorscopeError('Name two conditions, as in conditions=("off", "on").')
    first = open_path(a, rate_hz, time_unit, encoding, edits)
    second = first if b is None else open_path(b, rate_hz, time_unit, encoding, edits)
    return compare_recordings(
        (first, settings_for(first, settings)), (second, settings_for(second, settings)), conditions
    )
