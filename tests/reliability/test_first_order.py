import numpy as np
import openturns as ot
import pytest
from scipy import stats

from capacitylab.errors import InputError
from capacitylab.reliability import Gumbel, Lognormal, Normal, form, variable


def margin(r, s):
    return r - s


@pytest.mark.parametrize(
    ("kind", "peer"),
    [
        (Normal, stats.norm(10, 2)),
        (Lognormal, stats.lognorm(0.3, scale=5)),
        (Gumbel, stats.gumbel_r(3, 1.5)),
    ],
)
def test_variables_have_scipys_quantiles_and_density(kind, peer):
    ours, u = kind(peer.mean(), peer.std()), np.linspace(-5, 8, 27)
    x = ours.from_standard(u)
    assert x == pytest.approx(peer.isf(stats.norm.sf(u)), rel=1e-8, abs=1e-8)
    np.testing.assert_allclose(ours.slope(u, x, ours.scale), stats.norm.pdf(u) / peer.pdf(x))


def test_gumbel_stays_finite_and_increasing_far_in_the_tail():
    x = Gumbel(1, 0.2).from_standard(np.arange(25.0, 60.0))
    assert np.isfinite(x).all() and (np.diff(x) > 0).all()


def test_two_normals_by_hand():
    result = form(margin, {"r": Normal(25, 4), "s": Normal(10, 3)})
    assert result.converged
    assert result.beta == pytest.approx(3)
    assert result.probability == pytest.approx(0.0013499, rel=1e-4)
    assert result.gradient_norm == pytest.approx(5)
    assert result.sensitivities == pytest.approx({"r": -0.8, "s": 0.6})
    assert result.design_point == pytest.approx({"r": 15.4, "s": 15.4})


def test_two_lognormals_match_the_closed_form_across_blocks_and_signs():
    generator = np.random.default_rng(0)
    mean, cov = generator.uniform(0.3, 8, (150, 1)), generator.uniform(0.02, 0.9, 140)
    result = form(margin, {"r": Lognormal(mean, mean * cov), "s": Lognormal(1, 0.2)})
    exact = np.log(mean * np.sqrt(1.04 / (1 + cov**2))) / np.sqrt(np.log(1.04 * (1 + cov**2)))
    assert exact.min() < 0
    np.testing.assert_allclose(result.beta, exact, atol=1e-8)


@pytest.mark.parametrize("unit", [1e-9, 1.0, 1e9])
def test_a_gumbel_load_against_a_constant_is_exact_in_any_unit(unit):
    peer, level = stats.gumbel_r(3 * unit, 1.5 * unit), np.array([2.0, 10, 30]) * unit
    result = form(margin, {"r": level, "s": Gumbel(peer.mean(), peer.std())})
    assert result.probability == pytest.approx(peer.sf(level), rel=1e-7)


@pytest.mark.parametrize("seed", range(8))
def test_a_nonlinear_problem_agrees_with_openturns(seed):
    fy, z, m = np.random.default_rng(seed).uniform([35, 45, 700], [45, 55, 1200])
    joint = ot.JointDistribution(
        [
            ot.LogNormalMuSigma(fy, 5, 0).getDistribution(),
            ot.Normal(z, 2.5),
            ot.GumbelMuSigma(m, 200).getDistribution(),
        ]
    )
    function = ot.SymbolicFunction(["fy", "z", "m"], ["fy * z - m"])
    output = ot.CompositeRandomVector(function, ot.RandomVector(joint))
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(joint.getMean())
    peer = ot.FORM(solver, ot.ThresholdEvent(output, ot.Less(), 0.0))
    peer.run()
    expected = peer.getResult()

    inputs = {"fy": Lognormal(fy, 5), "z": Normal(z, 2.5), "m": Gumbel(m, 200)}
    for gradient in (None, lambda fy, z, m: {"fy": z, "z": fy, "m": -1}):
        result = form(lambda fy, z, m: fy * z - m, inputs, gradient=gradient)
        assert result.beta == pytest.approx(expected.getHasoferReliabilityIndex(), abs=1e-5)
        point = list(expected.getPhysicalSpaceDesignPoint())
        assert list(result.design_point.values()) == pytest.approx(point, rel=1e-3)
        shares = [alpha**2 for alpha in result.sensitivities.values()]
        assert shares == pytest.approx(list(expected.getImportanceFactors()), abs=1e-3)


def test_a_surface_on_which_full_steps_cycle():
    result = form(lambda a, b: a**3 + b**3 - 18, {"a": Normal(10, 5), "b": Normal(9.9, 5)})
    a = np.linspace(-5, 10, 300_001)
    nearest = np.hypot((a - 10) / 5, (np.cbrt(18 - a**3) - 9.9) / 5).min()
    assert result.beta == pytest.approx(nearest, abs=1e-5)


def test_a_case_that_cannot_fail_is_flagged_and_leaves_the_others_alone():
    result = form(lambda x, c: x**2 + c, {"x": Normal(3, 1), "c": [1.0, -1.0]})
    assert result.converged.tolist() == [False, True]
    assert np.isnan(result.beta[0]) and np.isnan(result.design_point["x"][0])
    assert result.beta[1] == pytest.approx(2)


def test_running_out_of_iterations_is_flagged():
    result = form(margin, {"r": Lognormal(5, 1), "s": Gumbel(1, 0.3)}, max_iterations=2)
    assert not result.converged and result.iterations == 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Normal(1, -1), "std must be .* at least 0; got -1"),
        (lambda: Normal("one", 1), "mean must be a number"),
        (lambda: Lognormal([1, 0], 1), "lognormal .* above 0; got 0"),
        (lambda: variable("gumble", 1, 0.1), "Did you mean 'gumbel'"),
        (lambda: form(margin, {"r": 1, "s": 2}), "at least one"),
        (lambda: form(margin, {"r": Normal([1, 2], 1), "s": [1, 2, 3]}), r"r \(2,\), s \(3,\)"),
        (lambda: form(lambda r: r.sum(), {"r": Normal([1, 2], 1)}), "element by element"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
