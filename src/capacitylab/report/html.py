"""The Jinja templates. Everything that goes into them is escaped."""

from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from capacitylab.report.wording import number

_TEMPLATES = Environment(
    loader=PackageLoader("capacitylab.report"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters["number"] = number


def render(template: str, **values: Any) -> str:
    return _TEMPLATES.get_template(template).render(values)
