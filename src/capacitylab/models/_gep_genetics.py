"""Chromosomes and Ferreira's genetic operators, applied to a whole population at once.

A population is an array (chromosome, gene, position) of elements. Each element has a symbol and a
number, which counts when the symbol is a constant and travels with it.
"""

from collections.abc import Sequence

import numpy as np

from capacitylab.models._gep_kernels import CONSTANT, FIRST_INPUT, FUNCTION_NAMES, SQUARE

ELEMENT = np.dtype([("symbol", np.int64), ("number", np.float64)])
_CONSTANT_SHARE = 0.15
_HEAD_FUNCTION_SHARE = 0.55
_LONGEST_TRANSPOSON = 3


class Genetics:
    """Operators that keep every gene valid: functions stand only in the head.

    Each operator changes the given chromosomes of `population` in place.
    """

    def __init__(
        self, functions: Sequence[str], n_inputs: int, head: int, random: np.random.Generator
    ) -> None:
        codes = [FUNCTION_NAMES.index(name) for name in functions]
        # Two-argument functions are drawn more often, as only they combine inputs.
        self.functions = np.repeat(codes, [3 if code < SQUARE else 1 for code in codes])
        self.n_inputs = n_inputs
        self.head = head
        self.length = 2 * head + 1
        self.random = random

    def create(self, size: int, n_genes: int) -> np.ndarray:
        """A random population."""
        return self._elements(np.broadcast_to(np.arange(self.length), (size, n_genes, self.length)))

    def vary(
        self, population: np.ndarray, mutation: float, transposition: float, recombination: float
    ) -> None:
        """Apply every operator. The last two rates are chances for a chromosome and operator."""
        self.mutate(population, mutation)
        operators = (
            (self.invert, transposition),
            (self.transpose_is, transposition),
            (self.transpose_ris, transposition),
            (self.transpose_gene, transposition),
            (self.recombine_one_point, recombination),
            (self.recombine_two_point, recombination),
            (self.recombine_gene, recombination),
        )
        draws = self.random.random((len(operators), len(population)))
        for (operator, rate), draw in zip(operators, draws, strict=True):
            operator(population, np.flatnonzero(draw < rate))

    def mutate(self, population: np.ndarray, rate: float) -> None:
        """Redraw each element with this chance."""
        flat = population.reshape(-1)
        where = self._below(flat.size, self.random.binomial(flat.size, rate))
        flat[where] = self._elements(where % self.length)

    def invert(self, population: np.ndarray, chosen: np.ndarray) -> None:
        """Reverse a stretch of one head."""
        gene = self._below(population.shape[1], len(chosen))
        start, end = np.sort(self._below(self.head, (2, len(chosen), 1)), axis=0)
        position = np.arange(self.head)
        source = np.where((position >= start) & (position <= end), start + end - position, position)
        population[chosen, gene, : self.head] = population[chosen[:, None], gene[:, None], source]

    def transpose_is(self, population: np.ndarray, chosen: np.ndarray) -> None:
        """Copy a short sequence from anywhere into a head, after the root."""
        donor, gene = self._below(population.shape[1], (2, len(chosen)))
        start = self._below(self.length, len(chosen))
        site = 1 + self._below(max(self.head - 1, 1), len(chosen))
        self._insert(population, chosen, donor, start, gene, site)

    def transpose_ris(self, population: np.ndarray, chosen: np.ndarray) -> None:
        """Copy a short sequence that starts with a function to the root of its gene."""
        gene = self._below(population.shape[1], len(chosen))
        onward = np.arange(self.head) >= self._below(self.head, (len(chosen), 1))
        functions = onward & (population["symbol"][chosen, gene, : self.head] < CONSTANT)
        found = functions.any(axis=1)
        start, gene = functions.argmax(axis=1)[found], gene[found]
        self._insert(population, chosen[found], gene, start, gene, np.zeros_like(start))

    def transpose_gene(self, population: np.ndarray, chosen: np.ndarray) -> None:
        """Move one gene to the front of its chromosome."""
        position = np.arange(population.shape[1])
        gene = self._below(len(position), (len(chosen), 1))
        source = np.where(position == 0, gene, position - (position <= gene))
        population[chosen] = population[chosen[:, None], source]

    def recombine_one_point(self, population: np.ndarray, chosen: np.ndarray) -> None:
        """Take everything after one point from a mate."""
        total = population[0].size
        self._cross(population, chosen, self._below(total, (len(chosen), 1)), total)

    def recombine_two_point(self, population: np.ndarray, chosen: np.ndarray) -> None:
        """Take the stretch between two points from a mate."""
        start, stop = np.sort(self._below(population[0].size + 1, (2, len(chosen), 1)), axis=0)
        self._cross(population, chosen, start, stop)

    def recombine_gene(self, population: np.ndarray, chosen: np.ndarray) -> None:
        """Take one whole gene from a mate."""
        gene = self._below(population.shape[1], len(chosen))
        population[chosen, gene] = population[self._below(len(population), len(chosen)), gene]

    def _below(self, limit: int, shape: int | tuple[int, ...]) -> np.ndarray:
        # Several times quicker than Generator.integers on arrays this small.
        return (self.random.random(shape) * limit).astype(np.int64)

    def _elements(self, position: np.ndarray) -> np.ndarray:
        shape = position.shape
        kind, terminal = self.random.random((2, *shape))
        inputs = FIRST_INPUT + self._below(self.n_inputs, shape)
        elements = np.empty(shape, ELEMENT)
        elements["symbol"] = np.where(
            (position < self.head) & (kind < _HEAD_FUNCTION_SHARE),
            self.functions[self._below(len(self.functions), shape)],
            np.where(terminal < _CONSTANT_SHARE, CONSTANT, inputs),
        )
        elements["number"] = self.random.uniform(-2, 3, shape)
        return elements

    def _insert(
        self,
        population: np.ndarray,
        chosen: np.ndarray,
        donor: np.ndarray,
        start: np.ndarray,
        gene: np.ndarray,
        site: np.ndarray,
    ) -> None:
        """The head shifts to make room and loses its end; the tail stays."""
        length = np.minimum(1 + self._below(_LONGEST_TRANSPOSON, len(chosen)), self.length - start)
        position = np.arange(self.head)
        offset = position - site[:, None]
        inserted = (offset >= 0) & (offset < length[:, None])
        shifted = position - length[:, None] * (offset >= 0)
        population[chosen, gene, : self.head] = population[
            chosen[:, None],
            np.where(inserted, donor[:, None], gene[:, None]),
            np.where(inserted, start[:, None] + offset, shifted),
        ]

    def _cross(
        self, population: np.ndarray, chosen: np.ndarray, start: np.ndarray, stop: np.ndarray | int
    ) -> None:
        flat = population.reshape(len(population), -1)
        position = np.arange(flat.shape[1])
        mates = self._below(len(population), len(chosen))
        flat[chosen] = np.where((position >= start) & (position < stop), flat[mates], flat[chosen])
