"""Joining a child's subtours into one tour, the smallest first, each by its cheapest exchange of two edges."""

from fuzzytour.core.engine.jit import helper, inline, whole
from fuzzytour.core.engine.search.kernels.child import CUTS, STAMP, WORK, Draft, Member, edit, node_at, segment_of
from fuzzytour.core.engine.search.kernels.legs import NEVER, Legs, Neighbours, are_twins, cost


@helper
def list_smallest(child: Member, draft: Draft, subtours: int) -> int:
    """Stamp and list the nodes of the smallest subtour. Returns which it is."""
    smallest = 0
    for subtour in range(subtours):
        if draft.sizes[subtour] < draft.sizes[smallest]:
            smallest = subtour
    draft.counters[STAMP] += 1
    stamp, count = draft.counters[STAMP], 0
    for segment in range(draft.counters[CUTS]):
        if draft.subtours[segment] == smallest:
            for position in range(draft.cuts[segment] + 1, draft.cuts[segment + 1] + 1):
                node = node_at(child, position)
                draft.listed[count], draft.stamps[node] = node, stamp
                count += 1
    draft.counters[WORK] += 2 * count + (draft.counters[CUTS] >> 1)
    return smallest


@helper
def join_subtours(legs: Legs, near: Neighbours, child: Member, draft: Draft, subtours: int, allowance: int) -> int:
    """Returns what the joins cost, or `NEVER` once they have failed or cost more than `allowance`."""
    total = 0
    for _ in range(subtours - 1):
        smallest = list_smallest(child, draft, subtours)
        extra, a, b, c, d = _cheapest_exchange(legs, near, child, draft, draft.sizes[smallest])
        total += extra
        if extra == NEVER or total > allowance:
            return NEVER
        for first, second, sign in ((a, b, -1), (c, d, -1), (a, c, 1), (b, d, 1)):
            edit(child, draft, first, second, sign)
        host = draft.subtours[segment_of(child, draft, c)]
        for segment in range(draft.counters[CUTS]):
            if draft.subtours[segment] == smallest:
                draft.subtours[segment] = host
        draft.sizes[host] += draft.sizes[smallest]
        draft.sizes[smallest] = NEVER
    return total


@inline
def _cheapest_exchange(
    legs: Legs, near: Neighbours, child: Member, draft: Draft, size: int
) -> tuple[int, int, int, int, int]:
    """The cost and the nodes of the best change from a–b, in the listed subtour, and c–d to a–c and b–d."""
    stamp, links, work = draft.counters[STAMP], child.links, 0
    best = (NEVER, -1, -1, -1, -1)
    for index in range(size):
        a = whole(draft.listed[index])
        for rank in range(near.nodes.shape[1]):
            c = whole(near.nodes[a, rank])
            if draft.stamps[c] == stamp:
                continue
            work += 4
            for side in range(2):
                b = whole(links[2 * a + side])
                if are_twins(legs, a, b):
                    continue
                opened = near.costs[a, rank] - cost(legs, a, b)
                if opened >= best[0]:
                    continue
                for other_side in range(2):
                    d = whole(links[2 * c + other_side])
                    if not are_twins(legs, c, d):
                        extra = opened + cost(legs, b, d) - cost(legs, c, d)
                        if extra < best[0]:
                            best = (extra, a, b, c, d)
    draft.counters[WORK] += work
    return best
