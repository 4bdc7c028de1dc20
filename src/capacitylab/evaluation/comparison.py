"""Whether one set of held-out errors is smaller than another by more than noise."""

import numpy as np


def confidence_of_gain(standing: np.ndarray, challenger: np.ndarray, groups: np.ndarray) -> float:
    """One minus the p-value of a one-sided paired t-test on each group's mean squared error."""
    from scipy.special import stdtr

    gains = np.bincount(groups, standing**2 - challenger**2) / np.bincount(groups)
    spread = gains.std(ddof=1) / np.sqrt(len(gains))
    if spread == 0:
        return float(gains.mean() > 0)
    return float(stdtr(len(gains) - 1, gains.mean() / spread))
