"""One round of evolution: a population of local optima is crossed, and cooled, until its members agree."""

import numpy as np

from fuzzytour.core.arrays import Ints
from fuzzytour.core.engine.search.candidates import Candidates
from fuzzytour.core.engine.search.crew import SLICE, Crew, Hand
from fuzzytour.core.engine.search.encoding import Encoding
from fuzzytour.core.engine.search.kernels.child import WORK
from fuzzytour.core.engine.search.kernels.crossover import (
    BUCKETS,
    FOUND,
    KEPT,
    TRIED,
    Census,
    Climate,
    Members,
    breed,
    enrol,
)
from fuzzytour.core.engine.search.kernels.legs import Nodes
from fuzzytour.core.engine.search.steps import TICKS_PER_UNIT, Steps
from fuzzytour.core.engine.search.tune import T


class Population:
    def __init__(self, encoding: Encoding, candidates: Candidates, crew: Crew, count: int) -> None:
        self._encoding, self._candidates, self._crew = encoding, candidates, crew
        orders, positions = np.empty((2, count, encoding.size), dtype=np.uint32)
        links = np.empty((count, 2 * encoding.size), dtype=np.uint32)
        self._members = Members(links, orders, positions, np.full(count, np.iinfo(np.int64).max))
        # Edges that share a bucket can count past the size of the population.
        held = np.arange(BUCKETS * count + 1)
        steps = -np.diff(held * np.log(np.maximum(held, 1)))
        self._counts = np.zeros(BUCKETS * encoding.size, dtype=np.int16)
        self._censuses = [Census(self._counts.copy(), steps) for _ in crew.hands]

    @property
    def best_length(self) -> int:
        return int(self._members.lengths.min())

    def best(self) -> Nodes:
        order: Nodes = self._members.orders[self._members.lengths.argmin()].copy()
        return order

    def fill(self, founders: list[Nodes]) -> Steps[None]:
        """Take the given tours, and make new ones for the places left."""
        for index, order in enumerate(founders):
            self._enrol(index, order, self._censuses[0])
        hands, places = self._crew.hands, range(len(founders), len(self._members.lengths))
        shares = [places[turn :: len(hands)] for turn in range(len(hands))]
        yield from self._crew.run(list(map(self._make_members, hands, shares, self._censuses)))
        self._share_counts()

    def evolve(self, generator: np.random.Generator) -> Steps[None]:
        hands, lengths, typical = self._crew.hands, self._members.lengths, self._candidates.typical_cost
        temperature, idle, generation = T["T0"] * typical, 0, 0
        while idle < T["stall"] and lengths.min() < lengths.max():
            blend = T["blend"] if temperature < T["blendat"] * typical else 0
            climate = Climate(
                temperature, blend, int(T["slack"] * typical), int(T["uphill"] * typical), SLICE * TICKS_PER_UNIT
            )
            groups = np.array_split(generator.permutation(len(lengths)), min(len(hands), len(lengths) // 2))
            for hand in hands:
                hand.draft.counters[FOUND:] = 0
            yield from self._crew.run(list(map(self._cross, hands, groups, self._censuses, [climate] * len(hands))))
            self._share_counts()
            found, kept, tried = sum(hand.draft.counters[FOUND : TRIED + 1] for hand in hands)
            if kept <= T["rate"] * found:
                temperature *= T["cool"]
            idle = 0 if kept or temperature > 0.01 * typical else idle + 1
            generation += 1
            if T["verbose"] > 1 and generation % 5 == 0:
                s = self._encoding.scale
                print(
                    generation,
                    f"T {temperature / typical:.4f} best {lengths.min() / s:.0f} mean {lengths.mean() / s:.0f}",
                    found,
                    tried,
                    kept,
                )

    def _make_members(self, hand: Hand, indices: range, census: Census) -> Steps[None]:
        for index in indices:
            yield from hand.build(self._candidates, T["whim"])
            yield from hand.descend(self._candidates, T["depth0"])
            if T["mk"]:
                yield from hand.kick(
                    self._candidates,
                    hand.generator.integers(
                        self._encoding.size, size=int(T["mk"] * self._encoding.size), dtype=np.uint32
                    ),
                )
            self._enrol(index, hand.order(), census)

    def _enrol(self, index: int, order: Nodes, census: Census) -> None:
        self._members.orders[index], self._members.lengths[index] = order, self._encoding.length(order)
        enrol(self._members, index, census)

    def _cross(self, hand: Hand, group: Ints, census: Census, climate: Climate) -> Steps[None]:
        """Each member of the group receives from the next."""
        pairs = np.column_stack((group, np.roll(group, -1)))
        legs, wide, work = self._encoding.legs, self._candidates.wide, SLICE * TICKS_PER_UNIT
        while len(pairs):
            done = breed(
                legs,
                wide,
                self._members,
                pairs,
                census,
                climate,
                hand.cycles,
                hand.draft,
                hand.owners,
                hand.chance,
                work,
            )
            pairs = pairs[done:]
            yield int(hand.draft.counters[WORK]) / TICKS_PER_UNIT

    def _share_counts(self) -> None:
        """Each thread has counted its own changes in its own copy."""
        if len(self._censuses) > 1:
            total = self._censuses[0].counts
            for census in self._censuses[1:]:
                total += census.counts
                total -= self._counts
            for counts in (self._counts, *(census.counts for census in self._censuses[1:])):
                counts[:] = total
