"""Made-up shear tests with a known law, for planting faults in."""

import numpy as np
import pandas as pd

INPUTS = ["b_mm", "d_mm", "fc_MPa", "rho", "a_mm"]
TARGET = "V_kN"


def beams(seed=0, studies=12, each=8):
    """Each study has one section and concrete, and varies the reinforcement and the span."""
    random = np.random.default_rng(seed)
    rows = studies * each
    frame = pd.DataFrame(
        {
            "study": np.repeat([f"Series {i}" for i in range(studies)], each),
            "b_mm": random.uniform(120, 400, studies).round().repeat(each),
            "d_mm": random.uniform(200, 700, studies).round().repeat(each),
            "fc_MPa": random.uniform(20, 80, studies).round(2).repeat(each),
            "rho": random.uniform(0.6, 3, rows).round(2),
            "a_mm": random.uniform(600, 2000, rows).round(),
        },
        index=np.arange(rows) + 2,
    )
    stress = (frame.fc_MPa * frame.rho * frame.d_mm / frame.a_mm) ** (1 / 3) / 2
    frame[TARGET] = (
        stress * frame.b_mm * frame.d_mm / 1e3 * random.lognormal(0, 0.08, rows)
    ).round(2)
    return frame
