"""The public functions."""

import math
from collections.abc import Generator, Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from acquire.errors import TremorscopeError
from acquire.recordings.player import Player
from acquire.recordings.relabelled import Relabelled
from drivers import mne_raw
from drivers.arrays import from_arrays
from drivers.files.formats import open_file
from drivers.files.read_options import ReadOptions
from drivers.registry import WAIT_S, open_sources, suggested_settings
from realtime.results import Result
from realtime.settings import Settings
from tremorscope.analysis.recording import (
    analyze_conditions,
    analyze_recording,
    check_recording,
    describe_recording,
    recorded_settings,
)
from tremorscope.live.feedback.dispatcher import Feedback
from tremorscope.live.runner import run_session
from tremorscope.live.session import Session
from tremorscope.output.rows import to_rows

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
) -> Result:
    """Analyse a file, an MNE `Raw`, or arrays by label, as one window.

    Labels give kind and unit, as in `{"emg": raw, "acc (m/s^2)": xyz}`. Arrays need `rate_hz`, for all or by
    label; a table needs it only if it has no time column.
    """
    if isinstance(data, str | PathLike):
        if isinstance(rate_hz, Mapping):
            raise TremorscopeError("A file takes one rate_hz, not one for each label.")
        recording, file = open_file(Path(data), ReadOptions(rate_hz, time_unit)), str(data)
    elif hasattr(data, "ch_names"):
        recording, file = mne_raw.from_raw(data), None
    elif hasattr(data, "items"):
        recording, file = from_arrays(data, rate_hz), None
    else:
        raise TremorscopeError('Pass a file name, or arrays by label such as {"acc (m/s^2)": samples}.')
    return analyze_recording(
        recording, settings or recorded_settings(recording, {}), file=file, start_s=start_s, stop_s=stop_s, fit=fit
    )


def analyze_by_marker(
    file: File,
    *,
    settings: Settings | None = None,
    rate_hz: float | None = None,
    time_unit: str | None = None,
    fit: bool = False,
) -> list[Result]:
    """One result for each condition that the file's markers begin."""
    recording = open_file(Path(file), ReadOptions(rate_hz, time_unit))
    return analyze_conditions(recording, settings or recorded_settings(recording, {}), file=str(file), fit=fit)


def info(
    file: File,
    *,
    settings: Settings | None = None,
    rate_hz: float | None = None,
    time_unit: str | None = None,
) -> dict[str, Any]:
    """What a file holds: the object that `tremorscope info --json` prints."""
    recording = open_file(Path(file), ReadOptions(rate_hz, time_unit))
    return describe_recording(recording, settings or recorded_settings(recording, {}))


def to_raw(
    file: File, *, settings: Settings | None = None, rate_hz: float | None = None, time_unit: str | None = None
) -> "mne.io.RawArray":
    """A file as an MNE `Raw` at its highest rate, with markers as annotations. `analyze` takes one back."""
    recording = open_file(Path(file), ReadOptions(rate_hz, time_unit))
    return mne_raw.to_raw(Relabelled(recording, (settings or recorded_settings(recording, {})).rules))


def to_dataframe(results: Result | Iterable[Result]) -> "pandas.DataFrame":
    """A row for each sensor and pair of each result: the table that `tremorscope analyze --csv` writes."""
    try:
        import pandas
    except ImportError:
        raise TremorscopeError('A table needs pandas: pip install "tremorscope[pandas]"') from None
    return pandas.DataFrame(
        [row for r in ([results] if isinstance(results, Result) else results) for row in to_rows(r)]
    )


def monitor(
    *sources: str,
    settings: Settings | None = None,
    duration_s: float | None = None,
    record: File | None = None,
    feedback: Feedback | None = None,
    network: bool = False,
    wait_s: float = WAIT_S,
) -> Generator[Result, None, None]:
    """One result a hop from live sources such as `"lsl"` or `"sim:parkinson"`.

    Acquisition, and the recording to the XDF file `record`, run on their own threads. A loop that falls behind
    is given the newest window.
    """
    opened = open_sources(sources, network=network, wait_s=wait_s)
    session = Session(opened, settings or Settings(**suggested_settings(opened)), duration_s=duration_s)
    return run_session(session, feedback, Path(record) if record else None, network)


def replay(
    file: File,
    *,
    settings: Settings | None = None,
    speed: float = math.inf,
    feedback: Feedback | None = None,
    rate_hz: float | None = None,
    time_unit: str | None = None,
) -> Generator[Result, None, None]:
    """One result a hop from a file, as fast as it goes unless `speed` says otherwise."""
    recording = open_file(Path(file), ReadOptions(rate_hz, time_unit))
    recording.follows_adjustments = settings is None
    settings = settings or recorded_settings(recording, {})
    check_recording(recording, settings)
    return run_session(Session([Player(recording, speed=speed)], settings, file=str(file)), feedback, None, False)
