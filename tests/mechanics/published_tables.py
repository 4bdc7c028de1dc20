"""The tables of laboratory tests as inputs of the methods, each with its capacities in N."""

from pathlib import Path

import numpy as np
import pandas as pd

SOURCES = Path(__file__).resolve().parents[2] / "data" / "sources"


def _arrays(values, kilonewtons):
    arrays = {key: np.asarray(value, dtype=float) for key, value in values.items()}
    return arrays, 1000 * kilonewtons.to_numpy()


def gfrp_eccentric():
    """The table has no bar data, so typical bars are assumed."""
    rows = pd.read_csv(SOURCES / "gfrp_eccentric" / "gfrp_eccentric.csv")
    h = rows.h_mm
    values = {"b": rows.b_mm, "h": h, "L": 0.3 * h * rows.slenderness, "e": h * rows.e_over_h}
    return _arrays(values | {"fc": rows.fc_MPa, "rho": 0.02, "Ef": 50_000}, rows.P_test_kN)


def cfst_eccentric():
    rows = pd.read_csv(SOURCES / "cfst_eccentric" / "cfst_eccentric.csv")
    values = {"b": rows.B_mm, "h": rows.H_mm, "t": rows.t_mm, "L": rows.L_mm, "e": rows.e_mm}
    return _arrays(values | {"fy": rows.fy_MPa, "fc": rows.fc_MPa}, rows.Nu_kN)


def frp_columns(folder):
    rows = pd.read_csv(folder / "benchmarks" / "frp_columns.csv")
    circular = rows.Circular == "Yes"
    h = np.where(circular, np.sqrt(4 * rows.Ag / np.pi), rows.H / (0.3 * rows.LamdaC))
    values = {"b": rows.Ag / h, "h": h, "Ag": rows.Ag, "L": rows.H, "e": rows.EoverD / 100 * h}
    values |= {"fc": rows.fcp, "rho": rows.RhoEf / 100, "Ef": 1000 * rows.EfrpL, "ffu": rows.ffuL}
    return _arrays(values | {"circular": circular}, rows.y)


def frcm_shear(folder):
    rows = pd.read_csv(folder / "benchmarks" / "frcm_shear.csv")
    values = {key: rows[key] for key in ("b", "d", "fc", "fsx", "fsy", "ffu", "hfe")}
    values |= {"rho_sx": rows.rohsx / 100, "rho_sy": rows.rohsy / 100, "rho_f": rows.rosf / 1000}
    return _arrays(values | {"a_over_d": rows["a/d"], "Ef": 1000 * rows.Ef}, rows.y)
