import numpy as np
import pytest
from scipy import integrate, stats

from capacitylab.errors import InputError
from capacitylab.reliability import Gumbel, Lognormal, Normal, importance_sampling, monte_carlo


def margin(r, s):
    return r - s


@pytest.mark.parametrize(
    ("method", "median", "samples"),
    [(monte_carlo, 2, 300_000), (importance_sampling, 9, 20_000), (importance_sampling, 1, 20_000)],
)
def test_estimates_agree_with_quadrature(method, median, samples):
    r, s = stats.lognorm(0.2, scale=median), stats.gumbel_r(1, 0.2)
    exact, _ = integrate.quad(lambda x: r.cdf(x) * s.pdf(x), 0, 20, epsabs=0, points=[1, 3, 5])
    inputs = {"r": Lognormal(r.mean(), r.std()), "s": Gumbel(s.mean(), s.std())}
    result = method(margin, inputs, samples)
    assert abs(result.probability - exact) < 4 * result.standard_error < 0.1 * exact
    assert result.beta == pytest.approx(stats.norm.isf(exact), abs=0.03)


@pytest.mark.parametrize("method", [monte_carlo, importance_sampling])
def test_the_stated_error_is_the_scatter_between_seeds(method):
    inputs = {"r": Normal(20, 4), "s": Normal(10, 3)}
    results = [method(margin, inputs, 2000, seed=seed) for seed in range(200)]
    scatter = np.std([result.probability for result in results])
    assert np.mean([r.standard_error for r in results]) == pytest.approx(scatter, rel=0.15)
    assert 0.89 < np.mean([r.upper_bound > stats.norm.cdf(-2) for r in results]) < 1


def test_no_failure_gives_a_bound_and_no_beta():
    result = monte_carlo(margin, {"r": Normal([100, -100], 1), "s": 0}, 1000)
    assert result.failures.tolist() == [0, 1000]
    assert result.upper_bound == pytest.approx([1 - 0.05 ** (1 / 1000), 1])
    assert np.isnan(result.beta[0]) and np.isnan(result.standard_error[0])
    assert result.beta_lower_bound[0] == pytest.approx(2.749, abs=1e-3)


@pytest.mark.parametrize("method", [monte_carlo, importance_sampling])
def test_a_case_does_not_depend_on_its_neighbours(method):
    means = np.linspace(1, 3, 40).reshape(8, 5)
    together = method(margin, {"r": Normal(means, 1), "s": 0}, 5000)
    alone = method(margin, {"r": Normal(means[6, 2], 1), "s": 0}, 5000)
    assert together.probability[6, 2] == pytest.approx(alone.probability, rel=1e-9)


def test_bad_input_is_named():
    inputs = {"r": Normal(1, 1), "s": 0}
    with pytest.raises(InputError, match="NaN for some samples"):
        monte_carlo(lambda r, s: np.where(r > s, r, np.nan), inputs, 100)
    with pytest.raises(InputError, match="samples must be"):
        monte_carlo(margin, inputs, 0)
    with pytest.raises(InputError, match="confidence"):
        importance_sampling(margin, inputs, confidence=95)
