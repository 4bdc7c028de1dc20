"""The expression node and the constructors that simplify it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, ClassVar
from weakref import WeakValueDictionary

import numpy as np

from capacitylab.errors import InputError

INPUT_OPERATIONS = ("variable", "is_category", "is_blank", "if_blank")
FUNCTIONS: dict[str, np.ufunc] = {
    "log": np.log,
    "exp": np.exp,
    "sqrt": np.sqrt,
    "cbrt": np.cbrt,
    "abs": np.abs,
    "sin": np.sin,
    "cos": np.cos,
    "tanh": np.tanh,
    "atan": np.arctan,
}


class Expression:
    """One node of a formula. Build it with the constructors and Python's operators.

    A "sum" node is `value + sum(weights * args)`. Equal nodes are one object, so comparing and
    hashing take constant time however deep the formula is.
    """

    __slots__ = ("__weakref__", "args", "label", "name", "op", "value", "weights")
    __array_ufunc__ = None  # NumPy scalars on the left defer to the reflected operators.
    _existing: ClassVar[WeakValueDictionary[tuple, Expression]] = WeakValueDictionary()

    op: str
    args: tuple[Expression, ...]
    weights: tuple[float, ...]
    value: float
    name: str
    label: str

    def __new__(
        cls,
        op: str,
        args: tuple[Expression, ...] = (),
        weights: tuple[float, ...] = (),
        value: float = 0.0,
        name: str = "",
        label: str = "",
    ) -> Expression:
        key = (op, tuple(map(id, args)), weights, value, name, label)
        node = cls._existing.get(key)
        if node is None:
            if not all(map(math.isfinite, (value, *weights))):
                raise InputError("An equation can hold only finite numbers.")
            node = super().__new__(cls)
            fields = ("op", "args", "weights", "value", "name", "label")
            for field, content in zip(fields, (op, args, *key[2:]), strict=True):
                object.__setattr__(node, field, content)
            cls._existing[key] = node
        return node

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("Expressions are immutable.")

    def __reduce__(self) -> tuple[Any, ...]:
        return Expression, (self.op, self.args, self.weights, self.value, self.name, self.label)

    def __repr__(self) -> str:
        return f"<Expression {self.op} {self.name or self.value!r}, {len(self.args)} arguments>"

    def __add__(self, other: Operand) -> Expression:
        return weighted_sum((1, 1), (self, other))

    def __radd__(self, other: Operand) -> Expression:
        return weighted_sum((1, 1), (other, self))

    def __sub__(self, other: Operand) -> Expression:
        return weighted_sum((1, -1), (self, other))

    def __rsub__(self, other: Operand) -> Expression:
        return weighted_sum((1, -1), (other, self))

    def __neg__(self) -> Expression:
        return weighted_sum((-1,), (self,))

    def __mul__(self, other: Operand) -> Expression:
        return _multiply(self, _coerce(other))

    def __rmul__(self, other: Operand) -> Expression:
        return _multiply(_coerce(other), self)

    def __truediv__(self, other: Operand) -> Expression:
        return _divide(self, _coerce(other))

    def __rtruediv__(self, other: Operand) -> Expression:
        return _divide(_coerce(other), self)

    def __pow__(self, other: Operand) -> Expression:
        return _power(self, _coerce(other))

    def __rpow__(self, other: Operand) -> Expression:
        return _power(_coerce(other), self)


Operand = Expression | float


def walk(root: Expression) -> Iterator[Expression]:
    """Each distinct node once, arguments first, without recursion."""
    seen = {root}
    stack = [(root, iter(root.args))]
    while stack:
        node, remaining = stack[-1]
        arg = next((arg for arg in remaining if arg not in seen), None)
        if arg is None:
            stack.pop()
            yield node
        else:
            seen.add(arg)
            stack.append((arg, iter(arg.args)))


def constant(value: float) -> Expression:
    """A finite number."""
    return Expression("constant", value=float(value) + 0.0)


def variable(name: str) -> Expression:
    """A numeric input."""
    return Expression("variable", name=name)


def is_category(name: str, label: str) -> Expression:
    """1 where the input equals the label, else 0. The label "2" also matches the number 2."""
    return Expression("is_category", name=name, label=str(label))


def is_blank(name: str) -> Expression:
    """1 where the input is blank, else 0."""
    return Expression("is_blank", name=name)


def if_blank(name: str, fallback: float) -> Expression:
    """The input, or the fallback where it is blank."""
    return Expression("if_blank", name=name, value=float(fallback))


def named(name: str, definition: Operand) -> Expression:
    """An intermediate value, written once on its own line. Nothing folds across the name."""
    node = _coerce(definition)
    return Expression("named", (node,), name=name) if node.args else node


def weighted_sum(
    weights: Iterable[float], terms: Iterable[Operand], offset: float = 0.0
) -> Expression:
    """`offset + sum(weights * terms)`, with inner sums opened and like terms merged."""
    merged: dict[Expression, float] = {}
    for weight, term in zip(map(float, weights), map(_coerce, terms), strict=True):
        if term.op in ("sum", "constant"):
            offset += weight * term.value
            for inner_weight, inner in zip(term.weights, term.args, strict=True):
                merged[inner] = merged.get(inner, 0.0) + weight * inner_weight
        else:
            merged[term] = merged.get(term, 0.0) + weight
    merged = {term: weight for term, weight in merged.items() if weight}
    if not merged:
        return constant(offset)
    if offset == 0 and list(merged.values()) == [1]:
        return next(iter(merged))
    return Expression("sum", tuple(merged), tuple(merged.values()), float(offset))


def apply(function: str, argument: Operand) -> Expression:
    """One of log, exp, sqrt, cbrt, abs, sin, cos, tanh and atan."""
    if function not in FUNCTIONS:
        raise InputError(f"Unknown function '{function}'. Choose from: {', '.join(FUNCTIONS)}.")
    node = _coerce(argument)
    if node.op == "constant":
        with np.errstate(all="ignore"):
            return constant(FUNCTIONS[function](node.value))
    if function == "log" and node.op == "exp":
        return node.args[0]
    if function in ("sqrt", "cbrt", "abs", "log"):
        scale, core = _split_scale(node)
        if scale != 1:
            outer, inner = apply(function, scale), Expression(function, (core,))
            return inner + outer if function == "log" else outer * inner
    return Expression(function, (node,))


def log(argument: Operand) -> Expression:
    """The natural logarithm."""
    return apply("log", argument)


def exp(argument: Operand) -> Expression:
    """The exponential."""
    return apply("exp", argument)


def sqrt(argument: Operand) -> Expression:
    """The square root."""
    return apply("sqrt", argument)


def maximum(a: Operand, b: Operand) -> Expression:
    """The larger value. A hinge `maximum(0, w*x + c)` becomes `|w| * maximum(0, ±x + knot)`."""
    return _extreme("maximum", _coerce(a), _coerce(b))


def minimum(a: Operand, b: Operand) -> Expression:
    """The smaller value."""
    return _extreme("minimum", _coerce(a), _coerce(b))


def clip(argument: Operand, low: Operand, high: Operand) -> Expression:
    """The argument held between two limits."""
    node, low, high = _coerce(argument), _coerce(low), _coerce(high)
    if node.op == "constant" or low.op != "constant" or high.op != "constant":
        return minimum(maximum(node, low), high)
    if low.value > high.value:
        raise InputError(f"clip needs low <= high, got {low.value} and {high.value}.")
    if node.op == "sum" and len(node.args) == 1:
        limits = sorted((limit.value - node.value) / node.weights[0] for limit in (low, high))
        return node.weights[0] * clip(node.args[0], limits[0], limits[1]) + node.value
    if node.op in ("is_category", "is_blank") and low.value <= 0 and high.value >= 1:
        return node
    return Expression("clip", (node, low, high))


def rebuild(node: Expression, args: Sequence[Expression]) -> Expression:
    """The same operation on other arguments, simplified afresh."""
    if tuple(args) == node.args:
        return node
    if node.op == "sum":
        return weighted_sum(node.weights, args, node.value)
    if node.op == "named":
        return named(node.name, args[0])
    if node.op == "clip":
        return clip(*args)
    if node.op in FUNCTIONS:
        return apply(node.op, args[0])
    if node.op in ("maximum", "minimum"):
        return _extreme(node.op, *args)
    return {"multiply": _multiply, "divide": _divide, "power": _power}[node.op](*args)


def _coerce(operand: Operand) -> Expression:
    return operand if isinstance(operand, Expression) else constant(operand)


def _split_scale(node: Expression) -> tuple[float, Expression]:
    """Write `w*x + c` as a positive scale times `±x + c/|w|`."""
    if node.op != "sum" or len(node.args) > 1:
        return 1.0, node
    scale = abs(node.weights[0])
    return scale, weighted_sum((node.weights[0] / scale,), node.args, node.value / scale)


def _split_factor(node: Expression) -> tuple[float, Expression]:
    """As `_split_scale`, but a bare minus sign goes to the scale too."""
    if node.op == "sum" and len(node.args) == 1 and node.value == 0:
        return node.weights[0], node.args[0]
    return _split_scale(node)


def _multiply(a: Expression, b: Expression) -> Expression:
    if a.op == "constant":
        return weighted_sum((a.value,), (b,))
    if b.op == "constant":
        return weighted_sum((b.value,), (a,))
    (scale_a, a), (scale_b, b) = _split_factor(a), _split_factor(b)
    product = _power(a, constant(2)) if a is b else Expression("multiply", (a, b))
    return weighted_sum((scale_a * scale_b,), (product,))


def _divide(a: Expression, b: Expression) -> Expression:
    if b.op == "constant":
        if b.value == 0:
            raise InputError("An equation cannot divide by the constant zero.")
        return constant(a.value / b.value) if a.op == "constant" else a * (1 / b.value)
    scale_b, b = _split_factor(b)
    if a.op == "constant":
        return Expression("divide", (constant(1), b)) * (a.value / scale_b)
    scale_a, a = _split_factor(a)
    return Expression("divide", (a, b)) * (scale_a / scale_b)


def _power(base: Expression, exponent: Expression) -> Expression:
    if exponent.op != "constant":
        return Expression("power", (base, exponent))
    if base.op == "constant" or exponent.value == 0:
        with np.errstate(all="ignore"):
            return constant(np.power(base.value, exponent.value))
    if exponent.value == 1:
        return base
    scale, core = _split_scale(base)
    return Expression("power", (core, exponent)) * scale**exponent.value


def _extreme(op: str, a: Expression, b: Expression) -> Expression:
    pick = max if op == "maximum" else min
    if b.op == "constant":
        a, b = b, a
    if b.op == "constant":
        return constant(pick(a.value, b.value))
    if a is b:
        return a
    if a.op != "constant":
        return Expression(op, (a, b))
    scale, core = _split_scale(b)
    return Expression(op, (constant(a.value / scale), core)) * scale
