"""The program in real time, through real LSL: `python -m benchmarks.live [start|window|dense|tracker...]`. Linux."""

import json
import subprocess
import sys
import time
from threading import Thread

import numpy as np
import psutil

import tremorscope
from benchmarks.loads import labels, samples
from benchmarks.probe import bench, started
from benchmarks.speed import timed
from drivers.lsl.library import load
from tests.outlets import Sender, outlet
from tests.support import sine, until

QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


def frames_of(folder, *arguments):
    """Rows of wall time, time, cost, the time of the newest sample shown, and memory."""
    with started("benchmarks.probe", folder / "log.json", *arguments, **QUIET) as process:
        process.wait()
    return np.array(json.loads((folder / "log.json").read_text())["frames"])


def start(folder):
    def run(*arguments):
        return timed(lambda: subprocess.run([sys.executable, *arguments], check=True, **QUIET), 5)[0]

    print(f"--help: {run('-m', 'tremorscope', '--help'):.2f} s; importing NumPy: {run('-c', 'import numpy'):.2f} s")
    began = time.time()
    frames = frames_of(folder, "demo", "--duration", 3)
    print(f"the demo's first frame with samples: {frames[frames[:, 3] > 0][0, 0] - began:.2f} s")
    arrays = dict(zip(("emg", "acc"), samples(2, 1000, 30).T + sine(np.arange(30000) / 1000), strict=True))
    print(f"analyze, 30 s of two channels: {timed(lambda: tremorscope.analyze(arrays, rate_hz=1000), 5)[0]:.3f} s")


def window(folder):
    with started("tremorscope", "simulate", "parkinson", "--lsl", **QUIET):
        frames = frames_of(folder, "monitor", "lsl", "--duration", 50)
    _, shown_s, cost_s, sample_s, _ = frames[frames[:, 1] > frames[-1, 1] - 20].T
    late_ms = 1e3 * (shown_s[1:] - sample_s[:-1])  # of the sample that just missed the frame before
    print(
        f"window: {len(shown_s) / 20:.1f} frames a second, {1e3 * np.median(cost_s):.0f} ms each; "
        "the oldest new sample "
        f"of a frame is {np.median(late_ms):.0f} ms old (95%: {np.percentile(late_ms, 95):.0f} ms)"
    )


def dense(folder):
    noise, path = samples(256, 2048, 10), folder / "dense.xdf"

    def signal(times):
        return noise[np.rint(times * 2048).astype(int) % len(noise)]

    with (
        Sender(load(), "dense", 2048, labels(256), signal=signal) as sender,
        started(
            "tremorscope", "monitor", "lsl", "--headless", "--record", path, "--jsonl", folder / "d.jsonl", **QUIET
        ) as run,
    ):
        time.sleep(35)
        before = sum(psutil.Process(run.pid).cpu_times()[:2])
        time.sleep(20)
        cores = (sum(psutil.Process(run.pid).cpu_times()[:2]) - before) / 20
        sender.muted = True
        time.sleep(1)
    sent, recorded = sum(map(len, sender.sent)), tremorscope.info(path)["streams"][0]["samples"]
    hops = len((folder / "d.jsonl").read_text().splitlines())
    print(f"dense: {sent} samples sent, {recorded} recorded; {cores:.2f} cores; {hops} results in {sent / 2048:.0f} s")


def _push(lsl, source, zero):
    for number in range(1, 6000):
        time.sleep(max(0.0, zero + number / 200 - lsl.local_clock()))
        source.push_sample([float(sine(number / 200))], zero + number / 200)


def tracker(folder):
    lsl = load()
    for mode in (["--headless"], []):
        name, delays = f"hand{len(mode)}", []
        source = outlet(lsl, name, 200, ["acc"])
        with started("tremorscope", "monitor", f"lsl:{name}", "--track", "acc", "--publish", *mode, **QUIET):
            found = until(lambda: [info for info in lsl.resolve_streams(0.3) if "track" in info.name().lower()])
            inlet, zero = lsl.StreamInlet(found[0]), lsl.local_clock()
            inlet.open_stream(5)
            (pusher := Thread(target=_push, args=(lsl, source, zero))).start()
            while pusher.is_alive():
                if (stamp := inlet.pull_sample(0.1)[1]) and 8 < stamp - zero < 29:
                    delays.append(lsl.local_clock() - stamp)
        median, worst = 1e3 * np.percentile(delays, [50, 99])
        print(
            f"tracker, {'headless' if mode else 'with the window'}: {median:.1f} ms from push to pull (99%: "
            f"{worst:.1f} ms)"
        )
        del inlet, source


if __name__ == "__main__":
    with bench() as place:
        for part in sys.argv[1:] or ("start", "window", "dense", "tracker"):
            globals()[part](place)
