import itertools
import subprocess
import sys

import pint
import pytest

from capacitylab.errors import InputError
from capacitylab.tables.units import (
    COMMON_SIZES,
    convert,
    parse_unit,
    pint_expression,
    split_header,
)


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("Mpa", "MPa"),
        ("[in.]", "in"),
        ("KN", "kN"),
        ("kips", "kip"),
        ("N/mm²", "N/mm2"),
        ("mm^4", "mm4"),
        ("kN·m", "kN*m"),
        ("kNm", "kN*m"),
        ("kip-ft", "kip*ft"),
        ("µε", "με"),
        ("per mille", "‰"),
        *((text, None) for text in ("", "-", "primary", "Mn", "n", "b", "9**9**9", "mm mm")),
    ],
)
def test_spellings(text, unit):
    assert parse_unit(text) == unit


@pytest.mark.parametrize(
    ("header", "stem", "unit"),
    [
        ("V (kN)", "V", "kN"),
        ("P_test_kN", "P_test", "kN"),
        ("fc, MPa", "fc", "MPa"),
        ("fc N/mm2", "fc", "N/mm2"),
        ("Load in kN", "Load", "kN"),
        ("Depth (h) [in.]", "Depth (h)", "in"),
        ("ρ%", "ρ", "%"),
        ("a/d [-]", "a/d", None),
        ("Water (kg in a m^3 mixture)", "Water", "kg/m3"),
        *((name, name, None) for name in ("Depth (h)", "e_over_h", "t_min", "f_m", "D/t", "M/N")),
    ],
)
def test_headers(header, stem, unit):
    assert split_header(header) == (stem, unit)


@pytest.mark.parametrize(
    ("value", "source", "goal", "expected"),
    [
        (4000, "psi", "MPa", 27.57903),
        (1, "kip-ft", "kN m", 1.355818),
        (100, "kg/cm2", "MPa", 9.80665),
        (1000, "lb", "kN", 4.448222),
        (150, "pcf", "kg/m3", 2402.77),
        (212, "°F", "°C", 100),
        (2000, "microstrain", "%", 0.2),
        (2, "%", "-", 0.02),
    ],
)
def test_handbook_conversions(value, source, goal, expected):
    assert convert(value, source, goal) == pytest.approx(expected, rel=1e-6)


def test_the_short_cuts_agree_with_pint():
    registry = pint.UnitRegistry()
    for sizes in COMMON_SIZES.values():
        for source, goal in itertools.permutations(sizes, 2):
            exact = registry.Quantity(1.0, pint_expression(source)).to(pint_expression(goal))
            assert convert(1.0, source, goal) == pytest.approx(exact.magnitude, rel=1e-12)


@pytest.mark.parametrize(
    ("source", "goal"), [("mm", "kN"), ("ton", "kN"), ("deg", "%"), ("smoot", "mm"), ("kN", "MPa")]
)
def test_impossible_conversions(source, goal):
    with pytest.raises(InputError):
        convert(1.0, source, goal)


def test_everyday_use_loads_no_heavy_library():
    script = (
        "import sys\n"
        "from capacitylab.tables import expressions, units\n"
        "units.convert(1.0, 'psi', 'MPa')\n"
        "assert 'pandas' not in sys.modules\n"
        "from capacitylab.tables import audit, matching, proposal, reader, writer\n"
        "assert not {'pint', 'sklearn', 'scipy', 'openpyxl'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
