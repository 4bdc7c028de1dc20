"""An equation as a stand-alone Python module."""

import keyword
import re
import unicodedata
from typing import ClassVar

from capacitylab.equations._equation import Equation
from capacitylab.equations._evaluation import spellings
from capacitylab.equations._layout import ARITHMETIC, Notation, calls, lay_out, one_line, unique
from capacitylab.equations._nodes import INPUT_OPERATIONS, Expression
from capacitylab.equations._text import describe

_RESERVED = (*keyword.kwlist, "math", "max", "min", "abs", "float", "predict", "ValueError")


def _identifier(name: str) -> str:
    # Python reads identifiers in NFKC, so two names must not differ only before it.
    name = unicodedata.normalize("NFKC", name).replace("'", "")
    name = "".join(c if ("_" + c).isidentifier() else "_" for c in name)
    name = re.sub("_+", "_", unicodedata.normalize("NFKC", name)).strip("_")
    return name if name.isidentifier() else f"x_{name}".rstrip("_")


def python_names(equation: Equation) -> dict[str, str]:
    """The argument of the exported `predict` that stands for each input."""
    taken = set(_RESERVED)
    return {s.name: unique(_identifier(s.name), taken) for s in equation.inputs()}


def _blank(name: str) -> str:
    return f'{name} in (None, "") or {name} != {name}'


class _Python(Notation):
    longest_step = 3000
    templates: ClassVar = {
        **ARITHMETIC,
        **calls(**{op: f"math.{op}({{}})" for op in ("log", "exp", "sqrt", "sin", "cos", "tanh")}),
        **calls(
            atan="math.atan({})",
            cbrt="math.copysign(abs({0}) ** (1 / 3), {0})",
            abs="abs({})",
            power="math.pow({}, {})",
            maximum="max({}, {})",
            minimum="min({}, {})",
            clip="min(max({}, {}), {})",
        ),
    }

    def read(self, node: Expression) -> str:
        name = self.inputs[node.name]
        return {
            "variable": name,
            "is_category": f"float({name} in {spellings(node.label)!r})",
            "is_blank": f"float({_blank(name)})",
            "if_blank": f"({self.number(node.value)} if {_blank(name)} else {name})",
        }[node.op]

    def declare(self, name: str) -> str:
        return super().declare(_identifier(name))


def render_python(equation: Equation) -> str:
    names = python_names(equation)
    steps, result = lay_out(equation.expression, _Python(names, _RESERVED))
    required = equation.names_read_by("variable")
    needed = required | equation.names_read_by("is_category") - equation.names_read_by("is_blank")
    used = equation.names_read_by(*INPUT_OPERATIONS)

    # User text goes only into comments and repr() literals, where it cannot become code.
    unit = f", in {equation.unit}" if equation.unit else ""
    comments = [f"Predicts {equation.target}{unit}.", *equation.notes, "", "Valid for:"]
    for symbol in equation.inputs():
        original = "" if names[symbol.name] == symbol.name else f" ({symbol.name})"
        unused = "" if symbol.name in used else "; not in the equation"
        comments.append(f"- {names[symbol.name]}{original}: {describe(symbol)}{unused}")
    # The first two lines are fixed because Python looks for an encoding declaration there.
    lines = ['"""An explicit equation exported by capacitylab."""', "", "import math", ""]
    lines += [f"# {one_line(comment)}".rstrip() for comment in comments]

    lines += ["", "", "def predict("]
    # Arguments keep the order of the symbols, so a default is possible only after the last need.
    last_needed = max((i for i, name in enumerate(names) if name in needed), default=-1)
    optional = ["=None" if i > last_needed else "" for i in range(len(names))]
    lines += [f"    {a}{default}," for a, default in zip(names.values(), optional, strict=True)]
    lines.append("):")
    for name in (names[name] for name in names if name in required):
        lines += [f"    if {_blank(name)}:", f'        raise ValueError("{name} needs a number")']
    for step in steps:
        lines += _statement(f"{step.name} =", step.terms)
    return "\n".join(lines + _statement("return", result)) + "\n"


def _statement(start: str, terms: list[str]) -> list[str]:
    if len(line := f"    {start} {' '.join(terms)}") <= 100 or len(terms) == 1:
        return [line]
    return [f"    {start} (", *(f"        {term}" for term in terms), "    )"]
