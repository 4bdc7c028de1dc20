"""Combinatorial GMDH: choose the terms of one flat polynomial by cross-validation."""

from typing import NamedTuple

import numpy as np

from capacitylab.models._gmdh_layers import mean_criterion


class _Subset(NamedTuple):
    """Chosen terms, and what they leave of every candidate term and of the target (the last).

    Arrays have one layer for each fold. `factor` is the growing Cholesky factor of the training
    Gram matrix; `held_out` is what is left on the fold's own rows.
    """

    terms: tuple[int, ...]
    factor: np.ndarray
    norms: np.ndarray
    with_target: np.ndarray
    held_out: np.ndarray


def select_terms(
    design: np.ndarray,
    y: np.ndarray,
    folds: np.ndarray,
    *,
    max_terms: int,
    width: int,
    ridge: float,
    tol: float,
) -> tuple[list[int], list[float]]:
    """The best subset of the design's columns, and the criterion at each size.

    All subsets are too many, so each size extends the `width` best subsets of the size before by
    every other term. With a width as large as the number of subsets, that is the full search.
    """
    gram, held_out = _fold_statistics(np.column_stack([design, y]), folds, ridge)
    full_norms = np.diagonal(gram, axis1=1, axis2=2)
    beam = [_Subset((), gram[:, :0], full_norms, gram[:, -1], held_out)]
    history = [mean_criterion(y, folds)]
    best: tuple[int, ...] = ()
    for size in range(1, min(max_terms, design.shape[1], len(y) - 2) + 1):
        errors = np.array([_errors_after_adding(subset, full_norms) for subset in beam]) / len(y)
        extended: dict[frozenset[int], _Subset] = {}
        for flat in np.argsort(errors, axis=None, kind="stable"):
            parent, term = divmod(int(flat), design.shape[1])
            if len(extended) == width or not np.isfinite(errors[parent, term]):
                break
            key = frozenset((*beam[parent].terms, term))
            if key not in extended:
                extended[key] = _add(beam[parent], term, gram)
        if not extended:
            break
        beam = list(extended.values())
        history.append(max(float(errors.min()), 0.0))
        # Each extra term must pay for itself; two more sizes are tried before giving up.
        if history[-1] < history[len(best)] * (1 - tol) ** (size - len(best)) - 1e-12:
            best = beam[0].terms
        elif size - len(best) > 2:
            break
    return sorted(best), history[: len(best) + 1]


def _fold_statistics(
    columns: np.ndarray, folds: np.ndarray, ridge: float
) -> tuple[np.ndarray, np.ndarray]:
    """Each fold's training Gram matrix and its own rows, both centred on the training mean."""
    sizes, count = np.bincount(folds), columns.shape[1]
    gram = np.empty((len(sizes), count, count))
    held_out = np.zeros((len(sizes), min(sizes.max(), count), count))
    for fold in range(len(sizes)):
        centred = columns - columns[folds != fold].mean(axis=0)
        train, own = centred[folds != fold], centred[folds == fold]
        gram[fold] = train.T @ train
        # Sums of squares survive a rotation, so a long fold shrinks to a triangle.
        own = np.linalg.qr(own, mode="r") if len(own) > count else own
        held_out[fold, : len(own)] = own
    gram[:, np.arange(count), np.arange(count)] += ridge + 1e-12
    return gram, held_out


def _errors_after_adding(subset: _Subset, full_norms: np.ndarray) -> np.ndarray:
    independent = subset.norms > 1e-9 * full_norms
    slope = subset.with_target / np.where(independent, subset.norms, np.inf)
    left = subset.held_out
    cross = (left[:, None, :, -1] @ left)[:, 0]
    squares = np.einsum("frt,frt->ft", left, left)
    errors = (squares[:, -1:] - 2 * slope * cross + slope * slope * squares).sum(axis=0)
    errors[list(subset.terms)] = np.inf
    return np.where(independent.all(axis=0), errors, np.inf)[:-1]


def _add(subset: _Subset, term: int, gram: np.ndarray) -> _Subset:
    root = np.sqrt(subset.norms[:, term, None])
    row = (gram[:, term] - (subset.factor[:, None, :, term] @ subset.factor)[:, 0]) / root
    return _Subset(
        (*subset.terms, term),
        np.concatenate([subset.factor, row[:, None]], axis=1),
        subset.norms - row * row,
        subset.with_target - row * row[:, -1:],
        subset.held_out - subset.held_out[:, :, term, None] * (row / root)[:, None],
    )
