"""An OpenBCI Cyton with firmware 3. A channel shows EEG, or EMG once it is set to bipolar."""

import numpy as np

from drivers.serial.cyton import CHANNEL_KEYS, END, G_PER_COUNT, GAINS, PACKET_HZ, microvolts_per_count
from drivers.simulate.emulators.base import Body, Emulator

_COMMAND_LENGTHS = {ord("x"): 9, ord("z"): 5, ord("/"): 2, ord("~"): 2}
_ACC_HZ = 25.1  # its own clock, so not exactly every tenth packet


class CytonEmulator(Emulator):
    def __init__(self, body: Body, *, daisy: bool = False) -> None:
        super().__init__(body, PACKET_HZ, streaming=False)
        self._has_daisy = self._daisy = daisy
        self._typed = b""
        self._rng = np.random.default_rng(0)
        self._defaults()

    def _defaults(self) -> None:
        self.gains, self.bipolar = np.full(16, 24), np.zeros(16, bool)

    def command(self, byte: int) -> bytes:
        self._typed += bytes([byte])
        if len(self._typed) < _COMMAND_LENGTHS.get(self._typed[0], 1):
            return b""
        text, self._typed = self._typed.decode("latin-1"), b""
        reply = self._obey(text)
        return reply.encode() + END if reply and not self._streaming else b""

    def _obey(self, text: str) -> str | None:
        if text == "b":
            self.start()
        elif text in ("s", "v"):
            self.halt()
        if text in ("v", "d"):
            self._defaults()
        if text[0] == "x":
            if text[1] not in CHANNEL_KEYS or text[3] not in "0123456" or text[8] != "X":
                return "Failure: 9th char not X"
            channel = CHANNEL_KEYS.index(text[1])
            self.gains[channel], self.bipolar[channel] = GAINS[int(text[3])], text[6] == "0"
            return f"Success: Channel set for {channel + 1}"
        had_daisy = self._daisy
        if text in ("v", "c", "C"):
            self._daisy = self._has_daisy and text != "c"
        module = "On Daisy ADS1299 Device ID: 0x3E\n" * self._daisy
        return {
            "v": f"OpenBCI V3 8-16 channel\nOn Board ADS1299 Device ID: 0x3E\n{module}"
            "LIS3DH Device ID: 0x33\nFirmware: v3.1.2\n",
            "d": "updating channel settings to default",
            "c": "daisy removed" if had_daisy else None,
            "C": "16" if self._daisy else "no daisy to attach!8",
            "/": "Success: default",
            "~": "Success: Sample rate is 250Hz",
        }.get(text[0])

    def frames(self, numbers: np.ndarray, times: np.ndarray) -> bytes:
        channels = np.arange(8) + 8 * (self._daisy & (numbers % 2 == 0))[:, None]
        sampled = times - 0.5 / PACKET_HZ * self._daisy
        eeg, emg = (
            np.take_along_axis(v, channels % v.shape[1], 1)
            for v in (self.body("eeg", sampled), self.body("emg", sampled))
        )
        microvolts = np.where(self.bipolar[channels], emg, eeg + 1000.0 * channels) + self._rng.normal(
            0, 0.5, eeg.shape
        )
        counts = np.clip(np.round(microvolts * self.gains[channels] / microvolts_per_count(1)), -(2**23), 2**23 - 1)
        fresh = np.floor(numbers * _ACC_HZ / PACKET_HZ) > np.floor((numbers - 1) * _ACC_HZ / PACKET_HZ)
        acceleration = 16 * np.clip(np.round(self.body("acc", times) / G_PER_COUNT / 16), -2047, 2047) * fresh[:, None]
        packets = np.empty((len(numbers), 33), np.uint8)
        packets[:, 0], packets[:, 1], packets[:, 32] = 0xA0, numbers % 256, 0xC0
        packets[:, 2:26] = counts.astype(">i4", order="C").view(np.uint8).reshape(-1, 8, 4)[..., 1:].reshape(-1, 24)
        packets[:, 26:32] = acceleration.astype(">i2", order="C").view(np.uint8)
        return packets.tobytes()
