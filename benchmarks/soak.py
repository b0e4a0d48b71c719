"""Long runs. `python -m benchmarks.soak fast HOURS` is signal at full speed; `real MINUTES` has everything on."""

import json
import math
import signal
import subprocess
import sys
import time

import numpy as np
import psutil

import tremorscope
from acquire.recordings.player import Player
from benchmarks.probe import bench, started
from drivers.files.formats import open_file
from drivers.files.read_options import ReadOptions
from drivers.lsl.library import load
from drivers.simulate.catalogue import open_simulation
from tests.outlets import Sender
from tests.support import samples_of, sine
from tremorscope.live.runner import run_session
from tremorscope.live.session import Session


def fast(hours, folder):
    patient, marks = open_simulation("parkinson,seed=1", 3600 * hours), []
    session = Session([Player(patient, speed=math.inf)], tremorscope.Settings())
    for result in run_session(session, None, path := folder / "fast.xdf", False):
        if result.stop_s % 60 == 0:
            marks.append((time.process_time(), psutil.Process().memory_info().rss))
    cost, memory = np.diff(np.array(marks)[:, 0]), np.array(marks)[:, 1]
    recorded = sum(stream["samples"] for stream in tremorscope.info(path)["streams"] if stream["channels"])
    expected = sum(round(stream.rate_hz * 3600 * hours) for stream in patient.streams)
    print(
        f"{hours:g} h: memory {memory[0] / 1e6:.0f} MB after the first minute, "
        f"{100 * (memory[-1] / memory[0] - 1):+.1f}% at "
        f"the end; the last tenth costs {cost[-len(cost) // 10 :].mean() / cost[: len(cost) // 10].mean():.2f} times "
        "the "
        f"first; {recorded} of {expected} samples recorded"
    )


def real(minutes, folder):
    """Every minute one fault, in turn: a silent outlet, a restarted one, NaNs, and a serial device that hangs."""
    lsl, rng, spoilt = load(), np.random.default_rng(0), []

    def hand(times):
        return (
            np.column_stack([sine(times), sine(times, lag_s=0.02), times * 0])
            + rng.normal(0, 0.2, (len(times), 3))
            + sum(spoilt)
        )

    def connect():
        return Sender(lsl, "hand", 200, ["acc_x", "acc_y", "acc_z"], signal=hand, unit="m/s^2")

    senders, path, log = [connect()], folder / "real.xdf", folder / "log.json"
    with started("tremorscope", "simulate", "parkinson", "--serial", "cyton", stdout=subprocess.PIPE) as device:
        arguments = ["lsl:hand", f"cyton:{device.stdout.readline().strip()}", "--record", path]
        with started("benchmarks.probe", log, "monitor", *arguments, "--duration", 60 * minutes + 10) as run:
            for minute in range(round(minutes)):
                time.sleep(45)
                fault = minute % 4
                senders[-1].muted = fault == 0
                spoilt += [np.nan] * (fault == 2)
                if fault == 1:
                    senders[-1].close()
                elif fault == 3:
                    device.send_signal(signal.SIGSTOP)
                time.sleep(5)
                senders += [connect()] if fault == 1 else []
                senders[-1].muted, spoilt[:] = False, []
                device.send_signal(signal.SIGCONT)
                time.sleep(10)
            senders[-1].close()
            assert run.wait() == 0
    logged = json.loads(log.read_text())
    frames = np.array(logged["frames"])
    _, shown_s, cost_s, _, memory = frames[frames[:, 1] > frames[0, 1] + 40].T
    recorded = {stream.name: len(times) for stream, (times, _) in samples_of(open_file(path, ReadOptions())).items()}
    first, last = (1e3 * np.median(cost_s[part]) for part in (shown_s < shown_s[0] + 120, shown_s > shown_s[-1] - 120))
    print(
        f"{minutes:g} min: memory {memory[0] / 1e6:.0f} MB after the first window, "
        f"{100 * (memory[-1] / memory[0] - 1):+.1f}% "
        f"at the end; a frame takes {first:.1f} ms in the first two minutes and {last:.1f} ms in the last two\n"
        f"sent over LSL {sum(len(chunk) for sender in senders for chunk in sender.sent)}; "
        f"delivered {logged['delivered']}; recorded {recorded}"
    )


if __name__ == "__main__":
    with bench() as place:
        {"fast": fast, "real": real}[sys.argv[1]](float(sys.argv[2]), place)
