"""Numbers, names and units as a reader sees them."""

import math
from typing import Any

_POWERS = str.maketrans({"2": "²", "3": "³", "4": "⁴", "*": "·", "^": None})


def number(value: Any, digits: int = 3, trim: bool = False) -> str:
    """At least `digits` significant digits. `trim` drops trailing zeros; a blank is a dash."""
    if isinstance(value, str):
        return value
    if value is None or not math.isfinite(value):
        return "–"
    if isinstance(value, int) or value == 0:
        return f"{int(value):,}"
    if not 1e-4 <= abs(value) < 1e12:
        return f"{value:.{digits - 1}e}"
    exponent = int(f"{value:.{digits - 1}e}".partition("e")[2])
    text = f"{value:,.{max(0, digits - 1 - exponent)}f}"
    return text.rstrip("0").rstrip(".") if trim and "." in text else text


def percent(share: float) -> str:
    return f"{100 * share:.0f}\N{NO-BREAK SPACE}%"


def unit_text(unit: str | None) -> str:
    return (unit or "").translate(_POWERS)


def with_unit(label: str, unit: str | None) -> str:
    """A heading such as "Width (mm)". A label that already ends in its unit is left alone."""
    if not unit or label.rstrip(")]").endswith(tuple(mark + unit for mark in "([_ ")):
        return label
    return f"{label} ({unit_text(unit)})"
