"""Small minimum cuts by augmenting paths, and the violated subtour inequalities that they reveal."""

from typing import NamedTuple

import numpy as np

from fuzzytour.core.arrays import Floats, Ints
from fuzzytour.core.engine.jit import helper, lean_kernel
from fuzzytour.core.engine.proof.cuts import Codes
from fuzzytour.core.engine.proof.support import ZERO, Support


class Flow(NamedTuple):
    """Scratch space. Between searches `sent` is all 0 and `via` all −1."""

    sent: Floats
    via: Ints
    reached: Ints
    group: Ints
    """The nodes of one group are the sinks of a search. −1 is no group."""


def new_flow(support: Support) -> Flow:
    nodes = len(support.degree)
    return Flow(np.zeros(len(support.head)), np.full(nodes, -1), np.empty(nodes, np.int64), np.full(nodes, -1))


@helper
def source_side(support: Support, capacity: Floats, flow: Flow, source: int, sinks: int, limit: float) -> int:
    """If a cut below `limit` parts `source` from the group `sinks`, list its side in `flow.reached` and return the size."""
    total, count = 0.0, 0
    while total < limit:
        flow.reached[0], flow.via[source] = source, 0
        count, visited, sink = 1, 0, -1
        while visited < count and sink < 0:
            node = flow.reached[visited]
            visited += 1
            for arc in range(support.start[node], support.start[node + 1]):
                other = support.head[arc]
                if flow.via[other] < 0 and capacity[arc] - flow.sent[arc] > ZERO:
                    flow.via[other], flow.reached[count] = arc, other
                    count += 1
                    if flow.group[other] == sinks:
                        sink = other
        if sink >= 0:
            amount, node = np.inf, sink
            while node != source:
                amount = min(amount, capacity[flow.via[node]] - flow.sent[flow.via[node]])
                node = support.tail[flow.via[node]]
            node = sink
            while node != source:
                flow.sent[flow.via[node]] += amount
                flow.sent[support.twin[flow.via[node]]] -= amount
                node = support.tail[flow.via[node]]
            total += amount
        for index in range(count):
            flow.via[flow.reached[index]] = -1
        if sink < 0:
            break
    if total:
        for arc in range(len(flow.sent)):
            flow.sent[arc] = 0.0
    return count if total < limit else 0


def violated_subtours(support: Support, order: Ints) -> Codes:
    """Finds one whenever there is one: each node in turn is cut from all those before it in `order`."""
    cuts = np.zeros((len(order), len(order)), np.uint8)
    return cuts[: _cut_from_earlier(support, new_flow(support), order, cuts)]


@lean_kernel
def _cut_from_earlier(support: Support, flow: Flow, order: Ints, cuts: Codes) -> int:
    found = 0
    for node in order:
        size = source_side(support, support.value, flow, node, order[0], 2 - 1e-3)
        flow.group[node] = order[0]
        for index in range(size):
            cuts[found, flow.reached[index]] = 1
        found += size > 0
    return found
