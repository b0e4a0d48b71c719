"""A click track, played by whatever the system has. The screen's beat does not depend on it."""

import shutil
import subprocess
import sys
import tempfile
import wave
from contextlib import ExitStack, suppress
from pathlib import Path

import numpy as np

_RATE_HZ = 8000
_PLAYERS = ("afplay", "paplay", "aplay")


def write_clicks(path: Path, beat_hz: float, duration_s: float) -> None:
    since_s = np.arange(round(duration_s * _RATE_HZ)) / _RATE_HZ % (1 / beat_hz)
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, _RATE_HZ, 0, "NONE", ""))
        file.writeframes(
            (24000 * np.sin(2 * np.pi * 1200 * since_s) * np.exp(-since_s / 0.008)).astype("<i2").tobytes()
        )


class Metronome:
    """The whole condition is one sound file, so the beat is as steady as the sound card."""

    def __init__(self) -> None:
        self._playing = ExitStack()

    def start(self, beat_hz: float, duration_s: float) -> None:
        self.stop()
        path = Path(self._playing.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)), "clicks.wav")
        with suppress(OSError, RuntimeError):
            write_clicks(path, beat_hz, duration_s)
            if sys.platform == "win32":
                import winsound

                winsound.PlaySound(str(path), winsound.SND_FILENAME | winsound.SND_ASYNC)
                self._playing.callback(winsound.PlaySound, None, 0)
            elif player := next(filter(None, map(shutil.which, _PLAYERS)), None):
                process = subprocess.Popen(
                    [player, path], stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
                )
                self._playing.callback(process.wait, 2)
                self._playing.callback(process.kill)

    def stop(self) -> None:
        self._playing.close()
