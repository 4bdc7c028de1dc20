"""Choosing the champion from out-of-fold errors, and scoring that choice honestly.

The best of many candidates looks better than it is. So the whole choice (each family's best trial,
then their weights) is repeated on bootstrap draws of the studies, and each draw's choice is scored
on the studies that it left out: bootstrap bias-corrected cross-validation.
"""

from dataclasses import dataclass

import numpy as np

from capacitylab.evaluation.metrics import resample_groups

_DRAWS = 200
_SHRINKAGE = 2.0
_LEAST_WEIGHT = 0.03


@dataclass(frozen=True)
class Choice:
    weights: dict[str, float]
    """By family, largest first."""
    errors: np.ndarray
    """Each row's error under choices made without its study."""
    other_errors: np.ndarray | None
    """The same on a second set of folds."""


def choose(
    errors: np.ndarray,
    families: list[str],
    groups: np.ndarray,
    *,
    ensemble: bool = True,
    seed: int = 0,
    other: dict[str, np.ndarray] | None = None,
) -> Choice:
    """`errors` is rows by trials, `families` names each trial's family, and `other` holds each
    family's finalist's errors on a second set of folds."""
    names = list(dict.fromkeys(families))
    members = [np.flatnonzero(np.array(families) == name) for name in names]
    squared, independent = errors**2, groups.max() + 1

    def decide(row_weights: np.ndarray) -> tuple[list[int], np.ndarray]:
        totals = row_weights @ squared
        finalists = [int(trials[np.argmin(totals[trials])]) for trials in members]
        if not ensemble:
            return finalists, np.eye(len(names))[np.argmin(totals[finalists])]
        chosen = errors[:, finalists]
        return finalists, blend(chosen.T * row_weights @ chosen, independent)

    draws = [counts[groups] for counts in resample_groups(groups, _DRAWS, seed) if not counts.all()]
    decisions = [decide(draw) for draw in draws]
    weights = decide(np.ones(len(groups)))[1]

    if "prior" in names:
        # The prior has no choices behind it, so it meets the learners' corrected errors.
        bare = np.eye(len(names))[names.index("prior")]
        learnt = _left_out(draws, [errors[:, trials] @ w for trials, w in decisions])
        gain = squared[:, families.index("prior")] - learnt**2
        weights = weights if gain.sum() > 0 else bare
        decisions = [
            (trials, w if draw @ gain > 0 else bare)
            for draw, (trials, w) in zip(draws, decisions, strict=True)
        ]

    second = None if other is None else np.column_stack([other[name] for name in names])
    order = np.argsort(-weights, kind="stable")
    return Choice(
        {names[index]: float(weights[index]) for index in order if weights[index] > 0},
        _left_out(draws, [errors[:, trials] @ w for trials, w in decisions]),
        None if second is None else _left_out(draws, [second @ w for _, w in decisions]),
    )


def blend(products: np.ndarray, independent: int) -> np.ndarray:
    """Non-negative weights that sum to 1 and minimise squared error, given the errors' products.

    A ridge term spreads the weight over candidates that the few independent studies cannot tell
    apart; it fades as studies are added.
    """
    from scipy.optimize import nnls

    least = products.diagonal().min()
    if least <= 1e-20 * products.diagonal().max() or least == 0:
        return np.eye(len(products))[np.argmin(products.diagonal())]
    scale = np.sqrt(products.diagonal())
    correlation = (products + np.diag(_SHRINKAGE / independent * products.diagonal())) / np.outer(scale, scale)
    factor = np.linalg.cholesky(correlation)
    # Minimising w'Aw on the simplex is minimising v'Av - 2 sum(v) for v >= 0, then normalising.
    weights = nnls(factor.T, np.linalg.solve(factor, scale.min() / scale))[0] / scale
    weights[weights < min(_LEAST_WEIGHT * weights.sum(), weights.max())] = 0.0
    return weights / weights.sum()


def _left_out(draws: list[np.ndarray], errors: list[np.ndarray]) -> np.ndarray:
    """For each row, the root mean square of its errors in the draws that left it out, signed."""
    absent, stacked = np.array(draws) == 0, np.array(errors)
    size = np.sqrt((absent * stacked**2).sum(axis=0) / np.maximum(absent.sum(axis=0), 1))
    return np.copysign(size, (absent * stacked).sum(axis=0))
