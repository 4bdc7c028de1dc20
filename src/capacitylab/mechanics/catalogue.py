"""Every design formula and solver by name. Numba is loaded only when a solver is evaluated."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from capacitylab.mechanics import cfst_formulas as cfst
from capacitylab.mechanics import columns, first_order
from capacitylab.mechanics import frcm_formulas as frcm
from capacitylab.mechanics import frp_formulas as frp
from capacitylab.mechanics.arrays import Array
from capacitylab.mechanics.method import Method
from capacitylab.mechanics.quantities import QUANTITIES, Quantity

__all__ = ["FACTORED", "METHODS", "QUANTITIES", "Method", "Quantity"]

Inputs = Mapping[str, Array]
FACTORED = ("aci_318_cfst", "as_5100", "aisc_360")
"""The methods whose result already includes their code's resistance factors."""


def _formula(
    name: str,
    label: str,
    function: Callable[..., Any],
    equation: str,
    validity: str,
    source: str = "",
    **constants: float,
) -> Method:
    """A method whose inputs, defaults and constants are those of the function's signature."""
    defaults = {key: p.default for key, p in inspect.signature(function).parameters.items()}
    required = tuple(key for key, value in defaults.items() if value is inspect.Parameter.empty)
    numbers = {key: value for key, value in defaults.items() if isinstance(value, float)}
    return Method(
        name=name,
        label=label,
        source=source or label,
        kind="formula",
        inputs=required,
        validity=validity,
        equation=equation,
        function=function,
        optional={key: value for key, value in numbers.items() if key in QUANTITIES},
        constants={key: value for key, value in numbers.items() if key not in QUANTITIES}
        | constants,
    )


def _call_without(function: Callable[..., Any], unused: tuple[str, ...], **values: Any) -> Any:
    return function(**{key: value for key, value in values.items() if key not in unused})


def _limited(method: Method, in_range: Callable[[Inputs], Any], **needs: float) -> Method:
    """Add a range of validity. `needs` are optional inputs that only the range depends on."""
    function = partial(_call_without, method.function, tuple(needs))
    return replace(
        method, in_range=in_range, function=function, optional={**method.optional, **needs}
    )


_CONCENTRIC = "Short, concentric columns: eccentricity and slenderness are ignored."
_NET = "fc Ag (1 - rho)"
_CSA = "max(0.67, 0.85 - 0.0015 fc)"


def _strain(name: str, label: str, alpha: float, strain: float, source: str = "") -> Method:
    equation = f"{alpha} {_NET} + {strain} Ef rho Ag"
    function = frp.bars_at_strain
    return _formula(
        name, label, function, equation, _CONCENTRIC, source, alpha=alpha, strain=strain
    )


def _strength(name: str, label: str, share: float, source: str = "") -> Method:
    equation = f"0.85 {_NET} + {share} ffu rho Ag"
    return _formula(name, label, frp.bars_at_strength, equation, _CONCENTRIC, source, share=share)


_FRP = [
    _formula(
        "aci_440",
        "ACI 440.1R-15",
        frp.concrete_only,
        f"0.85 {_NET}",
        _CONCENTRIC,
        "ACI 440.1R-15; CSA S806-02",
    ),
    _formula("csa_s806_12", "CSA S806-12", frp.csa_s806_12, f"{_CSA} {_NET}", _CONCENTRIC),
    _strain("as_3600", "AS 3600", 0.85, 0.0025, "AS 3600; Samani and Attard 2012"),
    _strength("tobbi_2012", "Tobbi 2012", 0.35, "Tobbi et al. 2012; Afifi et al. 2014b"),
    _strength("afifi_2014a", "Afifi 2014a", 0.25, "Afifi et al. 2014a"),
    _strain("tobbi_2014", "Tobbi 2014", 0.85, 0.003, "Tobbi et al. 2014"),
    _strain("xue_2018", "Xue 2018", 0.85, 0.002, "Xue et al. 2018; Mohamed et al. 2014a"),
    _strain("maranan_2016", "Maranan 2016", 0.9, 0.002, "Maranan et al. 2016; Mohamed 2014b"),
    _strength("khan_2016", "Khan 2016", 0.61, "Khan et al. 2016"),
    _formula(
        "hadhood_2017",
        "Hadhood 2017",
        frp.hadhood_2017,
        f"{_CSA} {_NET} + 0.0035 Ef rho Ag",
        _CONCENTRIC,
        "Hadhood et al. 2017, as given by Haji et al. 2025",
    ),
    _strain("sendjasni_1", "Sendjasni I", 0.85, 0.0037, "Sendjasni et al. 2024"),
    _formula(
        "sendjasni_2",
        "Sendjasni II",
        frp.sendjasni_2,
        f"0.85 {_NET} + 0.0037 Ef rho Ag - 502200 (e/h) n_bars",
        "Columns for which the result is positive. Slenderness is ignored.",
        "Sendjasni et al. 2024",
    ),
]


