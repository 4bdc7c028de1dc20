from itertools import product

import numpy as np
import pytest
from sklearn.datasets import make_friedman1

from capacitylab.equations import expression as ex
from capacitylab.models import GEPRegressor
from capacitylab.models import _gep_kernels as k
from capacitylab.models._gep_fitness import Fitness
from capacitylab.models._gep_genetics import ELEMENT, Genetics
from capacitylab.models.gep import _gene_expression

A, B = k.FIRST_INPUT, k.FIRST_INPUT + 1
Z = np.random.default_rng(0).uniform(1, 2, (50, 2))
BOX = np.array([[1.0, 2.0], [1.0, 2.0]])


def chromosome(*symbols, number=1.0):
    return np.array([[(s, number) for s in (*symbols, *[A] * (11 - len(symbols)))]], ELEMENT)


def test_karva_order_is_breadth_first():
    gene = chromosome(k.SQRT, k.MULTIPLY, k.ADD, k.DIVIDE, A, B, B, A)[0]
    a, b = ex.variable("0"), ex.variable("1")
    assert _gene_expression(gene) == ex.sqrt((a + b) * (b / a))


@pytest.mark.parametrize("linking", ["add", "multiply"])
def test_recovers_a_planted_formula(linking):
    X = np.random.default_rng(0).uniform(1, 5, (300, 5))
    y = 7 + 3 * X[:, 0] * np.sqrt(X[:, 1]) / X[:, 2]
    model = GEPRegressor(linking=linking, generations=300, random_state=0).fit(X[:150], y[:150])
    np.testing.assert_allclose(model.predict(X[150:]), y[150:], rtol=1e-5)
    assert set(ex.variables(model.expression())) == {"x0", "x1", "x2"}


def test_constants_are_fitted():
    fitness = Fitness(Z, 2 + 5 * Z[:, 0] / (Z[:, 1] + 0.371), BOX, 11, False, 0)
    fitted = fitness.fit_constants(chromosome(k.DIVIDE, A, k.ADD, B, k.CONSTANT), steps=20)
    assert fitted["number"][0, 4] == pytest.approx(0.371, abs=1e-4)
    np.testing.assert_allclose(fitness.score(fitted[None]).weights[0], [5, 2], atol=1e-3)


@pytest.mark.parametrize("function", [k.INVERSE, k.LOG, k.SQRT])
def test_a_gene_undefined_between_the_rows_is_silenced(function):
    ordered = np.sort(Z)[:, ::-1]  # a > b in every row, but not everywhere in the box.
    fitness = Fitness(ordered, Z[:, 0], BOX, 11, False, 0)
    pair = np.array([chromosome(function, k.SUBTRACT, A, B), chromosome(function, k.ADD, A, B)])
    assert fitness.score(pair).lengths.ravel().tolist() == [0, 4]


@pytest.mark.parametrize("multiply", [False, True])
def test_compiled_scores_match_the_formulas_and_no_accepted_gene_has_a_pole(multiply):
    population = Genetics(k.FUNCTION_NAMES, 2, 5, np.random.default_rng(0)).create(200, 2)
    y = Z[:, 0] ** Z[:, 1]
    scores = Fitness(Z, y, BOX, 11, multiply, 0).score(population)
    grid = np.array(list(product(np.linspace(1, 2, 21), repeat=2)))
    values = dict(zip("01", np.vstack([Z, grid]).T, strict=True))
    assert (scores.lengths > 0).mean() > 0.5
    for genes, cost, _, lengths in zip(population, *scores, strict=True):
        outputs = [ex.evaluate(_gene_expression(gene), values) for gene in genes[lengths > 0]]
        assert (np.abs(outputs) < 1e6).all()
        outputs = [np.prod(outputs, axis=0)] if multiply and outputs else outputs
        design = np.column_stack([np.ones(50), *(output[:50] for output in outputs)])
        assert cost == pytest.approx(np.std(y - design @ np.linalg.lstsq(design, y)[0]), rel=1e-5)


@pytest.mark.parametrize(
    "operator",
    [
        *("invert", "transpose_is", "transpose_ris", "transpose_gene"),
        *("recombine_one_point", "recombine_two_point", "recombine_gene"),
    ],
)
def test_operators_change_only_the_chosen_and_keep_tails_free_of_functions(operator):
    genetics = Genetics(k.FUNCTION_NAMES, 3, 6, np.random.default_rng(0))
    before = genetics.create(100, 3)
    after = before.copy()
    getattr(genetics, operator)(after, np.arange(50))
    changed = (after != before).any(axis=(1, 2))
    assert changed[:50].mean() > 0.4
    assert not changed[50:].any()
    assert np.isin(after["number"], before["number"]).all()
    roots = after["symbol"][..., 0][after[..., 0] != before[..., 0]]
    if operator == "transpose_is":
        assert roots.size == 0
    if operator == "transpose_ris":
        assert (roots < k.CONSTANT).all()
    genetics.mutate(after, 0.5)
    assert (after["symbol"][..., 6:] >= k.CONSTANT).all()


def test_elitism_and_the_charge_on_size():
    X, y = make_friedman1(150, noise=1, random_state=0)
    free, charged = (GEPRegressor(parsimony=p, random_state=0).fit(X, y) for p in (0, 0.5))
    assert (np.diff(free.history_) <= 1e-12).all()
    assert ex.size(charged.expression()) < ex.size(free.expression()) / 2


def test_hajis_layout():
    X, y = make_friedman1(150, n_features=5, random_state=0)
    assert GEPRegressor(4, 14, linking="multiply", random_state=0).fit(X, y).score(X, y) > 0.7
