"""Keeps the live verdict from flickering when a coherency hovers about its threshold."""

from dataclasses import replace

from realtime.results import PairResult, Result

_DWELL_S = 5.0
"""How long a pair must stay above its threshold, after having been below, to turn significant."""
_CLEAR_CHANCE_RATIO = 0.1
"""A coherency that chance reaches this much less often than the threshold needs no waiting."""

_PairKey = tuple[str, str, tuple[str, ...]]


class Debouncer:
    """A pair that has been below its threshold turns significant once it is clearly above, or has stayed above.

    It is never significant below the threshold, so debouncing can only lower the rate of false verdicts.
    """

    def __init__(self) -> None:
        self._last_below_s: dict[_PairKey, float] = {}
        """For each pair that was not significant in the last result, when it was last below its threshold."""

    def __call__(self, result: Result) -> Result:
        """The next result of a run, with `significant` set to False for the pairs that must still wait."""
        last_below_s: dict[_PairKey, float] = {}
        pairs = []
        for pair in result.pairs:
            key = (pair.a, pair.b, pair.given)
            if pair.significant is False:
                last_below_s[key] = result.stop_s
            elif pair.significant and self._must_wait(pair, key, result.stop_s):
                last_below_s[key] = self._last_below_s[key]
                pair = replace(pair, significant=False)
            pairs.append(pair)
        self._last_below_s = last_below_s
        return replace(result, pairs=tuple(pairs))

    def _must_wait(self, pair: PairResult, key: _PairKey, now_s: float) -> bool:
        if key not in self._last_below_s:
            return False
        above_for_s = now_s - self._last_below_s[key]
        return above_for_s < _DWELL_S and pair.chance_ratio >= _CLEAR_CHANCE_RATIO
