"""Seeded columns over the whole range that the solvers claim."""

import numpy as np

from capacitylab.mechanics.assumptions import FILLED_TUBE, REINFORCED
from capacitylab.mechanics.columns import filled_tube, frp_column, steel_column

SOLVERS = {
    "frp": (frp_column, REINFORCED),
    "steel": (steel_column, REINFORCED),
    "tube": (filled_tube, FILLED_TUBE),
}


def sample(kind, count, seed=0):
    generator = np.random.default_rng(seed)

    def uniform(low, high):
        return generator.uniform(low, high, count)

    h = uniform(150, 600)
    column = {
        "b": h * uniform(0.6, 1.6),
        "h": h,
        "L": 0.3 * h * uniform(0, 100),
        "e": 2 * h * np.maximum(uniform(-0.1, 1), 0) ** 3,
        "fc": uniform(10, 130),
        "end_ratio": np.clip(uniform(-1.5, 1.3), -1, 1),
    }
    if kind == "tube":
        return column | {"t": h / uniform(15, 120), "fy": uniform(235, 800)}
    column |= {
        "rho": uniform(0.005, 0.08),
        "circular": np.rint(uniform(0, 0.7)),
        "four_sides": np.rint(uniform(0, 1)),
        "n_bars": np.rint(uniform(4, 16)),
        "depth_ratio": uniform(0.5, 0.9),
    }
    if kind == "steel":
        return column | {"fy": uniform(250, 700)}
    return column | {"Ef": uniform(35e3, 150e3), "ffu": uniform(400, 2000)}
