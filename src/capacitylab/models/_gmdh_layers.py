"""Multilayer GMDH: layers of two-input quadratic neurons, chosen by cross-validation."""

from typing import NamedTuple

import numpy as np

# Powers of a neuron's inputs (a, b) in its terms 1, a, b, ab, a², b².
_POWER_A = np.array([0, 1, 0, 1, 2, 0])
_POWER_B = np.array([0, 0, 1, 1, 0, 2])
# A neuron may stop after its linear or its product term, when the criterion prefers that.
_LENGTHS = (3, 4, 6)
_CHUNK = 2**20


class Neuron(NamedTuple):
    """A quadratic of two earlier signals. Signals are the inputs, then the neurons in order."""

    first: int
    second: int
    coef: np.ndarray


def quadratic(coef: np.ndarray, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """The neuron's value, for coefficients along the first axis."""
    return coef[0] + a * (coef[1] + coef[3] * b + coef[4] * a) + b * (coef[2] + coef[5] * b)


def grow_network(
    Z: np.ndarray,
    y: np.ndarray,
    folds: np.ndarray,
    *,
    max_layers: int,
    width: int,
    ridge: float,
    tol: float,
    limits: tuple[float, float],
) -> tuple[list[Neuron], list[float]]:
    """The neurons that feed the best output, which comes last, and the criterion at each depth.

    Every fold has its own copy of the whole network, fitted without the fold's rows, so that the
    criterion stays external in deep layers too. One more copy, the last, is fitted on all rows.
    """
    n_inputs, n_folds = Z.shape[1], folds.max() + 1
    train = folds != np.arange(n_folds + 1)[:, None]
    inputs = np.broadcast_to(Z.T, (n_folds + 1, *Z.T.shape))
    signals, numbers = inputs, np.arange(n_inputs)
    neurons: list[Neuron] = []
    history = [mean_criterion(y, folds)]
    output = 0
    for layer in range(max_layers if n_inputs else 0):
        first, second = np.triu_indices(len(numbers), k=0 if len(numbers) == 1 else 1)
        if layer:  # The inputs stay available, but only as partners of the last layer's neurons.
            first, second = first[second >= n_inputs], second[second >= n_inputs]
        coef = _fit_pairs(signals, y, train, first, second, ridge)
        errors = _held_out_errors(signals, y, folds, first, second, coef, limits)
        variant, error = errors.argmin(axis=0), errors.min(axis=0)
        ranked = np.argsort(error, kind="stable")
        # Duplicated columns give twin neurons, which would crowd out the others.
        distinct = np.diff(error[ranked], prepend=-1) > 1e-9 * error[ranked]
        best = ranked[distinct][:width]
        if not error[best[0]] < history[-1] * (1 - tol) - 1e-12:
            break
        history.append(float(error[best[0]]))
        chosen = np.stack([coef[variant[pair], :, :, pair] for pair in best], axis=-1)
        output = len(neurons)
        for k, pair in enumerate(best):
            sources = int(numbers[first[pair]]), int(numbers[second[pair]])
            neurons.append(Neuron(*sources, chosen[:, -1, k]))
        values = quadratic(chosen[..., None], signals[:, first[best]], signals[:, second[best]])
        signals = np.concatenate([inputs, np.clip(values, *limits)], axis=1)
        numbers = np.r_[:n_inputs, n_inputs + output : n_inputs + len(neurons)]
    return _ancestors(neurons[: output + 1], n_inputs), history


def mean_criterion(y: np.ndarray, folds: np.ndarray) -> float:
    """Held-out mean squared error of predicting the mean."""
    others = (y.sum() - np.bincount(folds, y)) / (len(y) - np.bincount(folds))
    return float(np.mean((y - others[folds]) ** 2))


def _fit_pairs(
    signals: np.ndarray,
    y: np.ndarray,
    train: np.ndarray,
    first: np.ndarray,
    second: np.ndarray,
    ridge: float,
) -> np.ndarray:
    """Coefficients by (variant, term, copy, pair), from moments that all pairs share."""
    count = signals.shape[1]
    # Row of `powers` that holds each term's power of a and of b; power 0 is the last row.
    row_a = np.where(_POWER_A[:, None] > 0, (_POWER_A[:, None] - 1) * count + first, -1)
    row_b = np.where(_POWER_B[:, None] > 0, (_POWER_B[:, None] - 1) * count + second, -1)
    power_a, power_b = (powers[:, None] + powers for powers in (_POWER_A, _POWER_B))
    gram_a = np.where(power_a[..., None] > 0, (power_a[..., None] - 1) * count + first, -1)
    gram_b = np.where(power_b[..., None] > 0, (power_b[..., None] - 1) * count + second, -1)
    system = np.empty((6, 7, len(train), len(first)))
    for copy, rows in enumerate(train):
        values = signals[copy][:, rows]
        squares = values * values
        ones = np.ones((1, values.shape[1]))
        powers = np.concatenate([values, squares, squares * values, squares * squares, ones])
        low = np.concatenate([values, squares, ones])
        system[:, :6, copy] = (powers @ powers.T)[gram_a, gram_b]
        system[:, 6, copy] = ((low * y[rows]) @ low.T)[row_a, row_b]
    for term in range(1, 6):
        system[term, term] = system[term, term] * (1 + 1e-10) + ridge + 1e-10
    # After k pivots of Gauss-Jordan the last column solves the neuron of the first k terms.
    coef = np.zeros((len(_LENGTHS), 6, *system.shape[2:]))
    for k in range(6):
        pivot = system[k, k + 1 :] / system[k, k]
        system[:, k + 1 :] -= system[:, k, None] * pivot
        system[k, k + 1 :] = pivot
        if k + 1 in _LENGTHS:
            coef[_LENGTHS.index(k + 1), : k + 1] = system[: k + 1, 6]
    return coef


def _held_out_errors(
    signals: np.ndarray,
    y: np.ndarray,
    folds: np.ndarray,
    first: np.ndarray,
    second: np.ndarray,
    coef: np.ndarray,
    limits: tuple[float, float],
) -> np.ndarray:
    """Mean squared error by (variant, pair), each row predicted by the copy that never saw it."""
    errors = np.zeros((len(_LENGTHS), len(first)))
    step = max(1, _CHUNK // (6 * len(first)))
    for fold in range(len(signals) - 1):
        held_out = np.flatnonzero(folds == fold)
        weights = np.ascontiguousarray(coef[:, :, fold].transpose(2, 0, 1))
        for start in range(0, len(held_out), step):
            rows = held_out[start : start + step]
            values = signals[fold][:, rows]
            a, b = values[first], values[second]
            terms = np.stack([np.ones_like(a), a, b, a * b, a * a, b * b], axis=1)
            residual = np.clip(weights @ terms, *limits) - y[rows]
            errors += np.einsum("pvr,pvr->vp", residual, residual)
    return errors / len(y)


def _ancestors(neurons: list[Neuron], n_inputs: int) -> list[Neuron]:
    """Only the neurons that the last one depends on, renumbered."""
    needed = {n_inputs + len(neurons) - 1}
    for index in reversed(range(len(neurons))):
        if n_inputs + index in needed:
            needed.update(neurons[index][:2])
    number = {signal: signal for signal in range(n_inputs)}
    kept: list[Neuron] = []
    for index, (first, second, coef) in enumerate(neurons):
        if n_inputs + index in needed:
            number[n_inputs + index] = n_inputs + len(kept)
            kept.append(Neuron(number[first], number[second], coef))
    return kept
