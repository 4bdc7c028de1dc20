"""Score GEP chromosomes on a table, and fit their constants."""

from typing import NamedTuple

import numpy as np

from capacitylab.models import _gep_kernels as kernels

# Below this error, in target standard deviations, only size separates two chromosomes.
_EXACT = 1e-6
_DAMPINGS = np.array([1e-9, 1e-5, 1e-3, 1e-2, 1e-1, 1.0, 10.0])


class Scores(NamedTuple):
    """For each chromosome: its cost, the genes' weights and intercept, and the genes' lengths.

    A gene that takes no part in the model has length 0.
    """

    cost: np.ndarray
    weights: np.ndarray
    lengths: np.ndarray


class Fitness:
    """Cost = RMSE × (1 + parsimony × symbols expressed). Lower is better."""

    def __init__(
        self,
        Z: np.ndarray,
        y: np.ndarray,
        box: np.ndarray,
        gene_length: int,
        multiply: bool,
        parsimony: float,
    ) -> None:
        self.values = np.zeros((Z.shape[1] + gene_length, len(y)))
        self.values[: Z.shape[1]] = Z.T
        self.mean = y.mean()
        self.y = y - self.mean
        self.box = box
        self.multiply = multiply
        self.parsimony = parsimony
        self.outputs = np.empty((0, len(y)))

    def score(self, population: np.ndarray) -> Scores:
        """Score every chromosome, leaving each gene's values in `outputs`."""
        size, n_genes, length = population.shape
        genes = population.reshape(-1, length)
        if len(self.outputs) < len(genes):
            self.outputs = np.zeros((len(genes), len(self.y)))
        lengths = np.empty((size, n_genes), dtype=np.int64)
        symbols, numbers = (np.ascontiguousarray(genes[field]) for field in ("symbol", "number"))
        kernels.express(symbols, numbers, self.values, self.box, self.outputs, lengths.ravel())
        errors, weights = np.empty(size), np.empty((size, n_genes + 1))
        kernels.link(self.outputs, lengths, self.y, self.multiply, errors, weights)
        weights[:, -1] += self.mean
        if not self.multiply:
            lengths = lengths * (weights[:, :-1] != 0)
        # A gene also costs its link and, in a sum, its weight.
        symbols = lengths.sum(axis=1) + (1 if self.multiply else 3) * (lengths > 0).sum(axis=1)
        cost = np.maximum(np.sqrt(errors), _EXACT) * (1 + self.parsimony * symbols)
        # More symbols than rows can pass through any data, so that is worse than the mean.
        cost += np.where(symbols > len(self.y), symbols, 0)
        return Scores(cost, weights, lengths)

    def fit_constants(self, chromosome: np.ndarray, steps: int) -> np.ndarray:
        """Levenberg-Marquardt on the expressed constants, with the weights refitted throughout."""
        current = self.score(chromosome[None])
        cost, lengths = current.cost[0], current.lengths[0]
        expressed = np.arange(chromosome.shape[1]) < lengths[:, None]
        gene, position = np.nonzero(expressed & (chromosome["symbol"] == kernels.CONSTANT))
        count = len(gene)
        for _ in range(steps if count else 0):
            nudges = 1e-6 * (1 + np.abs(chromosome["number"][gene, position]))
            trials = np.repeat(chromosome[None], count + 1, axis=0)
            trials["number"][np.arange(1, count + 1), gene, position] += nudges
            fitted = self._fitted(trials)
            jacobian = (fitted[1:] - fitted[0]) / nudges[:, None]
            curvature = jacobian @ jacobian.T
            damping = _DAMPINGS[:, None, None] * np.diag(np.diag(curvature) + 1e-6)
            moves = np.linalg.solve(curvature + damping, jacobian @ (self.y - fitted[0]))
            trials = np.repeat(chromosome[None], len(moves), axis=0)
            trials["number"][:, gene, position] += moves
            costs = self.score(trials).cost
            best = costs.argmin()
            if costs[best] < cost:
                chromosome = trials[best]
            if not costs[best] < cost * (1 - 1e-3):
                break
            cost = costs[best]
        return chromosome

    def simplify(self, chromosome: np.ndarray) -> np.ndarray:
        """Silence whole genes for as long as that lowers the cost."""
        n_genes = len(chromosome)
        while True:
            trials = np.repeat(chromosome[None], n_genes + 1, axis=0)
            trials["symbol"][np.arange(1, n_genes + 1), np.arange(n_genes), 0] = kernels.CONSTANT
            best = self.score(trials).cost.argmin()
            if best == 0:
                return chromosome
            chromosome = trials[best]

    def _fitted(self, population: np.ndarray) -> np.ndarray:
        """Each chromosome's predictions of the centred target."""
        _, weights, lengths = self.score(population)
        outputs = self.outputs[: lengths.size].reshape(*lengths.shape, -1)
        if self.multiply:
            product = np.where(lengths[..., None] > 0, outputs, 1).prod(axis=1)
            fitted = weights[:, :-1].sum(axis=1, keepdims=True) * product
        else:
            fitted = (weights[:, None, :-1] @ outputs)[:, 0]
        return fitted + weights[:, -1:] - self.mean
