"""The threads of one job. Each has its own tools and random numbers, so the outcome never depends on their timing."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from fuzzytour.core.engine.search.candidates import Candidates
from fuzzytour.core.engine.search.encoding import Encoding
from fuzzytour.core.engine.search.kernels.chance import new_chance
from fuzzytour.core.engine.search.kernels.child import new_draft
from fuzzytour.core.engine.search.kernels.cycles import new_cycles
from fuzzytour.core.engine.search.kernels.greedy import construct, new_fragments
from fuzzytour.core.engine.search.kernels.kicks import optimise
from fuzzytour.core.engine.search.kernels.legs import Nodes
from fuzzytour.core.engine.search.kernels.tour import lay, new_tour, read_order
from fuzzytour.core.engine.search.kernels.walk import HEAD, WAITING, WORK, new_walk
from fuzzytour.core.engine.search.steps import TICKS_PER_UNIT, Steps
from fuzzytour.core.engine.search.tune import T


SLICE = 8
"""Units of work that a thread does between two looks at the clock."""
_NO_SITES = np.empty(0, dtype=np.uint32)


class Hand:
    """One thread's tour and scratch space."""

    def __init__(self, encoding: Encoding, generator: np.random.Generator) -> None:
        self._encoding = encoding
        self.generator = generator
        self.chance = new_chance(generator)
        self.tour, self.walk = new_tour(encoding.size), new_walk(encoding.size)
        self.cycles, self.draft = new_cycles(encoding.size), new_draft(encoding.size)
        self.owners = np.zeros(encoding.size, dtype=np.uint32)
        self._fragments = new_fragments(encoding.size)

    def take(self, order: Nodes) -> None:
        self.tour.occupants[:] = order
        lay(self.tour)

    def order(self) -> Nodes:
        order = np.empty(self._encoding.size, dtype=np.uint32)
        read_order(self.tour, order)
        return order

    def build(self, candidates: Candidates, whim: int) -> Steps[None]:
        """Take a new greedy tour, passing over `whim` per cent of the best neighbours."""
        legs, fixed, size = self._encoding.legs, self._encoding.fixed, self._encoding.size
        reach = 32 if self._encoding.places else size
        construct(legs, candidates.ranked, fixed, self._fragments, self.chance, whim, reach, self.tour.occupants)
        lay(self.tour)
        yield size / 6000

    def descend(self, candidates: Candidates, depth: int) -> Steps[None]:
        """Improve the tour until no node gives a gain."""
        walk = self.walk
        walk.queue[:], walk.queued[:], walk.frozen[:] = self.order(), True, False
        walk.counters[HEAD], walk.counters[WAITING] = 0, len(walk.queue)
        while walk.counters[WAITING]:
            yield self._optimise(candidates, _NO_SITES, depth)

    def kick(self, candidates: Candidates, sites: Nodes) -> Steps[None]:
        while len(sites):
            work = self._optimise(candidates, sites, T["depth"])
            sites = sites[self.walk.counters[4] :]
            yield work

    def _optimise(self, candidates: Candidates, sites: Nodes, depth: int) -> float:
        legs, near, wide = self._encoding.legs, candidates.near, candidates.wide
        optimise(legs, near, wide, self.tour, self.walk, self.chance, sites, depth, T["stride"], SLICE * TICKS_PER_UNIT)
        return int(self.walk.counters[WORK]) / TICKS_PER_UNIT


class Crew:
    def __init__(self, encoding: Encoding, generator: np.random.Generator, threads: ThreadPoolExecutor, count: int):
        self.hands = [Hand(encoding, own) for own in generator.spawn(count)]
        self._threads = threads

    def run(self, tasks: list[Steps[None]]) -> Steps[None]:
        """Advance the tasks side by side, a slice at a time. The work reported is that of the busiest."""
        while tasks:
            futures = [self._threads.submit(_advance, task) for task in tasks[1:]]
            outcomes = [_advance(tasks[0]), *(future.result() for future in futures)]
            tasks = [task for task, (_, finished) in zip(tasks, outcomes, strict=True) if not finished]
            yield max(work for work, _ in outcomes)


def _advance(task: Steps[None]) -> tuple[float, bool]:
    done = 0.0
    for work in task:
        done += work
        if done >= SLICE:
            return done, False
    return done, True
