"""Edge assembly crossover (Nagata and Kobayashi 2013), with a temperature in place of a contest between children.

A child is the receiver with one AB-cycle's edges exchanged for the donor's, and its subtours joined. It replaces the
receiver at once if its gain is worth the diversity that the population loses, measured as the entropy of its edges.
One pairing can so keep many children, and most of the others are dismissed before their subtours are looked at.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzytour.core.arrays import Floats, Ints
from fuzzytour.core.engine.jit import helper, inline, lean_kernel
from fuzzytour.core.engine.search.kernels.chance import Chance, below
from fuzzytour.core.engine.search.kernels.child import (
    EDITS,
    MAX_CUTS,
    STAMP,
    WORK,
    Draft,
    Member,
    discard,
    edit,
    has_edge,
    keep,
    trace,
)
from fuzzytour.core.engine.search.kernels.cycles import Cycles, find_cycles
from fuzzytour.core.engine.search.kernels.legs import NEVER, Legs, Neighbours, Nodes, cost
from fuzzytour.core.engine.search.kernels.subtours import join_subtours, list_smallest

BUCKETS = 64
FOUND, KEPT, TRIED, PAIRED = 4, 5, 6, 7


class Members(NamedTuple):
    """A row for each member of the population."""

    links: Nodes
    orders: Nodes
    positions: Nodes
    lengths: Ints


class Census(NamedTuple):
    counts: NDArray[np.int16]
    """How many members hold each edge. Two edges may share a bucket, which only blurs the entropy a little."""
    entropy_steps: Floats
    """The entropy gained as an edge's count rises from k to k + 1."""


class Climate(NamedTuple):
    temperature: float
    """The cost that one unit of entropy is worth."""
    blend: int
    """At most so many more cycles are added to a child, to close its subtours with the donor's own edges."""
    slack: int
    """How much a cycle may lose and still be tried, since joining subtours sometimes gains."""
    uphill: int
    pairing_work: int


@inline
def _bucket(first: int, second: int) -> int:
    return min(first, second) * BUCKETS + ((max(first, second) * 0x9E3779B1 >> 20) & (BUCKETS - 1))


@lean_kernel
def enrol(members: Members, index: int, census: Census) -> None:
    """Derive a new member's links and positions from its order, and count its edges."""
    order = members.orders[index]
    previous = order[len(order) - 1]
    for position in range(len(order)):
        node = order[position]
        members.positions[index, node] = position
        members.links[index, 2 * previous], members.links[index, 2 * node + 1] = node, previous
        census.counts[_bucket(previous, node)] += 1
        previous = node


@lean_kernel
def breed(
    legs: Legs,
    near: Neighbours,
    members: Members,
    pairs: Ints,
    census: Census,
    climate: Climate,
    cycles: Cycles,
    draft: Draft,
    owners: Nodes,
    chance: Chance,
    work: int,
) -> int:
    """Cross rows of (receiver, donor) until `work` is done. Returns how many rows that was."""
    counters = draft.counters
    counters[WORK] = 0
    for row in range(len(pairs)):
        if counters[WORK] >= work:
            return row
        receiver, limit = pairs[row, 0], counters[WORK] + climate.pairing_work
        child = Member(members.links[receiver], members.orders[receiver], members.positions[receiver])
        count = find_cycles(child.links, members.links[pairs[row, 1]], cycles, chance)
        counters[WORK] += (len(child.order) >> 2) + 3 * cycles.starts[count]
        counters[FOUND] += count
        if climate.blend:
            for cycle in range(count):
                for place in range(cycles.starts[cycle], cycles.starts[cycle + 1]):
                    owners[cycles.nodes[place]] = cycle
        first = below(chance, count)
        for turn in range(count):
            cycle = first + turn - count * (first + turn >= count)
            gain, entropy = _appraise(legs, cycles, cycle, census)
            if not _is_worthwhile(gain + climate.slack, entropy, climate) or not _fits(child, draft, cycles, cycle, 0):
                continue
            members.lengths[receiver] -= _try_child(
                legs, near, child, census, climate, cycles, count, cycle, gain, entropy, draft, owners, chance
            )
            if counters[WORK] > limit:
                break
    return len(pairs)


@inline
def _is_worthwhile(gain: int, entropy: float, climate: Climate) -> bool:
    return gain >= -climate.uphill and gain + climate.temperature * entropy > 0.5


