"""Keeps the live verdict from flickering when a coherency hovers about its line."""

from dataclasses import replace

from realtime.results import Result

DWELL_S = 5.0
CLEAR_SHARE = 0.1
"""Evidence this much less likely than the line's needs no waiting."""


class Debouncer:
    """A pair that has been below its line turns significant once it is clearly above, or has stayed above.

    It is never significant below the line, so steadying can only lower the rate of false verdicts.
    """

    def __init__(self) -> None:
        self._below_s: dict[tuple[object, ...], float] = {}

    def __call__(self, result: Result) -> Result:
        below_s: dict[tuple[object, ...], float] = {}
        pairs = []
        for pair in result.pairs:
            key = (pair.a, pair.b, pair.given)
            if pair.significant is False:
                below_s[key] = result.stop_s
            elif (
                pair.significant
                and result.stop_s - self._below_s.get(key, -DWELL_S) < DWELL_S
                and pair.chance_ratio >= CLEAR_SHARE
            ):
                below_s[key], pair = self._below_s[key], replace(pair, significant=False)
            pairs.append(pair)
        self._below_s = below_s
        return replace(result, pairs=tuple(pairs))
