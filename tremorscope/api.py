"""The public functions."""

import math
from collections.abc import Generator, Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from acquire.errors import TremorscopeError
from acquire.recordings.base import Recording
from acquire.recordings.player import Player
from acquire.recordings.relabelled import Relabelled
from drivers.arrays import from_arrays
from drivers.export import mne_raw as mne_export
from drivers.files.formats import open_file
from drivers.files.mne_raw import from_raw
from drivers.files.read_options import ReadOptions
from drivers.registry import WAIT_S, open_sources, suggested_settings
from realtime.results import Result
from realtime.settings import Settings
from tremorscope.analysis.checks import check_recording
from tremorscope.analysis.description import describe_recording
from tremorscope.analysis.edited import with_excluded, with_stored_edits
from tremorscope.analysis.recording import analyze_conditions, analyze_recording
from tremorscope.analysis.stored_settings import recorded_settings
from tremorscope.live.feedback.request import Feedback
from tremorscope.live.runner import run_session
from tremorscope.live.session import Session
from tremorscope.output.rows import table_columns, to_rows

if TYPE_CHECKING:
    import mne
    import pandas

File = str | PathLike[str]


def analyze(
    data: "File | Mapping[str, ArrayLike] | mne.io.BaseRaw",
    *,
    settings: Settings | None = None,
    rate_hz: float | Mapping[str, float] | None = None,
    time_unit: str | None = None,
    start_s: float | None = None,
    stop_s: float | None = None,
    fit: bool = False,
    curves: bool = False,
    encoding: str | None = None,
    exclude: Iterable[tuple[float, float]] = (),
    edits: bool = True,
) -> Result:
    """Analyse a file, an MNE `Raw`, or arrays by label, as one window.

    Parameters
    ----------
    data : path, mapping of str to array, or mne.io.BaseRaw
        Arrays start at the same moment, and have the shape `(samples,)`, or `(samples, 3)` for a sensor's axes.
        Their labels give kind and unit, as in `{"emg": raw, "acc (m/s^2)": xyz}`.
    settings : Settings, optional
        By default those stored in the file, or else `Settings()`.
    rate_hz : float or mapping of str to float, optional
        The sampling rate in Hz. Arrays need it, for all or by label; a table only if it has no time column.
    time_unit : {"s", "ms", "us", "ns"}, optional
        The unit of a table's time column. By default it is told from the table.
    start_s, stop_s : float, optional
        The stretch to analyse, in seconds from the first sample. By default the whole recording.
    fit : bool, default False
        Add the phase fit, the hand model, and the tests of reflex and flatness.
    curves : bool, default False
        Add the spectra, coherency, phase, threshold and time courses as arrays, in `Result.curves`.
    encoding : str, optional
        Of a text file that is not Unicode, such as "cp1251". By default one is guessed, with a warning.
    exclude : iterable of (float, float), default none
        The start and stop of each stretch to leave out, in seconds from the first sample.
    edits : bool, default True
        Apply what was excluded, named and corrected in `tremorscope review`, from the file beside the recording.

    Returns
    -------
    Result
        Every sensor's measures and every pair's coherence, over the whole stretch.

    Raises
    ------
    TremorscopeError
        If the data cannot be read, last less than two segments, or lack a channel or sensor that the settings name.
    """
    file = None
    if isinstance(data, str | PathLike):
        if isinstance(rate_hz, Mapping):
            raise TremorscopeError("A file takes one rate_hz, not one for each label.")
        recording = open_path(data, rate_hz, time_unit, encoding, edits)
        file = str(data)
    elif hasattr(data, "ch_names"):  # a `Raw`, told without importing MNE
        recording = from_raw(data)
    elif hasattr(data, "items"):  # a mapping, or a pandas table
        recording = from_arrays(data, rate_hz)
    else:
        raise TremorscopeError('Pass a file name, or arrays by label such as {"acc (m/s^2)": samples}.')
    recording = with_excluded(recording, exclude)
    settings = settings_for(recording, settings)
    return analyze_recording(recording, settings, file=file, start_s=start_s, stop_s=stop_s, fit=fit, curves=curves)


