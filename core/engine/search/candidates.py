"""The few legs at each node that the search may add.

A pool of plausible legs comes from the k-d tree, or from a look at the whole table. Held and Karp's ascent then sets the
potentials, so that the pool's minimum 1-tree is nearly a tour, and legs are ranked by their alpha-nearness to it.
"""

from typing import NamedTuple

import numpy as np

from fuzzytour.core.arrays import Ints
from fuzzytour.core.engine.search.encoding import Encoding
from fuzzytour.core.engine.search.kernels.legs import NEVER, Neighbours
from fuzzytour.core.engine.search.kernels.spanning import (
    Forest,
    Graph,
    find_alphas,
    shortlist_all,
    shortlist_edges,
    span,
)
from fuzzytour.core.engine.search.steps import Steps, row_blocks
from fuzzytour.core.engine.search.tune import T

_SCANNED_COUNT = 8


class Candidates(NamedTuple):
    ranked: Neighbours
    """The most promising first, for building tours."""
    near: Neighbours
    """A few, cheapest first, for Lin–Kernighan."""
    wide: Neighbours
    """More, cheapest first, for kicks and for joining subtours."""
    typical_cost: float
    """How much a node's candidates differ in cost: the scale of a small change to a tour."""


class Pool:
    def __init__(self, encoding: Encoding) -> None:
        self._encoding = encoding
        self._keys = np.empty(0, dtype=np.int64)
        self._graph, self._forest = _new_graph(0), _new_forest(encoding.size, 0)

    def gather(self) -> Steps[None]:
        encoding, places = self._encoding, self._encoding.places
        if places is None:
            partners = yield from self._choose_first_potentials()
            yield from self._add(np.arange(encoding.size)[:, None], partners)
            return
        partners = yield from places.promising_partners()
        encoding.legs.potentials[: len(partners) << encoding.legs.directed] = np.repeat(
            places.radii * encoding.scale, 1 + encoding.legs.directed
        )
        if len(partners) < len(encoding.names):
            partners = np.column_stack((partners, np.full(len(partners), len(partners))))
        origins = np.append(np.repeat(np.arange(len(partners)), partners.shape[1]), encoding.special[:, 0])
        targets = np.append(partners, encoding.special[:, 1])
        if encoding.legs.directed:
            origins, targets = 2 * np.append(origins, targets) + 1, 2 * np.append(targets, origins)
        yield from self._add(origins, targets)

    def cheapest(self) -> Steps[Candidates]:
        return self._select(self._weights())

    def refine(self, order: Ints) -> Steps[Candidates]:
        """`order` is any tour of the nodes. Its legs keep the pool connected."""
        yield from self._add(order, np.roll(order, 1))
        if self._encoding.places is None:
            for _ in range(2):
                yield from self._ascend(T["ascent"] // 2)
                partners = yield from self._scan(by_alpha=True)
                yield from self._add(np.arange(self._encoding.size)[:, None], partners.nodes.astype(np.int64))
        yield from self._ascend(T["ascent"])
        alphas = np.empty(len(self._keys), dtype=np.int64)
        find_alphas(self._graph, self._encoding.legs.potentials, self._forest, alphas)
        yield len(alphas) / 50_000
        weights = self._weights()
        return (yield from self._select(alphas + (weights >> 6)))

    def _weights(self) -> Ints:
        potentials = self._encoding.legs.potentials
        return self._graph.costs + potentials[self._graph.firsts] + potentials[self._graph.seconds]

    def _add(self, ones: Ints, others: Ints) -> Steps[None]:
        encoding = self._encoding
        keys = (np.minimum(ones, others) << 32 | np.maximum(ones, others))[ones != others]
        yield len(keys) / 200_000
        keys = np.sort(
            np.concatenate((self._keys, keys, encoding.fixed.min(axis=1) << 32 | encoding.fixed.max(axis=1)))
        )
        self._keys = keys[np.append(True, keys[1:] != keys[:-1])]
        yield len(keys) / 100_000
        firsts, seconds = (self._keys >> 32).astype(np.uint32), self._keys.astype(np.uint32)
        costs = encoding.costs(firsts, seconds) - encoding.legs.potentials[firsts] - encoding.legs.potentials[seconds]
        costs[firsts ^ seconds == encoding.legs.directed] = -2 * encoding.forbidden
        self._graph, self._forest = Graph(firsts, seconds, costs), _new_forest(encoding.size, len(costs))
        yield len(costs) / 100_000

    def _scan(self, *, by_alpha: bool) -> Steps[Neighbours]:
        size = self._encoding.size
        best = _no_neighbours(size, _SCANNED_COUNT)
        for rows in row_blocks(size, size):
            shortlist_all(self._encoding.legs, self._forest, by_alpha, best, rows.start, rows.stop)
            yield (rows.stop - rows.start) * size / (100_000 if by_alpha else 500_000)
        return best

    def _choose_first_potentials(self) -> Steps[Ints]:
        """None at all, or minus each node's mean cost: whichever gives the higher two-neighbour bound.

        The second is for tables in which some cities are cheap from everywhere, and would be everyone's nearest.
        """
        legs, limit = self._encoding.legs, self._encoding.forbidden >> 3
        means = np.empty(len(legs.table), dtype=np.int64)
        for rows in row_blocks(*legs.table.shape):
            usable = np.abs(legs.table[rows]) < limit
            means[rows] = (legs.table[rows] * usable).sum(axis=1) // np.maximum(1, usable.sum(axis=1) - 1)
            yield usable.size / 300_000
        trials = []
        for potentials in (np.zeros_like(means), -means):
            legs.potentials[:] = potentials
            best = yield from self._scan(by_alpha=False)
            bound = int(best.costs[:, : 2 - legs.directed].sum()) - 2 * (2 - legs.directed) * int(potentials.sum())
            trials.append((bound, potentials, best.nodes))
        _, legs.potentials[:], partners = max(trials, key=lambda trial: trial[0])
        return partners.astype(np.int64)

    def _ascend(self, rounds: int) -> Steps[None]:
        """Subgradient steps with momentum, each node's in proportion to the spread of its own costs."""
        potentials, forest = self._encoding.legs.potentials, self._forest
        spreads = _spreads(self._shortlist(self._weights(), 6), self._encoding.forbidden)
        spreads = np.minimum(spreads, 10 * spreads.mean()) + spreads.mean() / 2
        best_bound, best, direction = -4 * NEVER, potentials.copy(), np.zeros(len(potentials))
        for length in np.geomspace(T["step0"], T["step1"], rounds):
            bound = span(self._graph, potentials, forest)
            if bound > best_bound:
                best_bound, best = bound, potentials.copy()
            direction = 0.5 * direction + 0.5 * np.minimum(forest.degrees - 2, 3)
            potentials += (length * spreads * direction).astype(np.int64)
            yield len(self._keys) / 60_000
        potentials[:] = best
        self.bound = span(self._graph, potentials, forest) / self._encoding.scale

    def _shortlist(self, keys: Ints, count: int) -> Neighbours:
        """Each node's best legs by key. Twins and forbidden legs are left out."""
        graph, forbidden = self._graph, self._encoding.forbidden
        best = _no_neighbours(self._encoding.size, count)
        shortlist_edges(graph, np.where((graph.costs < -forbidden) | (graph.costs == forbidden), NEVER, keys), best)
        return best

    def _select(self, keys: Ints) -> Steps[Candidates]:
        ranked = self._shortlist(keys, T["KW"])
        yield len(keys) / 50_000
        own = np.repeat(np.arange(self._encoding.size, dtype=np.uint32), T["KW"])
        costs = self._encoding.costs(own, ranked.nodes.ravel()).reshape(ranked.nodes.shape)
        ranked = Neighbours(ranked.nodes, np.where(ranked.costs == NEVER, NEVER, costs))
        yield len(own) / 100_000
        near, wide = _by_cost(ranked, T["K"]), _by_cost(ranked, T["KW"])
        typical = float(_spreads(near, self._encoding.forbidden).mean())
        return Candidates(ranked, near, wide, typical)


def _by_cost(ranked: Neighbours, count: int) -> Neighbours:
    order = np.argsort(ranked.costs[:, :count], axis=1, kind="stable")
    return Neighbours(np.take_along_axis(ranked.nodes, order, axis=1), np.take_along_axis(ranked.costs, order, axis=1))


def _spreads(sorted_rows: Neighbours, forbidden: int) -> Ints:
    """From each node's cheapest ordinary leg to its dearest."""
    costs = sorted_rows.costs
    ordinary = np.abs(costs) < forbidden >> 4
    spreads: Ints = np.where(ordinary, costs, -NEVER).max(axis=1) - np.where(ordinary, costs, NEVER).min(axis=1)
    return np.maximum(spreads, 0)


def _no_neighbours(size: int, count: int) -> Neighbours:
    return Neighbours(
        np.repeat(np.arange(size, dtype=np.uint32)[:, None], count, axis=1), np.full((size, count), NEVER)
    )


def _new_graph(edges: int) -> Graph:
    return Graph(np.empty(edges, np.uint32), np.empty(edges, np.uint32), np.empty(edges, np.int64))


def _new_forest(size: int, edges: int) -> Forest:
    parents, choices, leaders = np.zeros((3, 2 * size), dtype=np.uint32)
    degrees, weights = np.empty(size, dtype=np.int64), np.empty(2 * size, dtype=np.int64)
    return Forest(degrees, parents, weights, choices, leaders, _new_graph(edges), np.empty(edges, dtype=np.uint32))
