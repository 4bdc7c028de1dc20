"""How often intervals hold tests that took no part in setting their width."""

import numpy as np

from capacitylab.evaluation.intervals import half_width

_MOST_PARTS = 40


def covered(errors: np.ndarray, groups: np.ndarray, level: float) -> np.ndarray:
    """For each test, whether the interval calibrated on the other groups holds it.

    Beyond 40 groups, several are left out together.
    """
    parts, inside = groups % _MOST_PARTS, np.zeros(len(errors), dtype=bool)
    for part in np.unique(parts):
        own = parts == part
        inside[own] = np.abs(errors[own]) <= half_width(errors[~own], groups[~own], level)
    return inside
