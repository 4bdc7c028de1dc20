from itertools import combinations

import numpy as np
import pytest
from sklearn.datasets import make_friedman1
from sklearn.linear_model import Ridge
from sklearn.model_selection import PredefinedSplit, cross_val_predict

from capacitylab.equations.expression import size, variables
from capacitylab.errors import InputError
from capacitylab.models import GMDHRegressor
from capacitylab.models._gmdh_layers import grow_network
from capacitylab.models._gmdh_polynomial import select_terms

each_form = pytest.mark.parametrize("form", ["multilayer", "combinatorial"])


def held_out_error(design, y, folds):
    return np.mean((cross_val_predict(Ridge(0.5), design, y, cv=PredefinedSplit(folds)) - y) ** 2)


@each_form
def test_recovers_a_planted_quadratic(form):
    X = np.random.default_rng(0).uniform(1, 3, (200, 6))
    y = 4 + X[:, 1] * X[:, 4] - 2 * X[:, 4] ** 2
    model = GMDHRegressor(form, ridge=0, random_state=0).fit(X[:100], y[:100])
    np.testing.assert_allclose(model.predict(X[100:]), y[100:], atol=1e-6)
    assert set(variables(model.expression())) == {"x1", "x4"}


def test_layers_reach_beyond_a_quadratic():
    X = np.random.default_rng(0).uniform(1, 3, (600, 5))
    y = X[:, 0] * X[:, 1] * X[:, 2] * X[:, 3]
    model = GMDHRegressor(random_state=0).fit(X[:300], y[:300])
    assert model.score(X[300:], y[300:]) > 0.995
    assert len(model.criterion_) > 3
    assert (np.diff(model.criterion_) < 0).all()


def test_first_layer_matches_ridge_regression_on_every_pair():
    random = np.random.default_rng(0)
    Z, folds = random.normal(size=(50, 4)), np.arange(50) % 3
    y = Z[:, 0] * Z[:, 2] + Z[:, 1] + random.normal(size=50)
    settings = {"max_layers": 1, "width": 3, "ridge": 0.5, "tol": 0, "limits": (-99, 99)}
    errors = [
        held_out_error(np.column_stack([a, b, a * b, a * a, b * b])[:, :count], y, folds)
        for a, b in combinations(Z.T, 2)
        for count in (2, 3, 5)
    ]
    assert grow_network(Z, y, folds, **settings)[1][-1] == pytest.approx(min(errors))


def test_a_wide_search_equals_trying_every_subset():
    random = np.random.default_rng(0)
    design, folds = random.normal(size=(60, 6)), np.arange(60) % 4
    y = design @ [1, 0, 0.7, 0, 0.1, -1] + random.normal(size=60)
    errors = {s: held_out_error(design[:, s], y, folds) for s in combinations(range(6), 3)}
    terms, history = select_terms(design, y, folds, max_terms=3, width=20, ridge=0.5, tol=0)
    assert tuple(terms) == min(errors, key=errors.get)
    assert history[-1] == pytest.approx(min(errors.values()))


@each_form
def test_levels_off_outside_the_data(form):
    X, y = make_friedman1(150, noise=1, random_state=0)
    model = GMDHRegressor(form, max_layers=20, tol=0, random_state=0).fit(X, y)
    outside = np.random.default_rng(0).uniform(-5, 5, (2000, 10))
    assert np.abs(model.predict(outside) - y.mean()).max() < 3 * np.ptp(y)
    assert size(model.expression()) < 3000


@each_form
def test_groups_expose_a_pattern_that_holds_only_within_studies(form):
    random = np.random.default_rng(0)
    groups = np.repeat(np.arange(6), 20)
    X = random.normal(size=(6, 4))[groups] + random.normal(0, 0.01, (120, 4))
    y = random.normal(size=6)[groups]
    by_row = GMDHRegressor(form, random_state=0).fit(X, y)
    by_study = GMDHRegressor(form, random_state=0).fit(X, y, groups)
    assert by_study.criterion_[-1] > 10 * by_row.criterion_[-1]
    with pytest.raises(InputError, match="each of the 120 rows"):
        by_study.fit(X, y, groups[1:])


def test_many_inputs_are_screened():
    X = np.random.default_rng(0).normal(size=(300, 60))
    model = GMDHRegressor("combinatorial", ridge=0, random_state=0).fit(X, X[:, 50] * X[:, 59])
    assert (50, 59) in model.terms_