def analyze_by_marker(
    file: File,
    *,
    settings: Settings | None = None,
    rate_hz: float | None = None,
    time_unit: str | None = None,
    fit: bool = False,
    curves: bool = False,
    encoding: str | None = None,
    exclude: Iterable[tuple[float, float]] = (),
    edits: bool = True,
) -> list[Result]:
    """Analyse each condition that a file's markers begin, as a window of its own.

    Parameters
    ----------
    file : path
        A recording with markers.
    settings : Settings, optional
        By default those stored in the file, or else `Settings()`.
    rate_hz : float, optional
        The sampling rate in Hz of a table without a time column.
    time_unit : {"s", "ms", "us", "ns"}, optional
        The unit of a table's time column. By default it is told from the table.
    fit : bool, default False
        Add the phase fit, the hand model, and the tests of reflex and flatness.
    curves : bool, default False
        Add the spectra, coherency, phase, threshold and time courses as arrays, in `Result.curves`.
    encoding : str, optional
        Of a text file that is not Unicode, such as "cp1251". By default one is guessed, with a warning.
    exclude : iterable of (float, float), default none
        The start and stop of each stretch to leave out, in seconds from the first sample.
    edits : bool, default True
        Apply what was excluded, named and corrected in `tremorscope review`, from the file beside the recording.

    Returns
    -------
    list of Result
        Each with its `condition`. Conditions shorter than two segments are left out, and named in the `warnings`.

    Raises
    ------
    TremorscopeError
        If the file cannot be read, has no condition to analyse, or lacks what the settings name.
    """
    recording = with_excluded(open_path(file, rate_hz, time_unit, encoding, edits), exclude)
    return analyze_conditions(recording, settings_for(recording, settings), file=str(file), fit=fit, curves=curves)


def info(
    file: File,
    *,
    settings: Settings | None = None,
    rate_hz: float | None = None,
    time_unit: str | None = None,
    encoding: str | None = None,
) -> dict[str, Any]:
    """What a file holds: the object that `tremorscope info --json` prints.

    Parameters
    ----------
    file : path
        A recording.
    settings : Settings, optional
        Only its `channels` matter. By default those stored in the file.
    rate_hz : float, optional
        The sampling rate in Hz of a table without a time column.
    time_unit : {"s", "ms", "us", "ns"}, optional
        The unit of a table's time column. By default it is told from the table.
    encoding : str, optional
        Of a text file that is not Unicode, such as "cp1251". By default one is guessed, with a warning.

    Returns
    -------
    dict
        `streams`, each with its `name`, `rate_hz`, `samples` and `channels` (`name`, `kind`, `unit`, `side`);
        `markers`, each with its `time_s`, `text` and `duration_s`; `duration_s`; `simulated`; and `warnings`.

    Raises
    ------
    TremorscopeError
        If the file cannot be read, or a channel rule matches nothing in it.
    """
    recording = open_path(file, rate_hz, time_unit, encoding)
    return describe_recording(recording, settings_for(recording, settings))


def to_raw(
    file: File,
    *,
    settings: Settings | None = None,
    rate_hz: float | None = None,
    time_unit: str | None = None,
    encoding: str | None = None,
) -> "mne.io.RawArray":
    """A file as an MNE `Raw`, which `analyze` takes back.

    Parameters
    ----------
    file : path
        A recording.
    settings : Settings, optional
        Only its `channels` matter. By default those stored in the file.
    rate_hz : float, optional
        The sampling rate in Hz of a table without a time column.
    time_unit : {"s", "ms", "us", "ns"}, optional
        The unit of a table's time column. By default it is told from the table.
    encoding : str, optional
        Of a text file that is not Unicode, such as "cp1251". By default one is guessed, with a warning.

    Returns
    -------
    mne.io.RawArray
        All streams at the highest rate among them, with the markers as annotations. EEG and EMG are in volts; other
        channels are of the type `misc`, with the unit in their name.

    Raises
    ------
    TremorscopeError
        If MNE-Python is not installed, or the file cannot be read.
    """
    recording = open_path(file, rate_hz, time_unit, encoding)
    rules = settings_for(recording, settings).rules
    return mne_export.to_raw(Relabelled(recording, rules))


def to_dataframe(results: Result | Iterable[Result]) -> "pandas.DataFrame":
    """Results as the table that `tremorscope analyze --csv` writes.

    Parameters
    ----------
    results : Result or iterable of Result
        One result or many, such as those of `analyze_by_marker` or `replay`.

    Returns
    -------
    pandas.DataFrame
        A row for each sensor and pair of each result.

    Raises
    ------
    TremorscopeError
        If pandas is not installed.
    """
    try:
        import pandas
    except ImportError:
        raise TremorscopeError('A table needs pandas: pip install "tremorscope[pandas]"') from None
    if isinstance(results, Result):
        results = [results]
    rows = [row for result in results for row in to_rows(result)]
    return pandas.DataFrame(rows, columns=table_columns(rows) or None)


