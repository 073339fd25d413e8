"""Putting an AB-cycle into a child."""

from fuzzytour.core.engine.jit import inline, whole
from fuzzytour.core.engine.search.kernels.chance import Chance, below
from fuzzytour.core.engine.search.kernels.child import EDITS, MAX_CUTS, STAMP, WORK, Draft, Member, edit, has_edge
from fuzzytour.core.engine.search.kernels.cycles import Cycles
from fuzzytour.core.engine.search.kernels.subtours import list_smallest


@inline
def fits(child: Member, draft: Draft, cycles: Cycles, cycle: int) -> bool:
    """False if an earlier change has touched the cycle's edges, or if the draft has no room for them."""
    start, end = whole(cycles.starts[cycle]), whole(cycles.starts[cycle + 1])
    previous = cycles.nodes[end - 1]
    for place in range(start, end, 2):
        node, following = cycles.nodes[place], cycles.nodes[place + 1]
        if has_edge(child.links, previous, node) or not has_edge(child.links, node, following):
            return False
        previous = following
    return bool(draft.counters[EDITS] + end - start <= 2 * MAX_CUTS)


@inline
def exchange(child: Member, draft: Draft, cycles: Cycles, cycle: int) -> None:
    start, end = whole(cycles.starts[cycle]), whole(cycles.starts[cycle + 1])
    for place in range(start, end, 2):
        edit(child, draft, cycles.nodes[place], cycles.nodes[place + 1], -1)
    for place in range(start, end, 2):
        edit(child, draft, cycles.nodes[place - 1 if place > start else end - 1], cycles.nodes[place], 1)


@inline
def crossing_cycle(child: Member, draft: Draft, cycles: Cycles, count: int, subtours: int, chance: Chance) -> int:
    """A cycle with nodes both in and outside the smallest subtour, or −1."""
    size = draft.sizes[list_smallest(child, draft, subtours)]
    first = below(chance, size)
    for turn in range(size):
        node = draft.listed[first + turn - size * (first + turn >= size)]
        cycle = whole(cycles.owners[node])
        if cycle < count:
            touches = leaves = False
            for place in range(cycles.starts[cycle], cycles.starts[cycle + 1]):
                touches |= cycles.nodes[place] == node
                leaves |= draft.stamps[cycles.nodes[place]] != draft.counters[STAMP]
            draft.counters[WORK] += (cycles.starts[cycle + 1] - cycles.starts[cycle]) >> 2
            if not touches:
                cycles.owners[node] = len(cycles.owners)
            elif leaves and fits(child, draft, cycles, cycle):
                return cycle
    return -1
