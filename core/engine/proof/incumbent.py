"""The best tour so far, and how high a bound must be to show that nothing beats it."""

import math
from fractions import Fraction

import numpy as np

from fuzzytour.core.arrays import Floats, Ints
from fuzzytour.core.crisp import RELATIVE_TOLERANCE, TourCosts
from fuzzytour.core.monitor import Monitor

EPSILON = float(np.finfo(np.float64).eps)
_TIE = RELATIVE_TOLERANCE / 10
# How far, as a share of itself, ranking may have moved a cost from a whole number of units.
_NOISE = 16 * EPSILON
_MOST_DIVISIONS = 10**7


def safe_sum(*terms: Floats) -> float:
    """A sum that rounding, here or in the few operations behind each term, cannot have made too high."""
    values = np.concatenate(terms)
    return math.fsum(values.tolist()) - 2 * EPSILON * float(np.abs(values).sum())


def common_unit(costs: Floats) -> float:
    """The largest number of which every cost is a whole multiple but for rounding noise, or 0 if none is found."""
    sizes = np.abs(costs[costs != 0])
    if not len(sizes):
        return 0.0
    least, divisions = float(sizes.min()), 1
    if sizes.max() < 2**53 and np.array_equal(sizes, np.rint(sizes)):
        return float(np.gcd.reduce(sizes.astype(np.int64)))
    while divisions <= _MOST_DIVISIONS:
        multiples = sizes / (least / divisions)
        misfits = multiples[np.abs(multiples - np.rint(multiples)) > _NOISE * multiples]
        if not len(misfits):
            return least / divisions
        finer = Fraction(float(misfits.min())).limit_denominator(_MOST_DIVISIONS // divisions).denominator
        if finer == 1:
            break
        divisions *= finer
    return 0.0


class Incumbent:
    """The proof's view of the monitor. Its bounds need only hold for the tours that beat the best one."""

    def __init__(self, costs: TourCosts, monitor: Monitor) -> None:
        self._costs = costs
        self._monitor = monitor
        self._bound = -math.inf
        self._unit = 0.0
        self._drift = 0.0
        self._measured = (math.inf, 0.0)

    @property
    def order(self) -> Ints | None:
        return self._monitor.best_order

    @property
    def cost(self) -> float:
        return self._monitor.best_cost

    @property
    def bound(self) -> float:
        return self._bound

    @property
    def magnitude(self) -> float:
        """The sum of the sizes of the best tour's legs, or 0 without a tour."""
        if self.order is not None and self._measured[0] != self.cost:
            legs = self._costs.between(self.order, np.roll(self.order, -1))
            self._measured = (self.cost, float(np.abs(legs).sum()))
        return self._measured[1]

    @property
    def cutoff(self) -> float:
        """A bound of at least this leaves no room for a better tour."""
        if self.order is None:
            return math.inf
        if not self._unit:
            return self.cost - _TIE * self.magnitude
        next_best = (math.ceil((self.cost - self._drift) / self._unit) - 1) * self._unit + self._drift
        return min(next_best, self.cost - _NOISE * self.magnitude)

    @property
    def proved(self) -> bool:
        return self._bound >= self.cutoff

    def should_stop(self) -> bool:
        return self._monitor.should_stop()

    def learn_unit(self, costs: Floats) -> None:
        """`costs` must include those of every leg that a better tour could take."""
        unit = common_unit(costs)
        drift = 2 * _NOISE * float(np.sort(np.abs(costs))[-self._costs.size :].sum())
        if unit > max(8 * drift, self._unit):
            self._unit, self._drift = unit, max(drift, unit * 1e-9)

    def offer(self, order: Ints) -> None:
        self._monitor.improve(order, self._costs.cost(order), "proof")

    def raise_bound(self, bound: float, phase: str) -> None:
        """`inf` says that no tour is better, or that there is none."""
        self._bound = bound = max(self._bound, bound)
        if self.proved:
            bound = self.cost
        elif self._unit and math.isfinite(bound):
            bound = max(bound, math.ceil((bound - self._drift) / self._unit) * self._unit - self._drift)
        if math.isfinite(bound):
            self._monitor.raise_bound(min(bound, self.cost), phase)
