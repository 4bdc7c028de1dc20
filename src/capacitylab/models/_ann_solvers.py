"""Solvers that minimise `squared error + alpha * squared weights`.

Each is a generator that yields the weights after every iteration, so one loop can apply early
stopping to them all.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor

from capacitylab.models._ann_network import Network

_JACOBIAN_ROWS = 2048
_BLOCK = 256
_LARGEST_DAMPING = 1e10
_LBFGS_STEPS = 10


@dataclass
class Training:
    """The training rows, X as (input, row) in float64, and the state that solvers carry."""

    network: Network
    X: Tensor
    y: Tensor
    alpha: float
    damping: float
    dtype: torch.dtype
    random: np.random.RandomState

    def residual(self, weights: Tensor) -> Tensor:
        return self.y - self.network.predict(weights, self.X)

    def loss(self, weights: Tensor, residual: Tensor) -> float:
        return float(residual @ residual) + self.alpha * float(weights @ weights)


def levenberg_marquardt(
    training: Training, weights: Tensor, subsample: int | None, tune_alpha: bool
) -> Iterator[Tensor]:
    """Damped Gauss-Newton steps with Nielsen's rule for the damping.

    With `subsample`, only the curvature comes from a sample: the gradient and the test of each
    step use all rows, so the loss still falls at every step.
    """
    network, n_rows = training.network, len(training.y)
    residual = training.residual(weights)
    while True:
        system = _NormalEquations(training, weights, subsample)
        if tune_alpha:
            training.alpha = _evidence_alpha(training.alpha, system, weights, residual, n_rows)
        loss = training.loss(weights, residual)
        gradient = network.pull_back(weights, training.X, residual) - training.alpha * weights
        growth = 2.0
        while True:
            step = system.solve(gradient, training.alpha + training.damping)
            if step is not None:
                trial = weights + step
                trial_residual = training.residual(trial)
                fall = loss - training.loss(trial, trial_residual)
                if fall > 0:
                    break
            if training.damping > _LARGEST_DAMPING:
                training.damping = 1.0
                return
            training.damping *= growth
            growth *= 2
        expected = max(float(step @ (gradient + training.damping * step)), fall / 2)
        factor = max(1 / 3, 1 - (2 * fall / expected - 1) ** 3)
        training.damping = max(training.damping * factor, 1e-10)
        weights, residual = trial, trial_residual
        yield weights


class _NormalEquations:
    """Solves (J'J + shift) step = gradient, through JJ' when rows are fewer than weights."""

    def __init__(self, training: Training, weights: Tensor, subsample: int | None) -> None:
        network, X = training.network, training.X
        n_rows = X.shape[1]
        if subsample is not None and subsample < n_rows:
            X = X[:, torch.from_numpy(training.random.permutation(n_rows)[:subsample])]
        share = X.shape[1] / n_rows
        self.jacobian: Tensor | None = None
        if X.shape[1] < network.n_weights:
            self.jacobian = network.jacobian(weights, X).div_(math.sqrt(share))
            self.gram = self.jacobian.T @ self.jacobian
            return
        self.gram = X.new_zeros((network.n_weights, network.n_weights))
        weights = weights.to(training.dtype)
        for rows in X.split(_JACOBIAN_ROWS, 1):
            jacobian = network.jacobian(weights, rows.to(training.dtype))
            # Cholesky reads only the lower triangle, which halves the work.
            for start in range(0, network.n_weights, _BLOCK):
                stop = start + _BLOCK
                self.gram[start:stop, :stop] += jacobian[start:stop] @ jacobian[:stop].T
        self.gram /= share

    def factor(self, shift: float) -> Tensor | None:
        shifted = self.gram.clone()
        shifted.diagonal().add_(shift)
        lower, failed = torch.linalg.cholesky_ex(shifted)
        return None if failed else lower

    def solve(self, gradient: Tensor, shift: float) -> Tensor | None:
        lower = self.factor(shift)
        if lower is None:
            return None
        right = gradient if self.jacobian is None else gradient @ self.jacobian
        half = torch.linalg.solve_triangular(lower, right[:, None], upper=False)
        solution = torch.linalg.solve_triangular(lower.T, half, upper=True)[:, 0]
        return solution if self.jacobian is None else (gradient - self.jacobian @ solution) / shift


def _evidence_alpha(
    alpha: float, system: _NormalEquations, weights: Tensor, residual: Tensor, n_rows: int
) -> float:
    """MacKay's update: noise variance over weight variance, from the well-determined weights."""
    lower = system.factor(alpha)
    if lower is None:
        return alpha * 2
    identity = torch.eye(len(lower), dtype=lower.dtype, device=lower.device)
    inverse = torch.linalg.solve_triangular(lower, identity, upper=False)
    determined = len(lower) - alpha * float(inverse.square().sum())
    noise = float(residual @ residual) / max(n_rows - determined, 1.0)
    proposal = noise * determined / max(float(weights @ weights), 1e-12)
    # Early residuals are not yet noise, so alpha may rise only slowly.
    return min(max(proposal, alpha / 2, 1e-9), alpha * 1.5, 1e3)


def adam(training: Training, weights: Tensor, rate: float, batch_size: int) -> Iterator[Tensor]:
    """One epoch an iteration. The rate halves whenever the loss stalls for five epochs."""
    network, n_rows = training.network, len(training.y)
    X, y, weights = (t.to(training.dtype, copy=True) for t in (training.X, training.y, weights))
    optimiser = torch.optim.Adam([weights], lr=rate, weight_decay=training.alpha / n_rows)
    schedule = torch.optim.lr_scheduler.ReduceLROnPlateau(optimiser, factor=0.5, patience=5)
    while True:
        error = 0.0
        for rows in torch.from_numpy(training.random.permutation(n_rows)).split(batch_size):
            batch = X[:, rows]
            excess = network.predict(weights, batch) - y[rows]
            weights.grad = network.pull_back(weights, batch, excess / len(rows))
            optimiser.step()
            error += float(excess @ excess)
        schedule.step(error)
        yield weights.to(torch.float64, copy=True)


def lbfgs(training: Training, weights: Tensor) -> Iterator[Tensor]:
    """Ten quasi-Newton steps an iteration, on all rows."""
    weights = weights.clone()
    optimiser = torch.optim.LBFGS(
        [weights], max_iter=_LBFGS_STEPS, history_size=20, line_search_fn="strong_wolfe"
    )

    def loss_and_gradient() -> float:
        residual = training.residual(weights)
        descent = training.network.pull_back(weights, training.X, residual)
        weights.grad = 2 * (training.alpha * weights - descent)
        return training.loss(weights, residual)

    while True:
        optimiser.step(loss_and_gradient)
        yield weights.clone()
