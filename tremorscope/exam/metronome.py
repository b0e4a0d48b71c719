"""A click track, played by whatever the system has. The beat on the screen does not depend on it."""

import shutil
import subprocess
import sys
import tempfile
import wave
from contextlib import ExitStack, suppress
from pathlib import Path

import numpy as np

_RATE_HZ = 8000
_PITCH_HZ = 1200
_DECAY_S = 0.008
_AMPLITUDE = 24000
"""Of the 32767 that a 16-bit sample allows."""
_PLAYERS = ("afplay", "paplay", "aplay")
"""The programs that play a sound file on macOS, with PulseAudio and with ALSA."""
_EXIT_TIMEOUT_S = 2


def write_clicks(path: Path, beat_hz: float, duration_s: float) -> None:
    """Write a WAV file with a click on every beat, the first at its very start. A click is a decaying sine."""
    times_s = np.arange(round(duration_s * _RATE_HZ)) / _RATE_HZ
    since_beat_s = times_s % (1 / beat_hz)
    tone = _AMPLITUDE * np.sin(2 * np.pi * _PITCH_HZ * since_beat_s)
    clicks = tone * np.exp(-since_beat_s / _DECAY_S)
    with wave.open(str(path), "wb") as file:
        file.setnchannels(1)
        file.setsampwidth(2)
        file.setframerate(_RATE_HZ)
        file.writeframes(clicks.astype("<i2").tobytes())


class Metronome:
    """Plays clicks in the background. A whole condition is one sound file, so the beat is as steady as the sound card.

    On a system that cannot play sound it stays silent.
    """

    def __init__(self) -> None:
        self._cleanup = ExitStack()
        """Ends the sound, and then deletes its file."""

    def start(self, beat_hz: float, duration_s: float) -> None:
        """Begin to click, in place of any clicks that are still playing. Returns at once."""
        self.stop()
        folder = self._cleanup.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
        path = Path(folder, "clicks.wav")
        with suppress(OSError, RuntimeError):
            write_clicks(path, beat_hz, duration_s)
            self._play(path)

    def stop(self) -> None:
        """End the clicks, if any are playing."""
        self._cleanup.close()

    def _play(self, path: Path) -> None:
        if sys.platform == "win32":
            import winsound

            winsound.PlaySound(str(path), winsound.SND_FILENAME | winsound.SND_ASYNC)
            self._cleanup.callback(winsound.PlaySound, None, 0)
            return
        player = _find_player()
        if player is None:
            return
        process = subprocess.Popen(
            [player, path], stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        # Callbacks run in reverse: first kill, then wait.
        self._cleanup.callback(process.wait, _EXIT_TIMEOUT_S)
        self._cleanup.callback(process.kill)


def _find_player() -> str | None:
    """The path of the first of `_PLAYERS` that is installed."""
    for name in _PLAYERS:
        path = shutil.which(name)
        if path:
            return path
    return None
