"""Fuzzy numbers of every shape, and their alpha-cuts found by searching a fine grid."""

import numpy as np
from hypothesis import strategies as st

LEVELS = [
    [0, 1, 0],
    [0, 1, 1, 0],
    [0, 0.5, 1, 0.5, 0],
    [0, 0.5, 1, 1, 0.5, 0],
    [0, 0.5, 0.5, 1, 1, 0.5, 0.5, 0],
    [0, 0.3, 0.3, 1, 1, 0.8, 0.8, 0],
    [0, 0.2, 0.9, 1, 0],
    [0.4, 1, 1, 0.6],
]
GRID = np.linspace(-1, 21, 44_001)
ALPHAS = (np.arange(2000) + 0.5) / 2000


@st.composite
def cells(draw):
    levels = draw(st.sampled_from(LEVELS))
    points = draw(st.lists(st.integers(0, 20), min_size=len(levels), max_size=len(levels), unique=True))
    return {"points": sorted(points), "levels": levels}


def membership(cell, values=GRID):
    return np.interp(np.round(values, 9), cell["points"], cell["levels"], left=0, right=0)


def cuts(cell, alphas=ALPHAS):
    curve = membership(cell)
    lower = GRID[np.searchsorted(np.maximum.accumulate(curve), alphas)]
    return lower, GRID[::-1][np.searchsorted(np.maximum.accumulate(curve[::-1]), alphas)]


def chances_at_most(cell):
    """Possibility and necessity of being at most each value of the grid."""
    curve = membership(cell)
    beyond = np.append(np.maximum.accumulate(curve[::-1])[::-1][1:], 0)
    return np.maximum.accumulate(curve), 1 - beyond
