"""How far each bin of a spectrum stands over its background, and the chance that noise stands as high.

A template lays a peak over a bin, and a flank to either side of it. The background is the power law through the two
flanks, so that noise of any slope has a ratio near 1. Templates of several widths are tried at every bin.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from tremormath.numerics import TINY
from tremormath.spectra.welch import independent_bins

LEAST_RATIO = 2.5
"""However long the record, a rhythm has this many times the power of the background. A choice: less lets long records
call any broad hump a rhythm, and more misses weak rhythms (`benchmarks.constants peaks`)."""
LEAST_OVER_FLANK = 1.5
"""A peak has this many times the power of its higher flank. A shoulder, such as a filter's corner, stands over the
power law too, but not over both flanks. A choice; in short records the test against the flank is the stricter
(`benchmarks.constants peaks`)."""
FLANK_LENIENCY = 20
"""The test against the higher flank only has to keep shoulders out, so its level is this many times that of the test
against the power law. A choice (`benchmarks.constants peaks`)."""


class Prominence(NamedTuple):
    """For each bin, the best that any template gives. A bin that does not stand out has chance 1 and ratio 0."""

    chances: np.ndarray
    """(bins,): the p-value, not corrected for the search over bins and templates."""
    ratios: np.ndarray
    """(bins,): the peak's power over the background's."""


class _Template(NamedTuple):
    """Distances from the peak's middle, in bins."""

    peak_reach: int
    flank_start: int
    flank_end: int


_NARROW_TEMPLATES = (_Template(0, 2, 2), _Template(0, 3, 4))
"""For steady rhythms, whose width is the taper's."""
_WIDE_TEMPLATES_HZ = ((0.5, 2.0, 3.0), (1.0, 3.5, 5.0))
"""The same three distances for broad rhythms, whose width is their own."""
_LEAST_GAP = 2
"""The bins from a peak's end to its flank. Nearer Hann bins are correlated."""


class _Layout(NamedTuple):
    """Every template laid over every bin. The three parts are the peak, the lower flank and the upper flank."""

    averaging: np.ndarray
    """(3, templates, bins, bins): its product with a spectrum is the mean power of each part."""
    independent: np.ndarray
    """(3, templates, bins): how many independent bins each part is worth."""
    upper_share: np.ndarray
    """(templates, bins): how far the peak lies from the lower flank (0) to the upper (1), in log frequency."""
    fits: np.ndarray
    """(templates, bins): whether each part has a bin within the spectrum."""


def prominence(spectrum: np.ndarray, bin_hz: float, dof: float) -> Prominence:
    """F-tests of each bin of a Welch spectrum, (bins,), which has `dof` degrees of freedom a bin."""
    count = len(spectrum)
    layout = _layout(bin_hz, count)
    means = (layout.averaging.reshape(-1, count) @ spectrum).reshape(layout.independent.shape) + TINY

    # From here on, an array has one value for each candidate: a template at a bin where it tops both flanks.
    with np.errstate(over="ignore"):  # at the ends, where a flank is empty
        peak, lower, upper = means
        templates, bins = np.nonzero(layout.fits & (peak > LEAST_OVER_FLANK * np.maximum(lower, upper)))
        peak, lower, upper = means[:, templates, bins]
        share = layout.upper_share[templates, bins]
        background = lower ** (1 - share) * upper**share
        over_background = peak / background
        over_flank = peak / np.maximum(lower, upper)

    in_peak, in_lower, in_upper = layout.independent[:, templates, bins]
    peak_dof = dof * in_peak
    background_dof = dof / ((1 - share) ** 2 / in_lower + share**2 / in_upper)
    flank_dof = dof * np.minimum(in_lower, in_upper)
    chance = np.maximum(
        special.fdtrc(peak_dof, background_dof, over_background),
        special.fdtrc(peak_dof, flank_dof, over_flank) / FLANK_LENIENCY,
    )

    high = over_background > LEAST_RATIO
    best = Prominence(chances=np.ones(count), ratios=np.zeros(count))
    np.minimum.at(best.chances, bins[high], chance[high])
    np.maximum.at(best.ratios, bins[high], over_background[high])
    return best


def _templates(bin_hz: float) -> list[_Template]:
    """The distinct templates whose flanks keep clear of their peak at this resolution."""
    templates = list(_NARROW_TEMPLATES)
    for distances_hz in _WIDE_TEMPLATES_HZ:
        template = _Template(*(round(hz / bin_hz) for hz in distances_hz))
        if template.flank_start >= template.peak_reach + _LEAST_GAP and template not in templates:
            templates.append(template)
    return templates


@lru_cache(maxsize=64)
def _layout(bin_hz: float, count: int) -> _Layout:
    members = np.stack([_members(template, count) for template in _templates(bin_hz)], axis=1)
    sizes = members.sum(axis=-1)
    averaging = members / np.maximum(sizes, 1)[..., None]

    log_peak, log_lower, log_upper = np.log(np.maximum(averaging @ np.arange(count), 1e-9))
    upper_share = (log_peak - log_lower) / np.maximum(log_upper - log_lower, 1e-9)

    independent_by_size = np.array([independent_bins(max(size, 1)) for size in range(sizes.max() + 1)])
    return _Layout(
        averaging=averaging,
        independent=independent_by_size[sizes],
        upper_share=np.clip(upper_share, 0, 1),
        fits=sizes.min(axis=0) > 0,
    )


def _members(template: _Template, count: int) -> np.ndarray:
    """(3, bins, bins): for the template laid over each bin, which bins are in each part. 0 Hz is in none."""
    bins = np.arange(count)
    offset = bins[None, :] - bins[:, None]
    in_peak = abs(offset) <= template.peak_reach
    in_flank = (abs(offset) >= template.flank_start) & (abs(offset) <= template.flank_end)
    return np.array([in_peak, in_flank & (offset < 0), in_flank & (offset > 0)]) & (bins > 0)
