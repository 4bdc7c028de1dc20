import itertools

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from capacitylab.errors import InputError
from capacitylab.reliability import LoadModel, reliability_index, resistance_factor, with_scatter

NAMES = ("normal", "lognormal", "gumbel")


@pytest.mark.parametrize(
    ("distribution", "expected"), [("normal", [0.91, 0.87]), ("lognormal", [0.92, 0.88])]
)
def test_wakjiras_factors(distribution, expected):
    assert resistance_factor(1 / 0.99, 0.06, [3.5, 4], distribution).round(2).tolist() == expected


def test_all_normal_beta_is_the_closed_form():
    dead, phi = np.linspace(0, 1, 11), np.array([[0.6], [0.9]])
    mean = 1.1 * np.maximum(1.4 * dead, 1.2 * dead + 1.6 * (1 - dead)) / phi
    spread = np.sqrt((0.12 * mean) ** 2 + (0.105 * dead) ** 2 + (0.18 * (1 - dead)) ** 2)
    exact = (mean - 1.05 * dead - (1 - dead)) / spread
    np.testing.assert_allclose(reliability_index([0.6, 0.9], 1.1, 0.12, "normal"), exact)


@pytest.mark.parametrize(("resistance", "live"), list(itertools.product(NAMES, NAMES)))
def test_the_factor_is_the_least_squares_minimum(resistance, live):
    loads = LoadModel(live_distribution=live, live_cov=0.25)
    best = minimize_scalar(
        lambda phi: ((reliability_index(phi, 1.1, 0.15, resistance, loads) - 3.5) ** 2).mean(),
        bounds=(0.2, 1.2),
    )
    assert resistance_factor(1.1, 0.15, 3.5, resistance, loads) == pytest.approx(best.x, abs=1e-4)


@pytest.mark.parametrize(
    ("distribution", "largest"), [("normal", 0.2499), ("lognormal", 5.0), ("gumbel", 0.439)]
)
def test_more_scatter_lowers_the_factor_and_the_target_is_met(distribution, largest):
    cov = np.linspace(0, largest, 200)
    phi = resistance_factor(1.0, cov, 4.0, distribution)
    assert (np.diff(phi) < 0).all()
    beta = reliability_index(phi, 1.0, cov, distribution)
    assert (beta.min(axis=1) < 4).all() and (beta.max(axis=1) > 4).all()


def test_an_unreachable_target_gives_nan():
    phi = resistance_factor([[1.0], [2.0]], [0.2, 0.25, 0.6], 4.0, "normal")
    assert np.isnan(phi).tolist() == [[False, True, True]] * 2
    assert phi[1, 0] == pytest.approx(2 * phi[0, 0])
    assert np.isnan(resistance_factor(1.0, 0.6, 4.0, "normal"))


def test_scatter_has_the_moments_of_a_sampled_product():
    generator = np.random.default_rng(0)
    pairs = [(1.1, 0.4), (1.2, 0.3), (0.99, 0.04)]
    product = np.prod([generator.normal(b, b * v, 400_000) for b, v in pairs], axis=0)
    expected = (product.mean(), product.std() / product.mean())
    assert with_scatter(*pairs[0], *pairs[1:]) == pytest.approx(expected, rel=0.004)
    assert with_scatter(1.1, 0.2) == pytest.approx((1.1, 0.2))


def test_lists_from_yaml_make_the_same_load_model():
    assert hash(LoadModel(combinations=[[1.4, 0], [1.2, 1.6]])) == hash(LoadModel())


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: resistance_factor(0, 0.1, 3.5), "bias must be .* above 0"),
        (lambda: resistance_factor(1, np.nan, 3.5), "cov must be"),
        (lambda: resistance_factor(1, 0.1, -3), "target_beta must be"),
        (lambda: resistance_factor(1, 0.1, 3, "weibull"), "Unknown distribution 'weibull'"),
        (lambda: reliability_index([1, 1], [1, 1, 1], 0.1), "do not broadcast"),
        (lambda: with_scatter(1, 0.1, 0.2), "pair"),
        (lambda: LoadModel(live_cov=-1), "live_cov"),
        (lambda: LoadModel(dead_distribution="norml"), "Did you mean 'normal'"),
        (lambda: LoadModel(combinations=(1.2, 1.6)), "pairs"),
        (lambda: LoadModel(combinations=((1.4, 0),)), "dead fraction 0"),
        (lambda: LoadModel(dead_fractions=(0.5, 4)), "from 0 to 1"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
