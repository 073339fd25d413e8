"""Bounds and proofs, in slices of counted work."""

import math
from itertools import permutations

import numpy as np

from fuzzytour.core.crisp import Distances, TourCosts
from fuzzytour.core.engine.proof.first_bound import first_bound
from fuzzytour.core.engine.proof.incumbent import Incumbent
from fuzzytour.core.engine.proof.work import Steps
from fuzzytour.core.monitor import Monitor

_ENUMERATED_CITIES = 5


class Prover:
    """Raises the monitor's bound until it meets the best tour, whoever finds that."""

    def __init__(self, costs: TourCosts, monitor: Monitor) -> None:
        self.work_done = 0.0
        self.exhausted = False
        """True once more work would change nothing."""
        self._costs = costs
        self._monitor = monitor
        self._incumbent = Incumbent(costs, monitor)
        self._steps = self._prove()

    @property
    def has_bound(self) -> bool:
        return self._incumbent.bound > -math.inf

    def advance(self, work: float) -> bool:
        """Do about `work` units, each about 1 ms. True if the best tour is optimal, or if no tour can exist.

        The first call always gives a bound, even when the job should already have stopped.
        """
        goal = self.work_done + work
        while not (self.exhausted or self._incumbent.proved):
            if self.has_bound and (self.work_done >= goal or self._monitor.should_stop()):
                return False
            step = next(self._steps, None)
            self.exhausted = step is None
            self.work_done += step or 0.0
        if self._incumbent.proved:
            self.exhausted = True
            self._incumbent.raise_bound(math.inf, "proof")
        return self._incumbent.proved

    def _prove(self) -> Steps[None]:
        costs, incumbent = self._costs, self._incumbent
        if costs.size <= _ENUMERATED_CITIES:
            for order in permutations(range(1, costs.size)):
                incumbent.offer(np.array((0, *order)))
            incumbent.raise_bound(math.inf, "proof")
            return
        bound, work = first_bound(costs)
        incumbent.raise_bound(bound, "bound")
        yield work


def warm_up() -> None:
    """Compile every kernel, or load it from the cache."""
    points = np.random.default_rng(0).random((400, 2))
    first_bound(TourCosts(distances=(Distances(points, "euclidean"),)))
