"""Watches a stream's muscles for the heartbeat, and leaves them out while it outweighs their own activity."""

from collections import deque
from collections.abc import Callable

import numpy as np

from realtime.artefacts.marked import MarkedBlock
from realtime.artefacts.names import Artefact
from tremormath.artefacts.heartbeat import find_beats, has_crests, has_humps, power_of_beats, qrs_band
from tremormath.numerics import without_gaps

_HISTORY_S = 6.0
_LEAST_HISTORY_S = 1.9
_LOOK_EVERY_S = 1.0
_LEAST_RATE_HZ = 19.0
"""A slower envelope does not show the hump of each beat."""
_SEARCH_RATE_HZ = 250.0
_RECENT_S = 1.5
"""The muscle's own power is that of the last so many seconds, so that it is read again soon after it sets in."""
_NAMED_SHARE = 0.05
_OVERWHELMING_SHARE = 0.25
"""The beats' power after the EMG's filter, as a share of all. At this much they add about a tenth to the envelope for
their 60 ms, which just shows in the spectrum of half a minute."""

Taps = Callable[[], np.ndarray]
"""Gives the filter for raw EMG."""


class HeartbeatWatch:
    """Judges the last six seconds once a second."""

    def __init__(self, channel_count: int) -> None:
        self._recent: deque[np.ndarray] = deque()
        """The newest blocks' samples, each (samples, channels)."""
        self._unjudged = 0
        self._shares = np.zeros(channel_count)
        """(channels,): the beats' share of the power; 0 without beats."""

    def mark(self, marked: MarkedBlock, is_raw: np.ndarray, is_envelope: np.ndarray, taps: Taps) -> None:
        """Mark the stream's next block. The two masks are (channels,)."""
        rate_hz = marked.block.rate_hz
        if rate_hz < _LEAST_RATE_HZ:
            return
        self._recent.append(marked.usable_data())
        length = sum(map(len, self._recent))
        while length - len(self._recent[0]) >= _HISTORY_S * rate_hz:
            length -= len(self._recent.popleft())

        self._unjudged += len(marked.block.times)
        if self._unjudged >= _LOOK_EVERY_S * rate_hz and length >= _LEAST_HISTORY_S * rate_hz:
            self._unjudged = 0
            self._judge(is_raw, is_envelope, taps, rate_hz)
        marked.artefacts[self._shares > _NAMED_SHARE] |= Artefact.HEARTBEAT.value
        marked.leave_out(np.flatnonzero(self._shares > _OVERWHELMING_SHARE))

    def _judge(self, is_raw: np.ndarray, is_envelope: np.ndarray, taps: Taps, rate_hz: float) -> None:
        muscles = np.flatnonzero(is_raw | is_envelope)
        samples = np.concatenate(self._recent)
        stride = max(1, int(rate_hz / _SEARCH_RATE_HZ))
        whole_strides = samples[: len(samples) // stride * stride].reshape(-1, stride, samples.shape[1])
        with np.errstate(invalid="ignore", over="ignore"):
            thinned = without_gaps(whole_strides.mean(axis=1)[:, muscles].T, axis=1)

        self._shares[:] = 0
        for index in np.flatnonzero(is_envelope[muscles]):
            self._shares[muscles[index]] = has_humps(thinned[index], rate_hz / stride)
        bands = qrs_band(thinned, rate_hz / stride)
        for index in np.flatnonzero(has_crests(bands) & is_raw[muscles]):
            if len(find_beats(bands[index], rate_hz / stride)):
                own = without_gaps(samples[:, muscles[index]], axis=0)
                self._shares[muscles[index]] = _share_of_beats(own, taps(), rate_hz)


def _share_of_beats(samples: np.ndarray, taps: np.ndarray, rate_hz: float) -> float:
    """The beats' power in one channel of raw EMG after its filter, over all of its recent power."""
    beats = find_beats(qrs_band(samples, rate_hz), rate_hz)  # again, to the sample
    if not len(beats):
        return 0.0
    reach = len(taps) // 2
    filtered = np.convolve(np.pad(samples, reach, "reflect", reflect_type="odd"), taps, "valid")
    recent_power = np.mean(filtered[-round(_RECENT_S * rate_hz) :] ** 2)
    return power_of_beats(filtered, beats, rate_hz) / recent_power if recent_power else 0.0
