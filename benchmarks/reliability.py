"""FORM beside OpenTURNS on the same 10,000 cases; then scale, simulation and calibration."""

import argparse
import time
import tracemalloc

import common
import numpy as np
import openturns as ot

from capacitylab.reliability import (
    Gumbel,
    Lognormal,
    Normal,
    form,
    importance_sampling,
    monte_carlo,
    resistance_factor,
)


def margin(resistance, dead, live):
    return resistance - dead - live


def draw_cases(count):
    """Rows of mean resistance, its COV, mean dead load and mean live load."""
    return np.random.default_rng(0).uniform([2, 0.05, 0.2, 0.2], [4, 0.3, 0.8, 0.8], (count, 4))


def variables(cases):
    mean, cov, dead, live = cases.T
    return {
        "resistance": Lognormal(mean, mean * cov),
        "dead": Normal(dead, 0.1 * dead),
        "live": Gumbel(live, 0.25 * live),
    }


def openturns_betas(cases, optimiser=ot.AbdoRackwitz):
    function = ot.SymbolicFunction(["r", "d", "q"], ["r - d - q"])
    betas = []
    for mean, cov, dead, live in cases:
        joint = ot.JointDistribution(
            [
                ot.LogNormalMuSigma(mean, mean * cov, 0).getDistribution(),
                ot.Normal(dead, 0.1 * dead),
                ot.GumbelMuSigma(live, 0.25 * live).getDistribution(),
            ]
        )
        output = ot.CompositeRandomVector(function, ot.RandomVector(joint))
        solver = optimiser()
        solver.setStartingPoint(joint.getMean())
        analysis = ot.FORM(solver, ot.ThresholdEvent(output, ot.Less(), 0.0))
        try:
            analysis.run()
            betas.append(analysis.getResult().getHasoferReliabilityIndex())
        except (RuntimeError, TypeError):
            betas.append(np.nan)
    return np.array(betas)


def timed(call):
    start = time.process_time()
    return call(), time.process_time() - start


def peak_megabytes(call):
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=10_000)
    cases = draw_cases(parser.parse_args().cases)
    ours, seconds = timed(lambda: form(margin, variables(cases)).beta)
    theirs, peer_seconds = timed(lambda: openturns_betas(cases))
    # Abdo-Rackwitz now and then stops short of the design point, so those cases get a second try.
    disputed = ~(np.abs(ours - theirs) <= 0.001)
    rechecked = theirs.copy()
    rechecked[disputed] = openturns_betas(cases[disputed], ot.Cobyla)
    common.print_table(
        f"FORM on {len(cases):,} cases (targets: 100 times faster, beta within 0.001)",
        [
            {
                "capacitylab, CPU s": seconds,
                "OpenTURNS, CPU s": peer_seconds,
                "times faster": peer_seconds / seconds,
                "largest beta difference": np.nanmax(np.abs(ours - theirs)),
                "cases over 0.001": int(disputed.sum()),
                "largest after Cobyla on those": np.nanmax(np.abs(ours - rechecked)),
                "unsolved, ours": int(np.isnan(ours).sum()),
                "unsolved, OpenTURNS": int(np.isnan(theirs).sum()),
            }
        ],
    )
    million, one = variables(draw_cases(1_000_000)), variables(np.array([2.5, 0.15, 0.5, 0.5]))
    covs = np.linspace(0.1, 0.5, 500)
    jobs = {
        "FORM, 1,000,000 cases": lambda: form(margin, million),
        "Monte Carlo, 1,000,000 samples": lambda: monte_carlo(margin, one, 1_000_000),
        "Monte Carlo, 20,000,000 samples": lambda: monte_carlo(margin, one, 20_000_000),
        "Importance sampling, 10,000 samples": lambda: importance_sampling(margin, one),
        "Resistance factor, 500 bootstrap draws": lambda: resistance_factor(1.0, covs, 3.5),
    }
    common.print_table(
        "Scale",
        [
            {"job": name, "CPU s": timed(job)[1], "peak MB": peak_megabytes(job)}
            for name, job in jobs.items()
        ],
    )


if __name__ == "__main__":
    main()
