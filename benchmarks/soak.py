"""Long runs. `python -m benchmarks.soak fast HOURS` is signal at full speed; `real MINUTES` has everything on."""

import math
import signal
import subprocess
import sys
import time
from itertools import cycle, islice
from pathlib import Path

import numpy as np
import psutil

import tremorscope
from acquire.recordings.player import Player
from benchmarks.harness import bench, started
from benchmarks.probe import Frame, read_log
from drivers.files.formats import open_file
from drivers.files.read_options import ReadOptions
from drivers.lsl.library import load
from drivers.simulate.catalogue import open_simulation
from tests.outlets import Sender
from tests.support import samples_of, sine
from tremorscope.live.runner import run_session
from tremorscope.live.session import Session

# Each minute of a real run has these three parts.
_BEFORE_FAULT_S = 45
_FAULT_S = 5
_AFTER_FAULT_S = 10

_SETTLING_S = 40
"""The analysis window is full by then, so memory should grow no further."""
_COMPARED_S = 120
"""The cost of a frame is compared between so much of the start and of the end."""


def fast(hours: float, folder: Path) -> None:
    """Analyse and record a simulated patient at full speed, and print how memory and cost have grown."""
    patient = open_simulation("parkinson,seed=1", 3600 * hours)
    session = Session([Player(patient, speed=math.inf)], tremorscope.Settings())
    recording = folder / "fast.xdf"
    processor_s = []  # after each minute of signal, as is the memory
    memory_bytes = []
    for result in run_session(session, feedback=None, record=recording, network=False):
        if result.stop_s % 60 == 0:
            processor_s.append(time.process_time())
            memory_bytes.append(psutil.Process().memory_info().rss)

    minute_costs_s = np.diff(processor_s)
    first_tenth = minute_costs_s[: len(minute_costs_s) // 10]
    last_tenth = minute_costs_s[-math.ceil(len(minute_costs_s) / 10) :]
    slowing = last_tenth.mean() / first_tenth.mean()
    growth = memory_bytes[-1] / memory_bytes[0] - 1
    recorded = sum(stream["samples"] for stream in tremorscope.info(recording)["streams"] if stream["channels"])
    expected = sum(round(stream.rate_hz * 3600 * hours) for stream in patient.streams)
    print(
        f"{hours:g} h: memory {memory_bytes[0] / 1e6:.0f} MB after the first minute, {growth:+.1%} at the end; "
        f"the last tenth costs {slowing:.2f} times the first; {recorded} of {expected} samples recorded"
    )


class _FaultyHand:
    """An accelerometer on an LSL outlet. Each of its faults returns when it is over."""

    def __init__(self) -> None:
        self._lsl = load()
        self._rng = np.random.default_rng(0)
        self._sends_nan = False
        self._senders: list[Sender] = []  # the last is the one that is open
        self._open()

    def _open(self) -> None:
        axes = ["acc_x", "acc_y", "acc_z"]
        self._senders.append(Sender(self._lsl, "hand", 200, axes, signal=self._samples, unit="m/s^2"))

    def _samples(self, times: np.ndarray) -> np.ndarray:
        tremor = np.column_stack([sine(times), sine(times, lag_s=0.02), np.zeros(len(times))])
        noisy = tremor + self._rng.normal(0, 0.2, tremor.shape)
        return np.full_like(noisy, np.nan) if self._sends_nan else noisy

    def fall_silent(self) -> None:
        """Lose samples while the outlet stays open."""
        self._senders[-1].muted = True
        time.sleep(_FAULT_S)
        self._senders[-1].muted = False

    def restart(self) -> None:
        """Close the outlet, and open a new one of the same name."""
        self.close()
        time.sleep(_FAULT_S)
        self._open()

    def send_nan(self) -> None:
        """Send NaN in place of every value."""
        self._sends_nan = True
        time.sleep(_FAULT_S)
        self._sends_nan = False

    def close(self) -> None:
        """Stop sending."""
        self._senders[-1].close()

    def samples_sent(self) -> int:
        """Over all of its outlets."""
        return sum(len(chunk) for sender in self._senders for chunk in sender.sent)


def _hang(device: subprocess.Popen) -> None:
    device.send_signal(signal.SIGSTOP)
    time.sleep(_FAULT_S)
    device.send_signal(signal.SIGCONT)


def real(minutes: float, folder: Path) -> None:
    """Monitor and record an LSL outlet and a serial device in real time, with the main window open.

    Every minute brings one fault, in turn: a silent outlet, a restarted one, NaNs, and a serial device that hangs.
    """
    recording = folder / "real.xdf"
    log_path = folder / "log.json"
    hand = _FaultyHand()
    with started("tremorscope", "simulate", "parkinson", "--serial", "cyton", stdout=subprocess.PIPE) as device:
        port = device.stdout.readline().strip()
        faults = cycle([hand.fall_silent, hand.restart, hand.send_nan, lambda: _hang(device)])
        arguments = ["monitor", "lsl:hand", f"cyton:{port}", "--record", recording, "--duration", 60 * minutes + 10]
        with started("benchmarks.probe", log_path, *arguments) as monitor:
            for fault in islice(faults, round(minutes)):
                time.sleep(_BEFORE_FAULT_S)
                fault()
                time.sleep(_AFTER_FAULT_S)
            hand.close()
            assert monitor.wait() == 0

    log = read_log(log_path)
    streams = samples_of(open_file(recording, ReadOptions()))
    recorded = {stream.name: len(samples.times_s) for stream, samples in streams.items()}
    print(f"{minutes:g} min: {_growth_in_words(log.frames)}")
    print(f"sent over LSL {hand.samples_sent()}; delivered {log.delivered}; recorded {recorded}")


def _growth_in_words(all_frames: list[Frame]) -> str:
    """How memory and the cost of a frame changed, once the analysis window was full."""
    frames = [frame for frame in all_frames if frame.shown_s > all_frames[0].shown_s + _SETTLING_S]
    first, *_, last = frames
    early_ms = 1e3 * np.median([frame.cost_s for frame in frames if frame.shown_s < first.shown_s + _COMPARED_S])
    late_ms = 1e3 * np.median([frame.cost_s for frame in frames if frame.shown_s > last.shown_s - _COMPARED_S])
    growth = last.memory_bytes / first.memory_bytes - 1
    return (
        f"memory {first.memory_bytes / 1e6:.0f} MB after the first window, {growth:+.1%} at the end; "
        f"a frame takes {early_ms:.1f} ms in the first two minutes and {late_ms:.1f} ms in the last two"
    )


RUNS = {"fast": fast, "real": real}

if __name__ == "__main__":
    kind, length = sys.argv[1:]
    with bench() as scratch_folder:
        RUNS[kind](float(length), scratch_folder)
