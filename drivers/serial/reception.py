"""The record of how a device's bytes and samples have been arriving."""

from dataclasses import dataclass

_SILENCE_S = 2.5
"""A device that sends no sample for longer has stopped streaming."""

# A lump is many samples at once after a pause, as a USB adapter with a long latency timer delivers them.
_LUMP_PAUSE_S = 0.2
_LUMP_SAMPLES = 10
_LUMPS_TO_WARN = 5


@dataclass
class Reception:
    """What has come since a device was last started. Times are on the host's clock."""

    began_s: float
    bytes_heard: int = 0
    last_batch_s: float | None = None
    """When samples were last decoded; None until the first are."""
    lumps: int = 0

    def note_batch(self, sample_count: int, now_s: float) -> None:
        """Note that so many samples have just been decoded."""
        if self._pause_s(now_s) > _LUMP_PAUSE_S and sample_count > _LUMP_SAMPLES:
            self.lumps += 1
        self.last_batch_s = now_s

    @property
    def is_lumpy(self) -> bool:
        """Whether the samples have come in lumps too often for it to be a passing delay."""
        return self.lumps >= _LUMPS_TO_WARN

    def has_fallen_silent(self, now_s: float) -> bool:
        """Whether samples came, and have stopped coming."""
        return self._pause_s(now_s) > _SILENCE_S

    def _pause_s(self, now_s: float) -> float:
        if self.last_batch_s is None:
            return 0.0
        return now_s - self.last_batch_s
