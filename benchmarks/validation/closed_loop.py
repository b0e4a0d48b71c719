"""The verdict of `response`: on the simulated patient in the whole loop, and on real tremor that got no pulse."""

import math
import tempfile
from functools import cache
from pathlib import Path

import numpy as np

from acquire.recordings.player import Player
from benchmarks.validation.batch import REST_TREMOR_HZ
from benchmarks.validation.figures import Figures
from benchmarks.validation.tracker import TREMOR_HZ_BY_FILE, rest_tremor
from drivers.simulate.catalogue import open_simulation
from tremormath.rhythm.response import analytic_signal, block_effect
from tremorscope import Feedback, Settings, Trigger
from tremorscope.analysis.opening import open_recording
from tremorscope.analysis.response.blocks import MeasuredBlock
from tremorscope.analysis.response.curves import analyze_response, response_of
from tremorscope.config.experiment import Experiment
from tremorscope.config.options import Setup
from tremorscope.live.runner import run_session
from tremorscope.live.session import Session
from tremorscope.live.triggers.timetable import Timetable

_FEW_HOPS = Settings(hop_s=2, window_s=8)


def rehearsed(scenario: str, trigger: Trigger, path: Path):
    """Run the trigger's experiment on that simulated patient at full speed, record it there, and analyse it."""
    session = Session([Player(open_simulation(scenario), speed=math.inf)], _FEW_HOPS)
    for _ in run_session(session, Feedback(track="right_acc", trigger=trigger), path, False):
        pass
    return analyze_response(*open_recording([path], Setup()), str(path))


def rehearsals(rng, records) -> Figures:
    """The protocol `rehearsal` on patients with any best phase, through a delay of 50 ms."""
    figures = {"effect found": [], "best phase within 30°": [], "its error (°) ±": []}
    for _ in range(records):
        best_deg = rng.uniform(0, 360)
        scenario = f"responsive,best={best_deg},delay=0.05,seed={rng.integers(2**32)}"
        with tempfile.TemporaryDirectory() as folder:
            response = rehearsed(scenario, Trigger(experiment="rehearsal", delay_s=0.05), Path(folder) / "a.xdf")
        error_deg = math.remainder(response.best_phase_deg - best_deg, 360)
        figures["effect found"].append(response.significant)
        figures["best phase within 30°"].append(abs(error_deg) <= 30)
        figures["its error (°) ±"].append(error_deg)
    return figures


@cache
def _analytic_signals(folder):
    return [analytic_signal(rest_tremor(folder, name)[0], REST_TREMOR_HZ, hz) for name, hz in TREMOR_HZ_BY_FILE.items()]


def unstimulated(rng, records, folder, phases, repeats) -> Figures:
    """Whether an effect is claimed when blocks are laid over public recordings, joined end to end in random order."""
    analytics = _analytic_signals(folder)
    second = round(REST_TREMOR_HZ)
    figures = {"effect claimed": [], "best phase seems to suppress by (%) ±": []}
    for _ in range(records):
        analytic = np.concatenate([analytics[index] for index in rng.permutation(len(analytics))])
        timetable = Timetable(Experiment(phases=phases, repeats=repeats, seed=int(rng.integers(2**32))))
        timetable.begin(rng.uniform(0, 60), "acc", [1.0])
        measured = []
        for block in timetable.blocks:
            start = round(block.time_s * second)
            effect = block_effect(analytic[start - second : start + round(block.duration_s * second)], second)
            measured.append(MeasuredBlock(block, effect, pulses=1, achieved_rad=np.empty(0)))
        response = response_of(measured, 0.05, "", simulated=False)
        figures["effect claimed"].append(response.significant)
        deepest = min(each.amplitude_change_percent for each in response.phases)
        figures["best phase seems to suppress by (%) ±"].append(-deepest)
    return figures
