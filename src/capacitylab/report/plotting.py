"""One style for every figure. Series differ in marker, dash or lightness as well as in colour.

Layouts are fixed in inches: Matplotlib's automatic ones would draw each figure several times.
"""

import math
import textwrap
import warnings
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator

from capacitylab.report.wording import number
from capacitylab.tables.text import tidy

# From Okabe and Ito's palette.
BLUE, ORANGE, GREEN, PINK, AMBER, SKY = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#E69F00",
    "#56B4E9",
)
INK, GREY, PALE = "#1c2430", "#6b7480", "#e3e8ee"
WIDTH = 9.0
MOST_POINTS = 2_000
_COLOURS = (BLUE, ORANGE, GREEN, PINK, AMBER, SKY, INK, GREY)
_DASHES = ("-", "--", ":", "-.")
_CJK_FONTS = ("Noto Sans CJK SC", "Microsoft YaHei", "PingFang SC", "Arial Unicode MS")


@cache
def _style() -> dict[Any, Any]:
    installed = {font.name for font in fontManager.ttflist}
    return {
        "font.family": ["sans-serif", *(name for name in _CJK_FONTS if name in installed)],
        "font.sans-serif": ["DejaVu Sans"],
        "font.size": 8.5,
        # Users' text may hold dollar signs.
        "text.parse_math": False,
        "text.usetex": False,
        "text.hinting": "no_hinting",
        "text.color": INK,
        "axes.edgecolor": GREY,
        "axes.labelcolor": INK,
        "axes.linewidth": 0.7,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.titlesize": 9,
        "axes.titleweight": "bold",
        "axes.titley": 1.0,
        "axes.axisbelow": True,
        "xtick.labelsize": 8,
        "ytick.labelsize": 8,
        "xtick.color": GREY,
        "ytick.color": GREY,
        "xtick.labelcolor": INK,
        "ytick.labelcolor": INK,
        "legend.frameon": False,
        "legend.fontsize": 8,
        "lines.linewidth": 1.5,
        "lines.markersize": 4.5,
        "svg.fonttype": "none",
        "svg.hashsalt": "capacitylab",
    }


def save(draw: Callable[[], Figure], *paths: Path) -> Figure:
    """Draw a figure in the house style, and write it to each .png or .svg path."""
    with matplotlib.rc_context(_style()), warnings.catch_warnings():
        # The SVG keeps such text as text, which a browser can show.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = draw()
        for path in paths:
            path.parent.mkdir(parents=True, exist_ok=True)
            if path.suffix.lower() == ".svg":
                figure.savefig(path, metadata={"Date": None, "Creator": None})
            else:
                figure.savefig(path, dpi=150, pil_kwargs={"compress_level": 2})
    return figure


def panels(
    count: int,
    columns: int,
    height: float = 1.35,
    *,
    width: float = WIDTH,
    left: float = 0.72,
    right: float = 0.15,
    top: float = 0.15,
    bottom: float = 0.6,
    gap: float = 0.72,
    footer: float = 0.0,
) -> tuple[Figure, list[Axes]]:
    """A grid of axes, each `height` inches high. `top` and `bottom` pad every row."""
    rows, pitch = math.ceil(count / columns), top + height + bottom
    total = rows * pitch + footer
    each = (width - left - right - gap * (columns - 1)) / columns
    figure, made = Figure((width, total)), []
    for index in range(count):
        row, column = divmod(index, columns)
        x, y = left + column * (each + gap), total - row * pitch - top - height
        axes = figure.add_axes((x / width, y / total, each / width, height / total))
        axes.xaxis.set_label_coords(0.5, -0.26 / height)
        axes.yaxis.set_label_coords(-0.5 / each, 0.5)
        for axis, inches in ((axes.xaxis, each * 0.8), (axes.yaxis, height)):
            ticks = int(np.clip(inches * 2.8, 4, 7))
            axis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 2.5, 5, 10]))
            axis.set_major_formatter(FuncFormatter(_tick))
        made.append(axes)
    return figure, made


def columns_for(count: int) -> int:
    """Three or four panels a row, whichever needs fewer rows; three on a tie."""
    return 3 if math.ceil(count / 3) == math.ceil(count / 4) else 4


def _tick(value: float, _: Any = None) -> str:
    if abs(value) >= 1e5:
        return f"{value / 1e6:g}M" if abs(value) >= 1e6 else f"{value / 1e3:g}k"
    return number(round(float(value), 12), 5, trim=True).replace(",", "").replace("-", "−")


def log_ticks(axis: Axis, low: float, high: float) -> None:
    """Plain numbers on an axis that has a log scale."""
    decades = math.log10(high / low)
    steps = (1,) if decades > 3.2 else (1, 3) if decades > 1.6 else (1, 2, 5)
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    ticks = [tick for p in powers for step in steps if low <= (tick := step * 10.0**p) <= high]
    axis.set_major_locator(FixedLocator(ticks, 6) if len(ticks) > 2 else MaxNLocator(4))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(_tick))


def series(index: int) -> dict[str, Any]:
    return {
        "color": _COLOURS[index % len(_COLOURS)],
        "marker": "os^DvPX*"[index % 8],
        "linestyle": _DASHES[index % len(_DASHES)],
    }


def dots(axes: Axes, x: Any, y: Any, colour: str = BLUE) -> None:
    size, alpha = (4.0, 0.65) if len(x) <= 400 else (2.2, 0.35)
    axes.plot(x, y, "o", color=colour, markersize=size, alpha=alpha, markeredgewidth=0)


def wrapped(text: str, width: int = 28) -> str:
    """On two lines at most. A long text loses its middle, as its end may be a unit."""
    text = tidy(text)
    if len(lines := textwrap.wrap(text, width)) > 2:
        lines = [text[: width - 1] + "…", text[1 - width :]]
    return "\n".join(lines)


def clipped(text: str, length: int) -> str:
    """Long names often differ only at their ends, so the middle goes."""
    text, tail = tidy(text), length // 3
    return text if len(text) <= length else f"{text[: length - tail - 1]}…{text[-tail:]}"


def name_rows(axes: Axes, names: Sequence[str], length: int = 42) -> None:
    """One named row for each position from 0, from the top down."""
    axes.set_yticks(range(len(names)), [clipped(name, length) for name in names])
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)


def name_columns(axes: Axes, names: Sequence[str]) -> None:
    """Categories along the foot of a small panel."""
    length = max(4, 30 // max(len(names), 1))
    shown = [clipped(name, length) for name in names]
    axes.set_xticks(range(len(names)), shown, fontsize=7 if len(names) < 5 else 5.5)
    axes.set_xlim(-0.6, len(names) - 0.4)


def margin_for(names: Sequence[str], length: int = 42) -> float:
    """Inches that `name_rows` needs."""
    return 0.35 + 0.068 * min(length, max(map(len, names)))


def legend_below(figure: Figure, axes: Axes, columns: int = 5) -> None:
    figure.legend(*axes.get_legend_handles_labels(), loc="lower center", ncols=columns)