def monitor(
    *sources: str,
    settings: Settings | None = None,
    duration_s: float | None = None,
    record: File | None = None,
    feedback: Feedback | None = None,
    network: bool = False,
    wait_s: float = WAIT_S,
    curves: bool = False,
) -> Generator[Result, None, None]:
    """One result a hop from live sources. Acquisition and recording run on their own threads.

    Parameters
    ----------
    *sources : str
        As on the command line: `"lsl"`, `"lsl:NAME"`, `"sim:parkinson"`, `"cyton:COM3"` and so on.
    settings : Settings, optional
        By default `Settings()`, with whatever a simulated scenario suggests.
    duration_s : float, optional
        Stop after this many seconds of signal. By default it goes on until the loop is left.
    record : path, optional
        A new XDF file for all raw streams and markers. By default nothing is recorded.
    feedback : Feedback, optional
        What to offer to an experiment: LSL streams, a tracker and callbacks. By default nothing.
    network : bool, default False
        Let LSL search the network, not only this computer.
    wait_s : float, default 10
        How many seconds to wait for a first LSL stream.
    curves : bool, default False
        Add the spectra, coherency, phase, threshold and time courses as arrays, in `Result.curves`.

    Returns
    -------
    generator of Result
        Nothing starts until the first is asked for, and closing it ends everything. A loop that falls behind is given
        the newest window.

    Raises
    ------
    TremorscopeError
        At once for a source that is misspelt; from the loop for a device or a file that cannot be opened.
    """
    opened = open_sources(sources, network=network, wait_s=wait_s)
    settings = settings or Settings(**suggested_settings(opened))
    session = Session(opened, settings, duration_s=duration_s, curves=curves)
    return run_session(session, feedback, record=Path(record) if record else None, network=network)


def replay(
    file: File,
    *,
    settings: Settings | None = None,
    speed: float = math.inf,
    feedback: Feedback | None = None,
    rate_hz: float | None = None,
    time_unit: str | None = None,
    curves: bool = False,
    encoding: str | None = None,
) -> Generator[Result, None, None]:
    """One result a hop from a file, as if it were live.

    Parameters
    ----------
    file : path
        A recording.
    settings : Settings, optional
        By default those stored in the file, with the changes made while it was recorded; or else `Settings()`.
    speed : float, default infinity
        Times real time. By default it goes as fast as it can.
    feedback : Feedback, optional
        What to offer to an experiment: LSL streams, a tracker and callbacks. By default nothing.
    rate_hz : float, optional
        The sampling rate in Hz of a table without a time column.
    time_unit : {"s", "ms", "us", "ns"}, optional
        The unit of a table's time column. By default it is told from the table.
    curves : bool, default False
        Add the spectra, coherency, phase, threshold and time courses as arrays, in `Result.curves`.
    encoding : str, optional
        Of a text file that is not Unicode, such as "cp1251". By default one is guessed, with a warning.

    Returns
    -------
    generator of Result
        Nothing is played until the first is asked for, and no hop is skipped, however slow the loop.

    Raises
    ------
    TremorscopeError
        If the file cannot be read, lasts less than two segments, or lacks what the settings name.
    """
    recording = open_path(file, rate_hz, time_unit, encoding)
    recording.follows_adjustments = settings is None
    settings = settings_for(recording, settings)
    check_recording(recording, settings)
    session = Session([Player(recording, speed=speed)], settings, file=str(file), curves=curves)
    return run_session(session, feedback, record=None, network=False)


def open_path(
    file: File, rate_hz: float | None, time_unit: str | None, encoding: str | None, edits: bool = True
) -> Recording:
    """A file as the public functions' arguments say."""
    recording = open_file(Path(file), ReadOptions(rate_hz, time_unit, encoding))
    return with_stored_edits(recording, [Path(file)]) if edits else recording


def settings_for(recording: Recording, settings: Settings | None) -> Settings:
    """The caller's settings take the place of the stored ones whole."""
    return settings or recorded_settings(recording, {})
