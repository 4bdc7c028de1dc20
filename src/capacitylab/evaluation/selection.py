"""Choosing the champion from out-of-fold errors, and scoring that choice honestly.

The best of many candidates looks better than it is. So the whole choice (one trial from each
family, then their weights) is repeated on bootstrap draws of the studies, and each draw's choice is
scored on the studies that it left out: bootstrap bias-corrected cross-validation.
"""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from capacitylab.evaluation.metrics import pool_errors, resample_groups

_DRAWS = 200
_SHRINKAGE = 2.0
_LEAST_WEIGHT = 0.03
# In standard errors: about the most that the best of 25 equally good trials gains by chance.
_TUNING_MARGIN = 2.5


@dataclass(frozen=True)
class Choice:
    weights: dict[int, float]
    """By trial, largest first."""
    errors: np.ndarray
    """Each row's error under choices made without its study."""
    other_errors: np.ndarray | None
    """The same on a second set of folds."""


def choose(
    errors: np.ndarray,
    families: list[str],
    groups: np.ndarray,
    *,
    defaults: Collection[int] = (),
    ensemble: bool = True,
    seed: int = 0,
    other: dict[str, np.ndarray] | None = None,
) -> Choice:
    """`errors` is rows by trials, and `families` names each trial's family.

    On a few studies, tuning mostly fits noise. So a family enters the ensemble with its trial in
    `defaults` unless its best trial is clearly better. Without `ensemble`, the lowest error wins.
    `other` holds one trial's errors for each family on a second set of folds.
    """
    names = list(dict.fromkeys(families))
    members = [np.flatnonzero(np.array(families) == name) for name in names]
    starts = [next((t for t in trials if t in defaults), None) for trials in members]
    # A study's specimens share much of their error: n of them count as the root of n.
    share = np.bincount(groups) ** -0.5
    squares = np.array([np.bincount(groups, column**2) for column in errors.T])

    def decide(counts: np.ndarray) -> tuple[list[int], np.ndarray]:
        totals = squares @ counts
        picks = [int(trials[np.argmin(totals[trials])]) for trials in members]
        if not ensemble:
            return picks, np.eye(len(names))[np.argmin(totals[picks])]
        for family, (best, start) in enumerate(zip(picks, starts, strict=True)):
            if start is not None and not _is_clear(
                (squares[start] - squares[best]) * share, counts
            ):
                picks[family] = int(start)
        chosen = errors[:, picks]
        return picks, blend(chosen.T * (counts * share)[groups] @ chosen, len(counts))

    everyone = np.ones(len(share))
    draws = [counts for counts in resample_groups(groups, _DRAWS, seed) if not counts.all()]
    absent = (np.array(draws) == 0)[:, groups]
    decisions = [decide(counts) for counts in (everyone, *draws)]

    if "prior" in names:
        # The prior has no choices behind it, so it meets the learners' corrected errors.
        bare = np.eye(len(names))[names.index("prior")]
        learnt = pool_errors([errors[:, picks] @ w for picks, w in decisions[1:]], absent)
        gains = (squares[families.index("prior")] - np.bincount(groups, learnt**2)) * share
        decisions = [
            (picks, weights if counts @ gains > 0 else bare)
            for counts, (picks, weights) in zip((everyone, *draws), decisions, strict=True)
        ]

    (picks, weights), *repeated = decisions
    second = None if other is None else np.column_stack([other[name] for name in names])
    order = np.argsort(-weights, kind="stable")
    return Choice(
        {picks[family]: float(weights[family]) for family in order if weights[family] > 0},
        pool_errors([errors[:, trials] @ w for trials, w in repeated], absent),
        None if second is None else pool_errors([second @ w for _, w in repeated], absent),
    )


def blend(products: np.ndarray, independent: int) -> np.ndarray:
    """Non-negative weights that sum to 1 and minimise squared error, given the errors' products.

    A ridge term spreads the weight over candidates that the few independent studies cannot tell
    apart; it fades as studies are added.
    """
    from scipy.optimize import nnls

    squares = products.diagonal()
    if squares.min() <= 1e-20 * squares.max():
        return np.eye(len(products))[np.argmin(squares)]
    scale = np.sqrt(squares)
    factor = np.linalg.cholesky(
        (products + np.diag(_SHRINKAGE / independent * squares)) / np.outer(scale, scale)
    )
    # Minimising w'Aw on the simplex is minimising v'Av - 2 sum(v) for v >= 0, then normalising.
    weights = nnls(factor.T, np.linalg.solve(factor, scale.min() / scale))[0] / scale
    weights[weights < min(_LEAST_WEIGHT * weights.sum(), weights.max())] = 0.0
    return weights / weights.sum()


def _is_clear(gains: np.ndarray, counts: np.ndarray) -> bool:
    """Whether the studies' total gain is well above its size under random signs."""
    return bool(counts @ gains > _TUNING_MARGIN * np.sqrt(counts @ gains**2))
