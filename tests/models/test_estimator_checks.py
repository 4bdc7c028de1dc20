"""The contract that all four estimators keep."""

import numpy as np
import pytest
from equation_forms import exported_function, workbook_results
from sklearn.base import clone
from sklearn.utils.estimator_checks import parametrize_with_checks

from capacitylab.equations import expression as ex
from capacitylab.equations.render import Equation, Symbol
from capacitylab.errors import InputError
from capacitylab.models import ANNRegressor, GEPRegressor, GMDHRegressor, MARSRegressor
from capacitylab.models._estimator_support import validation_folds

EXPLICIT = [
    MARSRegressor(),
    GMDHRegressor(random_state=0),
    GMDHRegressor("combinatorial", cube_roots=True, random_state=0),
    GEPRegressor(population_size=60, generations=20, random_state=0),
    GEPRegressor(population_size=60, generations=20, linking="multiply", random_state=0),
]
ALL = [*EXPLICIT, ANNRegressor((6,), n_networks=2, max_iter=25, random_state=0)]
each = pytest.mark.parametrize("model", ALL, ids=lambda model: type(model).__name__)
each_explicit = pytest.mark.parametrize("model", EXPLICIT, ids=lambda model: type(model).__name__)


def beams(n_rows=150, seed=0):
    random = np.random.default_rng(seed)
    X = random.uniform([100, 20, 0.001], [400, 80, 0.04], (n_rows, 3))
    return X, X[:, 0] * np.sqrt(X[:, 1]) * (1 + 20 * X[:, 2]) * random.lognormal(0, 0.02, n_rows)


@parametrize_with_checks(ALL)
def test_scikit_learn_checks(estimator, check):
    check(estimator)


@each_explicit
def test_expression_matches_predict_far_outside_the_data(model):
    X, y = beams()
    model = clone(model).fit(X, y)
    wide = np.vstack([X, X * np.random.default_rng(1).uniform(-20, 20, X.shape)])
    values = {f"x{j}": column for j, column in enumerate(wide.T)}
    assert np.isfinite(model.predict(wide)).all()
    np.testing.assert_allclose(ex.evaluate(model.expression(), values), model.predict(wide), 1e-9)


@each_explicit
def test_exports_match_predict_in_the_users_units(model, tmp_path):
    X, y = beams()
    model = clone(model).fit((np.log(X) - 1) / 2, np.log(y))
    symbols = tuple(map(Symbol, ("b (mm)", "f'c", "ρ")))
    inputs = [(ex.log(ex.variable(symbol.name)) - 1) / 2 for symbol in symbols]
    equation = Equation(ex.exp(model.expression(inputs)), "V", "kN", symbols)
    rows = np.vstack([X[:2], X[2] * 3, X[3] / 3])
    expected = np.exp(model.predict((np.log(rows) - 1) / 2))
    predict = exported_function(equation)
    np.testing.assert_allclose([predict(*row) for row in rows.tolist()], expected, rtol=1e-9)
    results = [result for result, _ in workbook_results(equation, rows.tolist(), tmp_path)]
    np.testing.assert_allclose(results, expected, rtol=1e-9)


@each
def test_constant_duplicated_and_collinear_columns(model):
    X, y = beams(300)
    X = np.column_stack([X, np.full(300, 0.1), X[:, 0], 2 * X[:, 0] - 3 * X[:, 1]])
    model = clone(model).fit(X[:150], y[:150])
    assert model.score(X[150:], y[150:]) > 0.9
    changed = X.copy()
    changed[:, 3] = 1e6
    np.testing.assert_array_equal(model.predict(changed), model.predict(X))


@each
def test_nothing_to_learn_gives_the_mean(model):
    X, y = beams(40)
    np.testing.assert_allclose(clone(model).fit(X, np.full(40, 0.1)).predict(2 * X), 0.1)
    np.testing.assert_allclose(clone(model).fit(X * 0, y).predict(X), y.mean(), rtol=0.02)


@each
@pytest.mark.parametrize("n_rows", [2, 3, 5])
def test_very_few_rows(model, n_rows):
    X, y = beams(50)
    prediction = clone(model).fit(X[:n_rows], y[:n_rows]).predict(X)
    assert np.abs(prediction - y).max() < 3 * np.ptp(y)
    with pytest.raises(ValueError, match="1 sample"):
        clone(model).fit(X[:1], y[:1])


@each
def test_units_do_not_matter(model):
    X, y = beams()
    units = 2.0 ** np.array([-30, 0, 30])
    rescaled = clone(model).fit(X * units, y / 1024).predict(X * units) * 1024
    np.testing.assert_allclose(rescaled, clone(model).fit(X, y).predict(X), rtol=1e-6)


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (MARSRegressor(max_terms=0), "max_terms must be a whole number of at least 1, got 0"),
        (MARSRegressor(endspan_alpha=2), "endspan_alpha must be a number from 0 to 1, got 2"),
        (GMDHRegressor("flat"), "form must be one of multilayer, combinatorial"),
        (GEPRegressor(functions=("tan",)), "got 'tan'"),
        (ANNRegressor((4, 0)), "hidden_layers"),
        (ANNRegressor(alpha=float("nan")), "alpha"),
    ],
)
def test_bad_settings_are_named(model, message):
    with pytest.raises(InputError, match=message):
        model.fit(*beams(20))


@pytest.mark.parametrize("n_groups", [2, 3, 12])
def test_inner_folds_keep_studies_whole(n_groups):
    groups = np.array([f"study {row % n_groups}" for row in range(60)])
    folds = validation_folds(60, 5, groups, np.random.RandomState(0))
    assert len(set(zip(groups, folds, strict=True))) == n_groups
    assert set(folds) == set(range(min(5, n_groups)))
