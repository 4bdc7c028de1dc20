"""A linear trend with a random effect for each study: a power law when inputs are logs."""

from dataclasses import dataclass

import numpy as np

from capacitylab.models.predictors import Linear

_STUDY_VARIANCES = np.array([0.0, 0.1, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0])
_PENALTIES = np.logspace(-6, 4, 41)


@dataclass(frozen=True)
class Trend:
    line: Linear
    study_effect: np.ndarray
    """For each training row, its study's estimated offset. A new study's is zero."""


def fit_trend(
    X: np.ndarray,
    y: np.ndarray,
    studies: np.ndarray | None,
    penalty: float | None = None,
    directions: np.ndarray | None = None,
) -> Trend:
    """The trend, leaving out any input whose slope would go against its entry in `directions`."""
    kept = np.ones(X.shape[1], bool)
    while True:
        fit = _mixed_ridge(X * kept, y, studies, penalty)
        slopes = fit.line.coefficients * kept
        if directions is None or not (slopes * directions < 0).any():
            return Trend(Linear(slopes, fit.line.intercept), fit.study_effect)
        kept[np.argmin(slopes * directions)] = False


def _mixed_ridge(
    X: np.ndarray, y: np.ndarray, studies: np.ndarray | None, penalty: float | None
) -> Trend:
    """Ridge regression whose penalty and study variance maximise the marginal likelihood.

    A study's specimens share a laboratory, a concrete batch and a test rig. Giving them a common
    offset stops a large study from counting as many independent witnesses.
    """
    group = np.zeros(len(y), int) if studies is None else np.unique(studies, return_inverse=True)[1]
    sizes = np.bincount(group)
    data = np.column_stack([X, y])
    centre = data.mean(axis=0)
    data = data - centre
    means = np.column_stack([np.bincount(group, column) for column in data.T]) / sizes[:, None]
    within = data - means[group]
    scatter = within.T @ within
    penalties = _PENALTIES if penalty is None else np.array([max(penalty, 1e-10)])

    fits = []
    for variance in _STUDY_VARIANCES if len(sizes) > 2 else _STUDY_VARIANCES[:1]:
        weight = sizes / (1 + variance * sizes)
        middle = weight @ means / weight.sum()
        moments = scatter + (means - middle).T * weight @ (means - middle)
        spectrum, basis = np.linalg.eigh(moments[:-1, :-1])
        shrunk = np.maximum(spectrum, 0) + penalties[:, None]
        projected = basis.T @ moments[:-1, -1]
        unexplained = moments[-1, -1] - (projected**2 / shrunk).sum(axis=1)
        deviance = (
            (len(y) - 1) * np.log(np.maximum(unexplained, 1e-14 * moments[-1, -1] + 1e-300))
            + np.log(shrunk / penalties[:, None]).sum(axis=1)
            + np.log1p(variance * sizes).sum()
            + np.log(weight.sum())
        )
        best = int(np.argmin(deviance))
        fits.append((deviance[best], variance, middle, basis @ (projected / shrunk[best])))

    _, variance, middle, slopes = min(fits, key=lambda fit: fit[0])
    residual = np.append(-slopes, 1.0)
    offsets = (means - middle) @ residual * (variance * sizes / (1 + variance * sizes))
    return Trend(Linear(slopes, float((centre + middle) @ residual)), offsets[group])
