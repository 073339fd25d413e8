"""Descent to a local optimum, and iterated descent: kick the tour in one place, mend it, and keep it unless worse."""

from fuzzytour.core.engine.jit import helper, inline, lean_kernel
from fuzzytour.core.engine.search.kernels.chance import Chance, below
from fuzzytour.core.engine.search.kernels.legs import Legs, Neighbours, Nodes, are_twins, cost
from fuzzytour.core.engine.search.kernels.lin_kernighan import improve
from fuzzytour.core.engine.search.kernels.tour import Tour, position, step
from fuzzytour.core.engine.search.kernels.walk import (
    JOURNAL_LENGTH,
    KICKED,
    LOGGED,
    MAX_DEPTH,
    WAITING,
    WORK,
    Walk,
    flip,
    next_awake,
    take_back,
    wake,
)


@lean_kernel
def optimise(
    legs: Legs,
    near: Neighbours,
    tour: Tour,
    walk: Walk,
    chance: Chance,
    sites: Nodes,
    depth: int,
    stride: int,
    work: int,
) -> None:
    """Descend from the nodes that are awake, then kick at each of `sites`, until `work` is done."""
    counters, kicked = walk.counters, 0
    counters[WORK] = 0
    while counters[WORK] < work:
        counters[LOGGED] = 0
        descending = counters[WAITING] > 0
        if not descending and kicked == len(sites):
            break
        gain = 0
        if not descending:
            gain = _double_bridge(legs, near, tour, walk, chance, sites[kicked], stride)
            kicked += 1
        while counters[WAITING]:
            node = next_awake(walk)
            if counters[LOGGED] < JOURNAL_LENGTH - 3 * MAX_DEPTH:
                gain += improve(legs, near, tour, walk, node, depth)
            if descending:
                break
        if gain < 0:
            take_back(tour, walk, 0)
    counters[KICKED] = kicked


@helper
def _double_bridge(legs: Legs, near: Neighbours, tour: Tour, walk: Walk, chance: Chance, site: int, stride: int) -> int:
    """a [a2 … b] [b2 … c] [c2 … d] d2  becomes  a [c2 … d] [b2 … c] [a2 … b] d2, with all four cuts near the site."""
    walk.counters[WORK] += 4 * stride
    a = _cut_near(legs, near, tour, chance, site, 0)
    b = _cut_near(legs, near, tour, chance, site, stride)
    c = _cut_near(legs, near, tour, chance, site, stride)
    d = _cut_near(legs, near, tour, chance, site, stride)
    a, b = _in_order(tour, a, b)
    c, d = _in_order(tour, c, d)
    a, c = _in_order(tour, a, c)
    b, d = _in_order(tour, b, d)
    b, c = _in_order(tour, b, c)
    if a == b or b == c or c == d:
        return 0
    a2, b2, c2, d2 = step(tour, a, 0), step(tour, b, 0), step(tour, c, 0), step(tour, d, 0)
    if d2 == a:
        return 0
    gain = 0
    for node, old, new in ((a, a2, c2), (b, b2, d2), (c, c2, a2), (d, d2, b2)):
        gain += cost(legs, node, old) - cost(legs, node, new)
        wake(walk, node)
        wake(walk, old)
    for outer, first, last in ((a, a2, d), (a, d, c2), (d, c, b2), (c, b, a2)):
        flip(tour, walk, outer, first, last)
    return gain


@inline
def _cut_near(legs: Legs, near: Neighbours, tour: Tour, chance: Chance, node: int, steps: int) -> int:
    """The node at the end of a random walk, whose edge to its successor may be cut."""
    for _ in range(steps):
        node = near.nodes[node, below(chance, near.nodes.shape[1])] ^ (below(chance, 2) & legs.directed)
    successor = step(tour, node, 0)
    return successor if are_twins(legs, node, successor) else node


@inline
def _in_order(tour: Tour, first: int, second: int) -> tuple[int, int]:
    return (first, second) if position(tour, first) < position(tour, second) else (second, first)
