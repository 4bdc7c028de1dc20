"""Expressions: immutable formulas that simplify as they are built.

Constants fold and nested affine maps collapse, so a model fitted on scaled inputs comes out with
its coefficients and knots in the user's units. This module is the interface; it gathers the
constructors, the evaluation and the stored form.
"""

from collections.abc import Mapping
from typing import Any

from capacitylab.equations._evaluation import evaluate
from capacitylab.equations._nodes import (
    FUNCTIONS,
    INPUT_OPERATIONS,
    Expression,
    apply,
    clip,
    constant,
    exp,
    if_blank,
    is_blank,
    is_category,
    log,
    maximum,
    minimum,
    named,
    rebuild,
    sqrt,
    variable,
    walk,
    weighted_sum,
)
from capacitylab.errors import InputError

__all__ = [
    "Expression",
    "apply",
    "clip",
    "constant",
    "evaluate",
    "exp",
    "from_json",
    "if_blank",
    "is_blank",
    "is_category",
    "log",
    "maximum",
    "minimum",
    "named",
    "size",
    "sqrt",
    "substitute",
    "to_json",
    "variable",
    "variables",
    "weighted_sum",
]

FORMAT_VERSION = 1
_ARITY = {
    **dict.fromkeys(("constant", *INPUT_OPERATIONS), 0),
    **dict.fromkeys(("named", *FUNCTIONS), 1),
    **dict.fromkeys(("multiply", "divide", "power", "maximum", "minimum"), 2),
    "clip": 3,
}


def variables(expression: Expression) -> tuple[str, ...]:
    """The inputs that the expression reads, in order of first use."""
    return tuple(dict.fromkeys(n.name for n in walk(expression) if n.op in INPUT_OPERATIONS))


def size(expression: Expression) -> int:
    """Numbers, inputs and operations as written. A named value's definition counts once."""
    written: dict[Expression, int] = {}
    definitions = 0
    for node in walk(expression):
        count = 1 + sum(written[arg] for arg in node.args)
        if node.op == "named":
            definitions += count - 1
            count = 1
        elif node.op == "sum":
            count += len(node.args) - 2 + 2 * (node.value != 0)
            count += 2 * sum(abs(weight) != 1 for weight in node.weights)
        written[node] = count
    return written[expression] + definitions


def substitute(expression: Expression, replacements: Mapping[str, Expression]) -> Expression:
    """Replace inputs by expressions, all at once, and simplify the result."""
    done: dict[Expression, Expression] = {}
    for node in walk(expression):
        new = replacements.get(node.name) if node.op in INPUT_OPERATIONS else None
        if new is None:
            done[node] = rebuild(node, [done[arg] for arg in node.args])
        elif node.op == "variable":
            done[node] = new
        elif new.op == "variable":
            done[node] = Expression(node.op, name=new.name, label=node.label, value=node.value)
        else:
            raise InputError(
                f"'{node.name}' is read by {node.op}, so only another variable can replace it."
            )
    return done[expression]


def to_json(expression: Expression) -> dict[str, Any]:
    """A flat list of nodes. Arguments are positions in the list, and the last node is the root."""
    position: dict[Expression, int] = {}
    nodes: list[dict[str, Any]] = []
    for node in walk(expression):
        position[node] = len(nodes)
        fields = {
            "op": node.op,
            "args": [position[arg] for arg in node.args],
            "weights": list(node.weights),
            "value": node.value,
            "name": node.name,
            "label": node.label,
        }
        nodes.append({key: field for key, field in fields.items() if field})
    return {"format": FORMAT_VERSION, "nodes": nodes}


def from_json(stored: Mapping[str, Any]) -> Expression:
    """The expression that `to_json` stored."""
    if stored.get("format") != FORMAT_VERSION:
        raise InputError(
            f"The expression has format {stored.get('format')!r} and this version reads format "
            f"{FORMAT_VERSION}. Upgrade capacitylab or train the model again."
        )
    nodes: dict[int, Expression] = {}
    try:
        for position, fields in enumerate(stored["nodes"]):
            op = fields["op"]
            args = tuple(nodes[index] for index in fields.get("args", ()))
            weights = tuple(float(weight) for weight in fields.get("weights", ()))
            if len(args) != (max(len(weights), 1) if op == "sum" else _ARITY[op]):
                raise ValueError(f"{op} with {len(args)} arguments")
            name, label = str(fields.get("name", "")), str(fields.get("label", ""))
            value = float(fields.get("value", 0))
            nodes[position] = Expression(op, args, weights, value, name, label)
        return nodes[len(nodes) - 1]
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(
            f"The stored expression is damaged at node {len(nodes)} ({error}). "
            "Train the model again."
        ) from error
