"""When a search with no stated length has stopped making progress."""

import moocore
import numpy as np

from deap_fuzzy.aliases import Array
from deap_fuzzy.arrays.duplicates import fingerprints
from deap_fuzzy.arrays.ranking import bounded, normalised
from deap_fuzzy.search.plans import Plans

PATIENCE = 60  # generations between checks; a search often rests for a few dozen and goes on
_VALUE_PROGRESS = 1e-9  # relative
_FRONT_PROGRESS = 2e-4  # mean advance, as a share of the front's range
_SAMPLE = 1000  # points of a front that are compared, which bounds the time


def landmark(population: Plans, archive: Plans) -> Array:
    """The front so far. If it is one point, the population's median shows progress too."""
    keys = population.keys
    if len(archive) == 0:
        return np.array([[keys.violation.min()], [np.median(keys.violation)]])
    front = archive.keys.leading
    if front.shape[1] == 1:
        return np.array([front[0], np.median(bounded(keys.leading), axis=0)])
    return front


def stalled(before: Array, now: Array, discrete: bool) -> bool:
    """Whether nothing worth having was gained. On a discrete model any new point is."""
    if before.shape[1] != now.shape[1]:
        return False
    if now.shape[1] == 1:
        return bool(np.allclose(before, now, rtol=_VALUE_PROGRESS, atol=0.0))
    if discrete:
        return bool(np.isin(fingerprints(now), fingerprints(before)).all())
    scaled = normalised(np.vstack([before, now[:: len(now) // _SAMPLE + 1]]))
    return bool(
        moocore.igd_plus(scaled[: len(before)], ref=scaled[len(before) :]) < _FRONT_PROGRESS
    )
