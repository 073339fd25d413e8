"""The order of the search's phases, decided by counted work alone."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from fuzzytour.core.crisp import TourCosts
from fuzzytour.core.engine.search.candidates import Candidates, Pool
from fuzzytour.core.engine.search.crew import Crew
from fuzzytour.core.engine.search.encoding import Encoding, encode
from fuzzytour.core.engine.search.kernels.legs import Nodes
from fuzzytour.core.engine.search.population import Population
from fuzzytour.core.engine.search.steps import Steps
from fuzzytour.core.engine.search.tune import T
from fuzzytour.core.monitor import Monitor


class Search:
    """Call `prepare`, then `improve`, which never ends. Every better tour goes to the monitor."""

    _encoding: Encoding
    _candidates: Candidates
    _crew: Crew
    _pool: Pool
    _best: Nodes

    def __init__(self, costs: TourCosts, monitor: Monitor, seed: int) -> None:
        self._costs, self._monitor = costs, monitor
        self._generator = np.random.default_rng(seed)
        self._best_length = 1 << 63
        self._reported = None
        self.phase = "descent"
        self.fruitless_rounds = 0

    def prepare(self, threads: ThreadPoolExecutor, count: int) -> Steps[None]:
        """Reach a first local optimum."""
        self._encoding = yield from encode(self._costs)
        self._crew = Crew(self._encoding, self._generator, threads, count)
        self._pool, hand = Pool(self._encoding), self._crew.hands[0]
        yield from self._pool.gather()
        self._candidates = yield from self._pool.cheapest()
        if self._monitor.best_order is not None:
            self._offer(self._encoding.to_nodes(self._monitor.best_order))
        yield from hand.build(self._candidates, 0)
        self._offer(hand.order())
        hand.take(self._best)
        yield from hand.descend(self._candidates, T["depth0"])
        self._offer(hand.order())

    def improve(self) -> Iterator[float]:
        self.phase = "candidates"
        self._candidates = yield from self._pool.refine(self._best.astype(np.int64))
        if T["verbose"]:
            print("bound", self._pool.bound, self._monitor.clock.elapsed)
        hand = self._crew.hands[0]
        yield from hand.descend(self._candidates, T["depth"])
        self._offer(hand.order())
        self.phase = "kicks"
        size = self._encoding.size
        for _ in range(int(T["ils"] * 10)):
            yield from hand.kick(
                self._candidates, np.sort(self._generator.integers(size, size=size // 10, dtype=np.uint32))
            )
            self._offer(hand.order())
        if T["verbose"]:
            print("kicks", self._monitor.best_cost, self._monitor.clock.elapsed)
        count, elite = T["pop"], [self._best]
        while True:
            before = self._best_length
            self.phase = "crossover"
            population = Population(self._encoding, self._candidates, self._crew, count)
            yield from population.fill([])
            filled = self._monitor.clock.elapsed
            yield from self._evolve(population)
            elite.append(population.best())
            if T["verbose"]:
                print(
                    count,
                    "filled",
                    round(filled, 3),
                    population.best_length / self._encoding.scale,
                    round(self._monitor.clock.elapsed, 3),
                )
            if T["elite"]:
                population = Population(self._encoding, self._candidates, self._crew, 2 * len(elite))
                yield from population.fill(elite * 2)
                yield from self._evolve(population)
                if T["verbose"]:
                    print(
                        "  merged", population.best_length / self._encoding.scale, round(self._monitor.clock.elapsed, 3)
                    )
            self.fruitless_rounds = 0 if self._best_length < before else self.fruitless_rounds + 1
            count, elite = min(int(count * T["grow"]), 500), elite[-10:]

    def _evolve(self, population: Population) -> Steps[None]:
        for work in population.evolve(self._generator):
            if population.best_length < self._best_length:
                self._offer(population.best())
            yield work

    def _offer(self, nodes: Nodes) -> None:
        length = self._encoding.length(nodes)
        if length < self._best_length:
            self._best, self._best_length = nodes, length
            order = self._encoding.to_order(nodes)
            self._monitor.improve(order, self._costs.cost(order), self.phase)