def _within(values: Inputs, wall: Any, fy: tuple[float, float], fc: tuple[float, float]) -> Any:
    return (
        (np.maximum(values["b"], values["h"]) / values["t"] <= wall)
        & (np.clip(values["fy"], *fy) == values["fy"])
        & (np.clip(values["fc"], *fc) == values["fc"])
    )


def _aci_range(v: Inputs) -> Any:
    return _within(v, np.sqrt(3 * v["Es"] / v["fy"]), (0, np.inf), (17.2, np.inf))


def _as_range(v: Inputs) -> Any:
    return _within(v, 35 * np.sqrt(250 / v["fy"]), (230, 400), (25, 65))


def _aisc_range(v: Inputs, limit: float = 2.26) -> Any:
    return _within(v, limit * np.sqrt(v["Es"] / v["fy"]), (0, 525), (21, 70))


def _eurocode_range(v: Inputs) -> Any:
    return _within(v, 52 * np.sqrt(235 / v["fy"]), (235, 460), (20, 60))


_CFST = [
    _limited(
        _formula(
            "aci_318_cfst",
            "ACI 318",
            cfst.aci_318_cfst,
            "0.85 (fy As + 0.85 fc Ac)",
            "max(b, h)/t <= sqrt(3 Es/fy), fc >= 17.2. Eccentricity is ignored.",
            "ACI 318, as applied by Luat et al. 2020",
        ),
        _aci_range,
        Es=cfst.STEEL_MODULUS,
    ),
    _limited(
        _formula(
            "as_5100",
            "AS 5100.6",
            cfst.squash_load,
            "0.9 fy As + 0.6 fc Ac",
            "max(b, h)/t <= 35 sqrt(250/fy), fy 230-400, fc 25-65. Eccentricity is ignored.",
            "AS 5100.6, as applied by Luat et al. 2020",
            steel=0.9,
            concrete=0.6,
        ),
        _as_range,
    ),
    _limited(
        _formula(
            "aisc_360",
            "AISC 360 (axial)",
            cfst.aisc_360,
            "0.75 N0 0.658^(N0/Ncr), or 0.75 x 0.877 Ncr if N0 > 2.25 Ncr; N0 = fy As + 0.85 fc Ac",
            "max(b, h)/t <= 2.26 sqrt(Es/fy), fy <= 525, fc 21-70. Eccentricity is ignored.",
            "AISC 360-16 I2, as applied by Luat et al. 2020",
        ),
        _aisc_range,
    ),
    _limited(
        _formula(
            "eurocode_4",
            "Eurocode 4",
            cfst.squash_load,
            "fy As + 0.85 fc Ac",
            "max(b, h)/t <= 52 sqrt(235/fy), fy 235-460, fc 20-60. Eccentricity is ignored.",
            "EN 1994-1-1, as applied by Luat et al. 2020",
        ),
        _eurocode_range,
    ),
    _limited(
        _formula(
            "aisc_360_interaction",
            "AISC 360 (axial-moment interaction)",
            cfst.aisc_360_interaction,
            "P/Pn + 8/9 B1 P e/Mn = 1, or P/(2 Pn) + B1 P e/Mn = 1 if P < 0.2 Pn",
            "max(b, h)/t <= 5 sqrt(Es/fy), fy <= 525, fc 21-70.",
            "AISC 360-16 H1, I2, I3 and Appendix 8, without resistance factors",
        ),
        partial(_aisc_range, limit=5.0),
    ),
]

