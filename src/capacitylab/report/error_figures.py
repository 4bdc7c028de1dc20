"""The field's standard pictures of error: parity bands, stacked classes and Taylor's diagram."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from capacitylab.report import plotting

BAND_STYLES = [{"fc": colour} for colour in ("#d3e8f6", "#7db9e0", plotting.BLUE, "#0a2740")]
DEMERIT_STYLES = [
    {"fc": plotting.BLUE},
    {"fc": "#7db9e0"},
    {"fc": plotting.PALE},
    {"fc": plotting.AMBER, "hatch": "////"},
    {"fc": "#7a2e00", "hatch": "xxxx"},
]


def parity_frame(axes: Axes, low: float, high: float, log: bool, bands: bool) -> None:
    """Equal axes, the diagonal, and bands at 10 and 20 % of the tested capacity."""
    pad = 0.05 * (high - low) or 1.0
    ends = np.array([low / 1.2, high * 1.2] if log else [low - pad, high + pad])
    if log:
        axes.set(xscale="log", yscale="log")
        plotting.log_ticks(axes.xaxis, *ends)
        plotting.log_ticks(axes.yaxis, *ends)
    axes.set(xlim=ends, ylim=ends)
    axes.plot(ends, ends, color=plotting.INK, linewidth=0.8, label="Predicted = test")
    if bands:
        axes.fill_between(ends, 0.9 * ends, 1.1 * ends, color=plotting.PALE, label="± 10 %")
        for factor, label in ((0.8, "± 20 %"), (1.2, None)):
            axes.plot(ends, factor * ends, "--", color=plotting.GREY, linewidth=0.7, label=label)


def shares(counts: pd.DataFrame, styles: Sequence[dict[str, Any]]) -> Figure:
    """One bar for each row, split by the columns."""
    names = list(counts.index)
    figure, (axes,) = plotting.panels(
        1, 1, 0.22 * len(names) + 0.2, left=plotting.margin_for(names), right=0.25, footer=0.25
    )
    parts = 100 * counts.to_numpy() / counts.to_numpy().sum(axis=1, keepdims=True)
    starts = parts.cumsum(axis=1) - parts
    for label, part, start, style in zip(counts, parts.T, starts.T, styles, strict=True):
        axes.barh(range(len(names)), part, 0.75, start, label=label, ec="white", lw=0.4, **style)
    plotting.name_rows(axes, names)
    axes.set(xlim=(0, 100), xlabel="Share of tests (%)")
    plotting.legend_below(figure, axes)
    return figure


def taylor_points(
    test: np.ndarray, contenders: list[tuple[str, np.ndarray]]
) -> list[tuple[str, float, float]]:
    """Name, x and y: the radius is the ratio of SDs, and the angle's cosine the correlation."""
    points = []
    for name, predicted in contenders:
        applies = np.isfinite(predicted)
        own, predicted = test[applies], predicted[applies]
        if len(own) > 2 and np.ptp(own) > 0 and np.ptp(predicted) > 0:
            ratio, angle = predicted.std() / own.std(), np.arccos(np.corrcoef(own, predicted)[0, 1])
            points.append((name, float(ratio * np.cos(angle)), float(ratio * np.sin(angle))))
    return points


def taylor(points: list[tuple[str, float, float]]) -> Figure:
    reach = 1.12 * max(1.1, *(float(np.hypot(x, y)) for _, x, y in points))
    both_sides = any(x < 0 for _, x, _ in points)
    height = 2.5 if both_sides else 3.8
    width = 0.72 + height * (1 + both_sides) + 3.5
    figure, (axes,) = plotting.panels(1, 1, height, width=width, right=3.5, top=0.35)
    turn = np.linspace(0, np.pi, 181)
    for radius, dash in ((reach, "-"), (1.0, ":")):
        arc = turn if both_sides else turn[:91]
        x, y = radius * np.cos(arc), radius * np.sin(arc)
        axes.plot(x, y, dash, color=plotting.GREY, linewidth=0.8, clip_on=False)
    correlations = [-0.9, -0.5, 0, 0.5, 0.9] if both_sides else [0.2, 0.4, 0.6, 0.8, 0.9, 0.95]
    for correlation in (*correlations, 0.99):
        end = reach * np.array([correlation, np.sqrt(1 - correlation**2)])
        axes.plot([0, end[0]], [0, end[1]], color=plotting.PALE, linewidth=0.7, zorder=0)
        axes.text(
            1.055 * end[0], 1.055 * end[1], f"{correlation:g}", ha="center", va="center", size=7.5
        )
    axes.text(0.78 * reach, 0.78 * reach, "Correlation", rotation=-45, ha="center", va="center")
    for distance in (0.25, 0.5, 0.75):
        x, y = 1 + distance * np.cos(turn), distance * np.sin(turn)
        inside = np.hypot(x, y) <= reach
        axes.plot(x[inside], y[inside], "--", color=plotting.GREY, linewidth=0.6)
        axes.text(1 - 0.7 * distance, 0.75 * distance, f"{distance:g}", size=7, ha="right")
    axes.plot(1, 0, "*", color=plotting.INK, markersize=12, clip_on=False, label="Tests")
    for index, (name, *place) in enumerate(points):
        style = plotting.series(index)
        style.update(linestyle="", markersize=6.5, clip_on=False)
        style.update({"mfc": "none", "mew": 1.3} if index else {"zorder": 5})
        # The space keeps Matplotlib from hiding a name that starts with an underscore.
        axes.plot(*place, label=f" {plotting.clipped(name, 42)}", **style)
    title = "SD of predictions / SD of tests"
    axes.set(xlim=(-reach * both_sides, reach), ylim=(0, reach), xlabel=title, ylabel=title)
    if both_sides:
        axes.yaxis.set_visible(False)
        axes.spines["left"].set_visible(False)
    figure.legend(loc="upper right")
    return figure
