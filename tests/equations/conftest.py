import numpy as np
import pytest

from capacitylab.equations import expression as ex
from capacitylab.equations.render import Equation, Symbol


@pytest.fixture
def awkward():
    """An equation with every operation and hostile names, rows for it, and answers by NumPy."""
    names = ("a/d", "f'c (MPa)", "λ_c", '=1+1 "\n"""', "lambda", "a d")
    ratio, strength, slender, fibre, wrap, twin = names
    x, fc, s = ex.variable(ratio), ex.if_blank(strength, 30), ex.variable(slender)
    inner = ex.named("a/d", ex.clip((s - 20) / 10, -1, 1))
    formula = (
        ex.exp(0.3 * ex.log(fc) - 2 * ex.maximum(0, 1 - x / 3) + 0.1 * ex.is_blank(strength))
        - inner**2
        + ex.sqrt(x) / (1 + s * x)
        - (x - 9) ** 3 * 1e-7
        + 5 * ex.is_category(fibre, '=A1 "glass"')
        + 7 * ex.is_category(wrap, "2")
        + ex.minimum(x, ex.variable(twin)) ** x
        + sum(ex.apply(name, inner) for name in ("cbrt", "abs", "sin", "cos", "tanh", "atan"))
    )
    symbols = (
        Symbol(ratio, None, 1, 5, (), 2.5, "shear span, 100% & more"),
        Symbol(strength, "MPa", 20, 60, (), 35.0),
        Symbol(slender, None, 5, 40, (), 17.0),
        Symbol(fibre, categories=('=A1 "glass"', '=a1 "GLASS"'), example='=A1 "glass"'),
        Symbol(wrap, categories=("1", "2"), example="1"),
        Symbol(twin, "=mm", 0, 3, (), 1.0),
    )
    rows = [
        (2.5, 35.0, 17.0, '=A1 "glass"', "1", 1.0),
        (4.0, None, 38.0, '=a1 "GLASS"', 2, 2.0),
        (9.5, 55.0, 6.0, '=a1 "GLASS"', "2", 0.5),
    ]
    a, f, s_, t = np.array([[2.5, 4, 9.5], [35, 30, 55], [17, 38, 6], [1, 2, 0.5]])
    h = np.array([-0.3, 1, -1])
    expected = f**0.3 * np.exp(-2 * np.maximum(0, 1 - a / 3) + [0, 0.1, 0]) - h**2
    expected += a**0.5 / (1 + s_ * a) - (a - 9) ** 3 * 1e-7 + [5, 7, 7] + np.minimum(a, t) ** a
    expected += np.cbrt(h) + abs(h) + np.sin(h) + np.cos(h) + np.tanh(h) + np.arctan(h)
    notes = ("=SUM(1,2)", 'line one\nraise SystemExit """ \\input{x}')
    return Equation(formula, "=P_u", "kN", symbols, notes), rows, expected
