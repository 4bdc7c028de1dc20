"""The rising branch of a section's moment-curvature curve under a fixed load, compiled.

Points are solved at graded strains of the extreme fibre and at every corner of the curve (cracking
and yield), and cubics fill the gaps. Corners that fell between points would make the capacity a
jagged function of the inputs.
"""

import numpy as np

from capacitylab.mechanics._fibres import (
    COMPRESSIVE,
    CONCRETE_CRUSHING,
    DEPTH,
    INTACT,
    TENSILE,
    Section,
    State,
    balance,
    compiled,
    failure,
    respond,
)
from capacitylab.mechanics.arrays import Array

MOMENT, CURVATURE = range(2)
SUBDIVISIONS = 4


@compiled
def corners_of(section: Section) -> Array:
    """The depths and strains at which the stiffness changes abruptly."""
    layers = section.layers
    corners = np.empty((3 * len(layers) + 1, 2))
    corners[0, 0], corners[0, 1] = 1 - section.cover, 0.0
    count = 1
    for i in range(len(layers)):
        for kind in range(3):
            if section.tube if kind == 0 else section.brittle:
                continue
            limit = layers[i, TENSILE] if kind == 1 else layers[i, COMPRESSIVE]
            corners[count, 0] = layers[i, DEPTH]
            corners[count, 1] = 0.0 if kind == 0 else limit
            count += 1
    return corners[:count]


@compiled
def _advance(section: Section, last: State, top: float) -> State:
    guess = last.curvature + (top - last.top) * last.k0 / last.k1
    return balance(section, last.load, 0.0, top, guess)


@compiled
def _append(curve: Array, count: int, start: State, end: State) -> int:
    """Add the points from `start` to `end`, on a cubic of moment against curvature."""
    span, rise = end.curvature - start.curvature, end.moment - start.moment
    if span <= 0 or rise <= 0 or count + SUBDIVISIONS > len(curve):
        return count
    # Slopes within three times the chord keep the cubic monotonic.
    before = min(max((start.k2 - start.k1**2 / start.k0) * span, 0.0), 3 * rise)
    after = min(max((end.k2 - end.k1**2 / end.k0) * span, 0.0), 3 * rise)
    for i in range(SUBDIVISIONS):
        x = (i + 1) / SUBDIVISIONS
        bulge = x * (1 - x) * ((before - rise) * (1 - x) + (rise - after) * x)
        curve[count + i, MOMENT] = start.moment + rise * x + bulge
        curve[count + i, CURVATURE] = start.curvature + span * x
    return count + SUBDIVISIONS


@compiled
def _next_corner(section: Section, corners: Array, start: State, end: State) -> tuple[State, State]:
    """The states just before and after the first corner on the way, or `end` twice."""
    before = after = end
    for i in range(len(corners)):
        depth, strain = corners[i, 0], corners[i, 1]
        gap = start.top - start.curvature * depth - strain
        gap_after = before.top - before.curvature * depth - strain
        if gap * gap_after >= 0:
            continue
        guess = start.curvature + (before.curvature - start.curvature) * gap / (gap - gap_after)
        nudge = 1e-13 if gap > 0 else -1e-13
        corner = balance(section, start.load, depth, strain + nudge, guess)
        if corner.k0 > 0 and start.curvature < corner.curvature < before.curvature:
            s = respond(section, corner.top - 2 * nudge, corner.curvature)
            before = corner
            after = State(s.top, s.curvature, start.load, corner.moment, s.k0, s.k1, s.k2)
    return before, after


@compiled
def trace(
    section: Section, corners: Array, start: State, steps: int, curve: Array, count: int
) -> tuple[int, int]:
    """Write the curve from the straight state `start` into `curve`, from row `count` on.

    Returns the row after the last one written, and the failure mode that ends the curve.
    """
    curve[count, MOMENT], curve[count, CURVATURE] = start.moment, 0.0
    count += 1
    last, mode = start, INTACT
    for step in range(1, steps + 1):
        x = step / steps
        top = start.top + (section.crushing_strain - start.top) * x * (0.1 + 0.9 * x)
        end = _advance(section, last, top)
        mode = failure(section, end)
        if mode != INTACT:
            end = last
            for _ in range(14):
                middle = (end.top + top) / 2
                trial = _advance(section, end, middle)
                reason = failure(section, trial)
                if reason == INTACT:
                    end = trial
                else:
                    top, mode = middle, reason
        for _ in range(len(corners) + 1):
            before, after = _next_corner(section, corners, last, end)
            count = _append(curve, count, last, before)
            last = after
            if before.curvature == end.curvature:
                break
        if mode != INTACT:
            return count, mode
    return count, CONCRETE_CRUSHING
