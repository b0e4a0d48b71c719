"""Keeps the live verdicts from flickering when a p-value hovers about its level."""

from dataclasses import replace

from realtime.results import PairResult, Result

_DWELL_S = 5.0
"""How long a pair must stay above its threshold, after having been below, to turn significant."""
_CLEAR_SHARE_OF_ALPHA = 0.1
"""A p-value below this share of alpha needs no waiting."""

_PairKey = tuple[str, str, tuple[str, ...]]


class Debouncer:
    """A pair that has been below its threshold turns significant once it is clearly above, or has stayed above.

    Once confirmed, it stays so while it is significant. Neither rule can add a run with a false verdict.
    """

    def __init__(self) -> None:
        self._last_below_s: dict[_PairKey, float] = {}
        """For each pair that was not significant in the last result, when it was last below its threshold."""
        self._confirmed: set[_PairKey] = set()

    def __call__(self, result: Result, alpha: float) -> Result:
        """The next result of a run, with `significant` set to False for the pairs that must still wait."""
        last_below_s: dict[_PairKey, float] = {}
        pairs = []
        for pair in result.pairs:
            key = _key_of(pair)
            if pair.significant and key in self._confirmed and not pair.confirmed:
                pair = replace(pair, confirmed=True)
            elif pair.significant and self._must_wait(pair, result.stop_s, alpha):
                last_below_s[key] = self._last_below_s[key]
                pair = replace(pair, significant=False)
            elif pair.p_value is not None and not pair.significant:
                last_below_s[key] = result.stop_s
            pairs.append(pair)
        self._last_below_s = last_below_s
        self._confirmed = {_key_of(pair) for pair in pairs if pair.confirmed}
        return replace(result, pairs=tuple(pairs))

    def _must_wait(self, pair: PairResult, now_s: float, alpha: float) -> bool:
        key = _key_of(pair)
        if key not in self._last_below_s or pair.confirmed:
            return False
        is_clear = (pair.p_value or 0.0) < _CLEAR_SHARE_OF_ALPHA * alpha
        return now_s - self._last_below_s[key] < _DWELL_S and not is_clear


def _key_of(pair: PairResult) -> _PairKey:
    return pair.a, pair.b, pair.given
