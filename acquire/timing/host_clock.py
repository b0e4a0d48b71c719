"""This computer's clock, which goes on while the computer sleeps.

Python's own stands still then, except on Windows. A recording would be spliced with no gap.
"""

import sys
import time
from collections.abc import Callable

_CLOCK_THROUGH_SLEEP = {"darwin": "CLOCK_MONOTONIC_RAW", "linux": "CLOCK_BOOTTIME"}
_READINGS = 9


def clock_through_sleep(system: str) -> Callable[[], float]:
    """A clock in seconds for this `sys.platform`. It reads as `time.perf_counter` until the computer first sleeps."""
    clock_id = getattr(time, _CLOCK_THROUGH_SLEEP.get(system, "none"), None)
    if clock_id is None:
        return time.perf_counter
    # A reading can only be delayed, so the largest difference is the truest.
    shift_s = max(time.perf_counter() - time.clock_gettime(clock_id) for _ in range(_READINGS))
    return lambda: time.clock_gettime(clock_id) + shift_s


host_clock = clock_through_sleep(sys.platform)
