"""Faults of the program itself: each is written to a log file, and becomes an alarm.

The log holds no patient data. It has our name for the job, the exception's class and the places in the code. An
exception's message is left out, since it may quote a file's name, a label or a marker.
"""

import logging
import os
import platform
import traceback
from contextlib import closing, suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

from acquire.events import Notice

_LARGEST_LOG_BYTES = 2**20
_MOST_CAUSES = 5


def log_path() -> Path:
    """The log file: that of `TREMORSCOPE_LOG`, or else one in the system's usual folder for a user's logs."""
    if named := os.environ.get("TREMORSCOPE_LOG"):
        return Path(named)
    import platformdirs

    return platformdirs.user_log_path("tremorscope", appauthor=False) / "failures.log"


def alarm_for(job: str, error: BaseException, outcome: str = "The rest goes on.") -> Notice:
    """Log the failure of a job, such as "The fit", and return the alarm. `job` must be our words, not a user's."""
    log_failure(job, error)
    return Notice(
        f"{job} failed ({type(error).__name__}). {outcome} `tremorscope doctor` names the log.", is_alarm=True
    )


def log_failure(job: str, error: BaseException) -> None:
    """Add an entry to the log. A log that cannot be written is no further failure."""
    heading = f"{job} failed, on Python {platform.python_version()} and {platform.system()}"
    entry = logging.makeLogRecord({"msg": "\n".join([heading, *_traceback_lines(error)])})
    with suppress(OSError):
        path = log_path()
        path.parent.mkdir(parents=True, exist_ok=True)
        with closing(RotatingFileHandler(path, maxBytes=_LARGEST_LOG_BYTES, backupCount=1, encoding="utf-8")) as log:
            log.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
            log.emit(entry)


def _traceback_lines(error: BaseException) -> list[str]:
    """Modules are named instead of their files, whose folders may be named after a person."""
    lines = []
    cause: BaseException | None = error
    for _ in range(_MOST_CAUSES):
        if cause is None:
            break
        reason = f": {os.strerror(cause.errno)}" if isinstance(cause, OSError) and isinstance(cause.errno, int) else ""
        lines.append(f"  {type(cause).__name__}{reason}")
        for frame, line_number in traceback.walk_tb(cause.__traceback__):
            lines.append(f"    {frame.f_globals.get('__name__')}, line {line_number}, in {frame.f_code.co_name}")
        cause = cause.__cause__ or cause.__context__
    return lines
