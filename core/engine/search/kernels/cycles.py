"""AB-cycles: the edges in which two tours differ, parted into closed walks that take from each tour in turn."""

from typing import NamedTuple

import numpy as np

from fuzzytour.core.engine.jit import helper, inline, whole
from fuzzytour.core.engine.search.kernels.chance import Chance, below
from fuzzytour.core.engine.search.kernels.legs import Nodes


class Cycles(NamedTuple):
    """Cycle k is `nodes[starts[k] : starts[k + 1]]`. Its first edge is the receiver's, the next the donor's, …"""

    nodes: Nodes
    starts: Nodes
    spare: Nodes
    """Edges not yet walked: two places for each port. Port 2n is node n in the receiver, 2n + 1 in the donor."""
    spare_counts: Nodes
    visits: Nodes
    """For each port, 1 + the place on the path that leaves by it, or 0."""
    path: Nodes
    differing: Nodes
    owners: Nodes
    """For each node, a cycle that may pass through it. Entries go stale, so a reader must check."""


def new_cycles(size: int) -> Cycles:
    return Cycles(*(np.zeros(length * size + 2, dtype=np.uint32) for length in (2, 1, 4, 2, 2, 2, 1, 1)))


@helper
def find_cycles(receiver: Nodes, donor: Nodes, cycles: Cycles, chance: Chance) -> int:
    """Both tours list two neighbours for each node. Returns the number of cycles."""
    path, visits = cycles.path, cycles.visits
    count = filled = 0
    for index in range(_list_differences(receiver, donor, cycles)):
        node, length = whole(cycles.differing[index]), 0
        while length or cycles.spare_counts[2 * node]:
            port = 2 * node + (length & 1)
            path[length], visits[port] = node, length + 1
            node, length = _take_edge(cycles, port, chance), length + 1
            first = visits[2 * node + (length & 1)] - 1
            if first >= 0:
                for place in range(first, length):
                    visits[2 * path[place] + (place & 1)] = 0
                    cycles.nodes[filled] = path[place + (first & 1)] if place + (first & 1) < length else node
                    cycles.owners[path[place]], filled = count, filled + 1
                count, length = count + 1, first
                cycles.starts[count] = filled
    return count


@inline
def _list_differences(receiver: Nodes, donor: Nodes, cycles: Cycles) -> int:
    count = 0
    for node in range(len(receiver) >> 1):
        a, b, c, d = receiver[2 * node], receiver[2 * node + 1], donor[2 * node], donor[2 * node + 1]
        cycles.differing[count] = node
        count += (a ^ b != c ^ d) | ((a != c) & (a != d))
    for index in range(count):
        node = cycles.differing[index]
        a, b, c, d = receiver[2 * node], receiver[2 * node + 1], donor[2 * node], donor[2 * node + 1]
        a_shared, b_shared, c_shared = (a == c) | (a == d), (b == c) | (b == d), (c == a) | (c == b)
        cycles.spare[4 * node], cycles.spare[4 * node + 1] = b if a_shared else a, b
        cycles.spare[4 * node + 2], cycles.spare[4 * node + 3] = d if c_shared else c, d
        cycles.spare_counts[2 * node] = cycles.spare_counts[2 * node + 1] = 2 - (a_shared | b_shared)
    return count


@inline
def _take_edge(cycles: Cycles, port: int, chance: Chance) -> int:
    spare, counts = cycles.spare, cycles.spare_counts
    choice = below(chance, counts[port])
    other = whole(spare[2 * port + choice])
    spare[2 * port] = spare[2 * port + 1 - choice]
    back = 2 * other + (port & 1)
    spare[2 * back] = spare[2 * back + (spare[2 * back] == port >> 1)]
    counts[port] -= 1
    counts[back] -= 1
    return other
