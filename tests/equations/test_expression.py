import json
import operator
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from capacitylab.equations import expression as ex
from capacitylab.errors import InputError

x, y = ex.variable("x"), ex.variable("y")


def test_every_operation_matches_numpy(awkward):
    equation, rows, expected = awkward
    columns = dict(zip([s.name for s in equation.symbols], zip(*rows, strict=True), strict=True))
    np.testing.assert_allclose(ex.evaluate(equation.expression, columns), expected, rtol=1e-12)


def test_scaling_folds_into_coefficients_and_knots():
    scaled = (x - 10) / 4
    assert 8 * scaled + 1 == 2 * x - 19
    assert 8 * ex.maximum(0, 0.5 - scaled) == 2 * ex.maximum(0, 12 - x)
    assert ex.clip(-scaled, -1, 2) == 2.5 - ex.clip(x, 2, 14) / 4
    assert np.float64(2) * x - x - x + ex.sqrt(9) == ex.constant(3)


@pytest.mark.parametrize("seed", range(30))
def test_simplifying_never_changes_the_value(seed):
    random = np.random.default_rng(seed)
    columns = {"x": random.normal(size=20), "y": random.normal(size=20)}
    pool = [(x, columns["x"]), (y, columns["y"]), (ex.constant(-1.5), np.full(20, -1.5))]
    operations = [
        *((op, op) for op in (operator.add, operator.sub, operator.mul)),
        (ex.maximum, np.maximum),
        (ex.minimum, np.minimum),
        (lambda a, b: a / (-2 * b**2 - 1),) * 2,
        (lambda a, _: (0.3 - 0.7 * a) ** 3,) * 2,
        (lambda a, _: ex.clip(1 - 2 * a, -1, 2), lambda a, _: np.clip(1 - 2 * a, -1, 2)),
        (lambda a, _: ex.log(3 * a * a + 2), lambda a, _: np.log(3 * a * a + 2)),
    ]
    for _ in range(15):
        symbolic, numeric = operations[random.integers(len(operations))]
        a, b = (pool[index] for index in random.integers(len(pool), size=2))
        pool.append((symbolic(a[0], b[0]), numeric(a[1], b[1])))
        np.testing.assert_allclose(ex.evaluate(pool[-1][0], columns), pool[-1][1], atol=1e-9)


@pytest.mark.parametrize("blank", [None, np.nan, pd.NA, ""])
def test_blanks(blank):
    values = {"x": [2.0, blank]}
    assert ex.evaluate(ex.if_blank("x", 7) + 10 * ex.is_blank("x"), values).tolist() == [2, 17]
    assert np.isnan(ex.evaluate(ex.maximum(0, x), values)[1])
    assert ex.evaluate(ex.is_category("x", "2"), values).tolist() == [1, 0]


def test_a_constant_has_one_value_for_each_row():
    assert ex.evaluate(ex.constant(4), {"x": np.zeros(3)}).tolist() == [4, 4, 4]


def test_substitution_is_simultaneous_and_folds():
    assert ex.substitute(x - 2 * y, {"x": y, "y": 3 * x + 1}) == y - 6 * x - 2
    assert ex.substitute(ex.if_blank("x", 1), {"x": y}) == ex.if_blank("y", 1)
    with pytest.raises(InputError, match="only another variable"):
        ex.substitute(ex.is_blank("x"), {"x": 2 * y})


def test_size_and_variables():
    assert ex.size(2 * y + x * y - 1) == 9
    assert ex.variables(2 * y + x * y - 1) == ("y", "x")
    shared = ex.named("h", x * y)
    assert ex.size(shared + ex.exp(shared)) == 4 + 3


def test_deep_and_long_formulas_survive_storage():
    deep = x
    for _ in range(3000):
        deep = ex.apply("sin", deep)
    long = ex.weighted_sum([1] * 3000, [ex.maximum(0, x - k) for k in range(3000)])
    restored = ex.from_json(json.loads(json.dumps(ex.to_json(deep + long))))
    assert restored == deep + long
    assert ex.evaluate(restored - deep, {"x": [3.0]}) == 6
    assert pickle.loads(pickle.dumps(long)) == long


def test_stored_format_1_still_reads():
    nodes = [
        {"op": "variable", "name": "x"},
        {"op": "sum", "args": [0], "weights": [2], "value": 1},
    ]
    assert ex.from_json({"format": 1, "nodes": nodes}) == 2 * x + 1


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: ex.from_json({"format": 99}), "Upgrade"),
        (lambda: ex.from_json({"format": 1, "nodes": [{"op": "log"}]}), "damaged"),
        (lambda: ex.from_json({"format": 1, "nodes": [{"op": "open"}]}), "damaged"),
        (lambda: ex.evaluate(x, {"y": [1]}), "needs the input 'x'"),
        (lambda: ex.evaluate(x, {"x": ["high"]}), "must hold numbers"),
        (lambda: ex.log(-1), "finite"),
        (lambda: x / 0, "zero"),
    ],
)
def test_mistakes_are_explained(mistake, message):
    with pytest.raises(InputError, match=message):
        mistake()


def test_imports_stay_light():
    code = (
        "import sys, capacitylab.models, capacitylab.equations.render;"
        "assert not {'sklearn', 'numba', 'pandas', 'openpyxl', 'torch'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
