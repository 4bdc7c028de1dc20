"""Conformal intervals from held-out errors."""

import numpy as np


def half_width(errors: np.ndarray, groups: np.ndarray, level: float) -> float:
    """The size of error that a specimen from a new group stays within, with probability `level`.

    Each group counts once, however many specimens it has, because a new study resembles a study and
    not a row. The rank carries the usual conformal allowance of one more specimen. The guarantee is
    approximate: an exact one for a new group needs at least level / (1 - level) groups, and is
    then very wide.
    """
    sizes = np.abs(errors)
    order = np.argsort(sizes)
    weights = 1 / np.bincount(groups)[groups]
    share = np.cumsum(weights[order]) / weights.sum()
    needed = level * (len(sizes) + 1) / len(sizes)
    return float(sizes[order][min(np.searchsorted(share, needed - 1e-12), len(sizes) - 1)])
