"""Every input symbol: its unit, its meaning and the values that are physically possible."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from capacitylab.mechanics.arrays import Values


@dataclass(frozen=True)
class Quantity:
    """An input of the methods. `unit` is "" for a pure number; ratios are fractions."""

    unit: str
    description: str
    low: float = math.ulp(0.0)
    high: float = math.inf


QUANTITIES: dict[str, Quantity] = {
    "b": Quantity("mm", "Width of the section, or of a beam's web; unused if circular"),
    "h": Quantity("mm", "Depth of the section in the plane of bending; the diameter if circular"),
    "t": Quantity("mm", "Wall thickness of the tube"),
    "L": Quantity("mm", "Length between the pins", 0),
    "e": Quantity("mm", "The larger end eccentricity; its sign is ignored", -math.inf),
    "end_ratio": Quantity("", "M1/M2: -1 is symmetric single curvature, 1 double", -1, 1),
    "fc": Quantity("MPa", "Cylinder strength of the concrete"),
    "fy": Quantity("MPa", "Yield strength of the bars or tube"),
    "Es": Quantity("MPa", "Modulus of the steel"),
    "Ag": Quantity("mm^2", "Gross area of the section"),
    "rho": Quantity("", "Area of the longitudinal bars over the gross area", 0, 0.25),
    "Ef": Quantity("MPa", "Modulus of the FRP bars, or of the FRCM fibres"),
    "ffu": Quantity("MPa", "Tensile strength of the FRP bars, or of the FRCM fibres"),
    "ffc": Quantity("MPa", "Compressive strength of the FRP bars; 0.55 ffu if not given"),
    "n_bars": Quantity("", "Number of longitudinal bars", 1),
    "circular": Quantity("", "1 for a circular section, 0 for a rectangular one", 0, 1),
    "four_sides": Quantity("", "1 for bars on four sides, 0 for two sides", 0, 1),
    "depth_ratio": Quantity("", "Distance between the outer bar layers over h", high=1),
    "tension_depth": Quantity("mm", "Depth of the far bar layer from the compressed face"),
    "compression_depth": Quantity("mm", "Depth of the near bar layer from the compressed face", 0),
    "d": Quantity("mm", "Effective depth of the beam"),
    "a_over_d": Quantity("", "Shear span over effective depth"),
    "rho_sx": Quantity("", "Ratio of the flexural bars", 0, 0.25),
    "fsx": Quantity("MPa", "Yield strength of the flexural bars"),
    "rho_sy": Quantity("", "Ratio of the stirrups", 0, 0.1),
    "fsy": Quantity("MPa", "Yield strength of the stirrups; 0 if there are none", 0),
    "rho_f": Quantity("", "Ratio of the FRCM fibres, both sides together", 0, 0.1),
    "hfe": Quantity("mm", "Effective depth of the FRCM jacket; 0.9 d if not given"),
    "full_wrap": Quantity("", "1 for a full wrap, 0 for a U-wrap or side bonding", 0, 1),
    "E_frcm": Quantity("MPa", "Modulus of the cracked FRCM composite"),
    "eps_frcm": Quantity("", "Ultimate tensile strain of the FRCM composite", high=0.2),
    "wf": Quantity("mm", "Width of the FRCM strips; not given for a continuous jacket"),
    "sf": Quantity("mm", "Spacing of the FRCM strips; not given for a continuous jacket"),
    "Rs": Quantity("", "Share of the stirrups' strength that acts beside the FRCM", 0, 1),
    "ffe": Quantity("MPa", "Effective stress in the FRCM fibres; 0.004 Ef if not given"),
    "aggregate": Quantity("mm", "Largest size of the aggregate", 0),
}


def possible(values: Mapping[str, Values], may_be_blank: tuple[str, ...] = ()) -> NDArray[np.bool_]:
    """Which rows hold a finite, physically possible value of every quantity."""
    result = np.asarray(True)
    for symbol, value in values.items():
        quantity = QUANTITIES[symbol]
        sound = np.isfinite(value) & (value >= quantity.low) & (value <= quantity.high)
        result = result & (sound | np.isnan(value) if symbol in may_be_blank else sound)
    return result