_BEAM = "(0.17 sqrt(fc) + rho_sy fsy) b d"
_UPRIGHT = "Fibres at 90 degrees to the axis."
_SLENDER = f"a/d > 2.5, checked if a_over_d is given. {_UPRIGHT}"


def _beam(number: int, authors: str, equation: str, validity: str = _UPRIGHT) -> Method:
    name = f"frcm_model_{number}"
    source = f"{authors}; model {number} of Wakjira et al. 2022"
    label = f"Model {number} ({authors})"
    return _formula(name, label, getattr(frcm, name), equation, validity, source)


def _slender_beam(v: Inputs) -> Any:
    return ~(v["a_over_d"] <= 2.5)


_FRCM = [
    _beam(1, "Triantafillou and Papanicolaou", f"{_BEAM} + 0.5 rho_f ffu b hfe"),
    _beam(2, "Escrig", f"{_BEAM} + rho_f b hfe ffu k1 (fc^(2/3) / (rho_f Ef/1000))^k2"),
    _beam(3, "Ombres", f"{_BEAM} + 0.5 rho_f b d f_fdd (1 - le / (3 min(0.9 d, hfe)))"),
    _beam(4, "ACI 549.4R", f"{_BEAM} + rho_f b d E_frcm min(eps_frcm, 0.004)"),
    *(
        _limited(method, _slender_beam, a_over_d=np.nan)
        for method in (
            _beam(
                5,
                "Wakjira and Ebead, iterative",
                "b d (beta sqrt(fc) + (Rs rho_sy fsy + rho_f ffe) cot(theta))",
                _SLENDER,
            ),
            _beam(
                6,
                "Wakjira and Ebead",
                "b d (0.855 fc^0.38 rho_sx^0.25 + 1.286 (rho_sy fsy)^0.84"
                " + 3.608 (rho_f Ef/1000)^0.97)",
                _SLENDER,
            ),
        )
    ),
]


def _capacity_of(analyse: Callable[..., columns.Analysis], **values: Any) -> Array:
    return analyse(**values).capacity


def _solver(name: str, label: str, analyse: Callable[..., Any], source: str) -> Method:
    equation = "The peak load of a second-order analysis with fibre sections"
    validity = "Pin-ended columns bent in one plane, under short-term load."
    method = _formula(name, label, analyse, equation, validity, source)
    return replace(method, kind="solver", function=partial(_capacity_of, analyse), constants={})


def _first_order(name: str, function: Callable[..., Any], code: str) -> Method:
    equation = "Strain compatibility with a stress block at M = P e, at most 0.8 P0"
    validity = "Short columns: slenderness is ignored."
    return _formula(name, f"{code} (first-order section)", function, equation, validity, code)


_FIBRES = "After Khorramian et al. 2022, with the concrete of Popovics 1973"
_SECTIONS = [
    _solver("frp_column_solver", "Second-order analysis (FRP bars)", columns.frp_column, _FIBRES),
    _solver(
        "steel_column_solver", "Second-order analysis (steel bars)", columns.steel_column, _FIBRES
    ),
    _solver(
        "cfst_solver",
        "Second-order analysis (filled tube)",
        columns.filled_tube,
        "Concrete of Popovics 1973; Winter's effective width for the walls",
    ),
    _first_order("frp_first_order", first_order.frp_first_order, "ACI 440"),
    _first_order("steel_first_order", first_order.steel_first_order, "ACI 318"),
]

METHODS: dict[str, Method] = {method.name: method for method in _SECTIONS + _FRP + _CFST + _FRCM}
