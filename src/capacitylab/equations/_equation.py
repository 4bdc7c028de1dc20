"""An expression with what a reader needs to use it: names, units, ranges and notes."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from capacitylab.equations import expression as expressions
from capacitylab.equations._nodes import Expression, walk
from capacitylab.errors import InputError

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Symbol:
    """One input: a number valid from `low` to `high`, or one of `categories`."""

    name: str
    unit: str | None = None
    low: float | None = None
    high: float | None = None
    categories: tuple[str, ...] = ()
    example: float | str | None = None
    description: str = ""

    def __post_init__(self) -> None:
        # NumPy scalars and lists would not survive JSON or print as plain numbers.
        object.__setattr__(self, "categories", tuple(map(str, self.categories)))
        for field in ("low", "high", "example"):
            content = getattr(self, field)
            if content is not None and not isinstance(content, str):
                finite = abs(content) < float("inf")
                object.__setattr__(self, field, float(content) if finite else None)

    def to_json(self) -> dict[str, Any]:
        return {**asdict(self), "categories": list(self.categories)}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Symbol":
        return cls(**stored)

    def valid_range(self) -> str:
        """The range or the categories in words."""
        if self.categories:
            return "one of " + ", ".join(f'"{label}"' for label in self.categories)
        if self.low is not None and self.high is not None:
            return f"{self.low:.6g} to {self.high:.6g}"
        if self.low is not None:
            return f"at least {self.low:.6g}"
        return "range not stated" if self.high is None else f"at most {self.high:.6g}"


@dataclass(frozen=True)
class Equation:
    """`target = expression`, in `unit`."""

    expression: Expression
    target: str
    unit: str | None = None
    symbols: tuple[Symbol, ...] = ()
    notes: tuple[str, ...] = ()

    def inputs(self) -> tuple[Symbol, ...]:
        """Every stated symbol, then any variable that has none.

        Symbols that the expression does not read stay: their ranges still limit its validity.
        """
        stated = {symbol.name: symbol for symbol in self.symbols}
        for name in expressions.variables(self.expression):
            stated.setdefault(name, Symbol(name))
        return tuple(stated.values())

    def names_read_by(self, *operations: str) -> set[str]:
        """The inputs read by these operations. Those read by "variable" may not be blank."""
        return {node.name for node in walk(self.expression) if node.op in operations}

    def to_json(self) -> dict[str, Any]:
        return {
            "format": FORMAT_VERSION,
            "expression": expressions.to_json(self.expression),
            "target": self.target,
            "unit": self.unit,
            "symbols": [symbol.to_json() for symbol in self.symbols],
            "notes": list(self.notes),
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Equation":
        if stored.get("format") != FORMAT_VERSION:
            raise InputError(
                f"The equation has format {stored.get('format')!r} and this version reads format "
                f"{FORMAT_VERSION}. Upgrade capacitylab or train the model again."
            )
        return cls(
            expressions.from_json(stored["expression"]),
            stored["target"],
            stored["unit"],
            tuple(map(Symbol.from_json, stored["symbols"])),
            tuple(stored["notes"]),
        )
