"""Carries out the steps of a case in the present folder, through the public API and the command line only."""

import io
import re
import shlex
import sys
import warnings
from collections.abc import Mapping
from contextlib import closing, redirect_stderr, redirect_stdout
from dataclasses import fields, is_dataclass
from itertools import islice
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

import tremorscope
from tremorscope.cli import main

from .artefacts import digest, read_text
from .case import Call, Command, Convert, Replay, Settle, Step, Track, Write

FIXED_START = b"<started>2020-01-02T03:04:05+0000</started>"


def perform(step: Step) -> dict[str, Any]:
    """What came of a step. A refusal, a crash and a numerical warning are outputs like any other."""
    outcome: dict[str, Any] = {}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", RuntimeWarning)
        try:
            outcome["gave"] = plain(_dispatch(step))
        except tremorscope.TremorscopeError as error:
            outcome["refused"] = str(error)
        except Exception as error:
            outcome["crashed"] = f"{type(error).__name__}: {error}"
    outcome["warned"] = sorted({str(warning.message) for warning in caught})
    return outcome


def plain(value: Any) -> Any:
    """A value as JSON can hold it, with every digit: the results' own `to_dict` keeps only nine."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if is_dataclass(value):
        return {field.name: plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value


def _dispatch(step: Step) -> Any:
    match step:
        case Command():
            return _command(step)
        case Write():
            return Path(step.file).write_bytes(step.text.encode())
        case Settle():
            return _settle(step)
        case Call():
            return _call(step)
        case Replay():
            return _replay(step)
        case Track():
            return _track(step)
        case Convert():
            return _convert(step)


def _command(step: Command) -> dict[str, Any]:
    stdout = io.StringIO()
    stderr = io.StringIO()
    exit_code: object = 0
    words = ["tremorscope", *shlex.split(step.line)]
    with patch.object(sys, "argv", words), redirect_stdout(stdout), redirect_stderr(stderr):
        try:
            main()
        except SystemExit as ending:
            exit_code = ending.code or 0
    return {
        "exit code": exit_code,
        "stdout": read_text(stdout.getvalue()) if step.keeps_stdout else None,
        "stderr": read_text(stderr.getvalue()),
    }


def _settle(step: Settle) -> None:
    """The new date is as long as the old one, and a marker's text ends its chunk, so every chunk stays whole."""
    path = Path(step.file)
    content = re.sub(rb"<started>.{24}</started>", FIXED_START, path.read_bytes(), count=1)
    marker = step.last_marker.encode()
    end = content.rindex(marker) + len(marker)
    path.write_bytes(content[:end])


def _call(step: Call) -> Any:
    keywords = dict(step.keywords)
    if "settings" in keywords:
        keywords["settings"] = tremorscope.Settings(**keywords["settings"])
    if "rng" in keywords:
        keywords["rng"] = np.random.default_rng(keywords["rng"])
    return getattr(tremorscope, step.function)(*step.arguments, **keywords)


def _replay(step: Replay) -> list[Any]:
    settings = None if step.settings is None else tremorscope.Settings(**step.settings)
    with closing(tremorscope.replay(step.file, settings=settings)) as results:
        return list(islice(results, step.hops))


def _track(step: Track) -> dict[str, Any]:
    pieces: list[tremorscope.Track] = []
    events: list[tremorscope.TremorEvent] = []
    feedback = tremorscope.Feedback(
        track=step.sensor, thresholds={step.sensor: step.threshold}, on_track=pieces.append, on_event=events.append
    )
    results = list(tremorscope.replay(step.file, feedback=feedback))
    # On a busy machine the tracker may say in between that its input has stopped, with one invalid sample.
    steady = [piece for piece in pieces[:-1] if len(piece.valid) > 1 or piece.valid[0]]
    steady.append(pieces[-1])
    track = {name: np.concatenate([getattr(piece, name) for piece in steady]) for name in tremorscope.Track._fields}
    # Events come from two threads, so their order of arrival is not fixed.
    events.sort(key=lambda event: (event.time_s, event.sensor, event.name))
    return {"track": track, "events": events, "last result": results[-1]}


def _convert(step: Convert) -> dict[str, Any]:
    raw = tremorscope.to_raw(step.file)
    samples = raw.get_data()
    result = tremorscope.analyze(raw)
    arrays = dict(zip(raw.ch_names, samples, strict=True))
    return {
        "channels": list(zip(raw.ch_names, raw.get_channel_types(), strict=True)),
        "samples": digest(samples.tobytes()),
        "of raw": result,
        "of arrays": tremorscope.analyze(arrays, rate_hz=raw.info["sfreq"]),
        "table": tremorscope.to_dataframe(result).to_dict("list"),
    }