@inline
def _appraise(legs: Legs, cycles: Cycles, cycle: int, census: Census) -> tuple[int, float]:
    """What the cycle alone gains, in cost and in entropy."""
    start, end = np.int64(cycles.starts[cycle]), np.int64(cycles.starts[cycle + 1])
    gain, entropy, previous = 0, 0.0, cycles.nodes[end - 1]
    for place in range(start, end, 2):
        node, following = cycles.nodes[place], cycles.nodes[place + 1]
        gain += cost(legs, node, following) - cost(legs, previous, node)
        entropy += census.entropy_steps[census.counts[_bucket(previous, node)]]
        entropy -= census.entropy_steps[census.counts[_bucket(node, following)] - 1]
        previous = following
    return gain, entropy


@inline
def _fits(child: Member, draft: Draft, cycles: Cycles, cycle: int, edits: int) -> bool:
    """False if an earlier change has touched the cycle's edges, or if the draft has no room for them."""
    start, end = np.int64(cycles.starts[cycle]), np.int64(cycles.starts[cycle + 1])
    previous = cycles.nodes[end - 1]
    for place in range(start, end, 2):
        node, following = cycles.nodes[place], cycles.nodes[place + 1]
        if has_edge(child.links, previous, node) or not has_edge(child.links, node, following):
            return False
        previous = following
    return bool(edits + end - start <= 2 * MAX_CUTS)


@inline
def _exchange(child: Member, draft: Draft, cycles: Cycles, cycle: int) -> None:
    start, end = np.int64(cycles.starts[cycle]), np.int64(cycles.starts[cycle + 1])
    for place in range(start, end, 2):
        edit(child, draft, cycles.nodes[place], cycles.nodes[place + 1], -1)
    for place in range(start, end, 2):
        edit(child, draft, cycles.nodes[place - 1 if place > start else end - 1], cycles.nodes[place], 1)


@helper
def _try_child(
    legs: Legs,
    near: Neighbours,
    child: Member,
    census: Census,
    climate: Climate,
    cycles: Cycles,
    count: int,
    cycle: int,
    gain: int,
    entropy: float,
    draft: Draft,
    owners: Nodes,
    chance: Chance,
) -> int:
    """Keep the child or discard it. Returns the gain."""
    draft.counters[EDITS] = 0
    draft.counters[TRIED] += 1
    draft.counters[WORK] += 20
    _exchange(child, draft, cycles, cycle)
    subtours = trace(child, draft)
    for _ in range(below(chance, climate.blend + 1)):
        if subtours == 1:
            break
        cycle = _crossing_cycle(child, draft, cycles, count, owners, subtours, chance)
        if cycle < 0:
            break
        more_gain, more_entropy = _appraise(legs, cycles, cycle, census)
        gain, entropy = gain + more_gain, entropy + more_entropy
        _exchange(child, draft, cycles, cycle)
        subtours = trace(child, draft)
    if subtours > 1:
        allowance = gain + climate.slack + min(climate.uphill, int(climate.temperature * max(0.0, entropy)))
        gain -= join_subtours(legs, near, child, draft, subtours, allowance) if allowance > 0 else NEVER
    if gain >= -climate.uphill:
        if _is_worthwhile(gain, _recount(census, draft, 1), climate):
            keep(child, draft)
            draft.counters[KEPT] += 1
            return gain
        _recount(census, draft, -1)
    discard(child, draft)
    return 0


@inline
def _crossing_cycle(
    child: Member, draft: Draft, cycles: Cycles, count: int, owners: Nodes, subtours: int, chance: Chance
) -> int:
    """A cycle with nodes both in and outside the smallest subtour, or −1."""
    size = draft.sizes[list_smallest(child, draft, subtours)]
    first = below(chance, size)
    for turn in range(size):
        node = draft.listed[first + turn - size * (first + turn >= size)]
        cycle = np.int64(owners[node])
        if cycle < count:
            touches = leaves = False
            for place in range(cycles.starts[cycle], cycles.starts[cycle + 1]):
                touches |= cycles.nodes[place] == node
                leaves |= draft.stamps[cycles.nodes[place]] != draft.counters[STAMP]
            draft.counters[WORK] += (cycles.starts[cycle + 1] - cycles.starts[cycle]) >> 2
            if not touches:
                owners[node] = len(owners)
            elif leaves and _fits(child, draft, cycles, cycle, draft.counters[EDITS]):
                return int(cycle)
    return -1


@inline
def _recount(census: Census, draft: Draft, direction: int) -> float:
    """Count the draft's edits in (1) or out again (−1). Returns the entropy gained."""
    entropy = 0.0
    for row in range(draft.counters[EDITS]):
        bucket, sign = _bucket(draft.edits[row, 0], draft.edits[row, 1]), direction * draft.edits[row, 2]
        entropy += sign * census.entropy_steps[census.counts[bucket] - (sign < 0)]
        census.counts[bucket] += sign
    return entropy
