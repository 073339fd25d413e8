"""Any tour problem as the one kind that the kernels know: symmetric whole-number costs between nodes.

A directed city becomes two nodes, for arriving and for leaving, joined by a leg that is never removed (Jonker and
Volgenant 1983). A forbidden leg gets a cost above all others, and a required leg one below all others.
"""

import math
from dataclasses import dataclass

import numpy as np

from fuzzytour.core.arrays import Floats, Ints
from fuzzytour.core.crisp import Distances, TourCosts
from fuzzytour.core.engine.search.kernels.chance import GOLDEN
from fuzzytour.core.engine.search.kernels.legs import (
    FIRST_AXIS,
    NAME,
    OVERRIDDEN,
    STRAIGHT,
    Formula,
    Legs,
    Nodes,
    price,
    tabulate,
)
from fuzzytour.core.engine.search.places import GEOMETRIES, Places, points_of
from fuzzytour.core.engine.search.steps import Steps, row_blocks

_MOST_TABULATED_CELLS = 1500**2
_NO_TABLE = np.empty((0, 0), dtype=np.int64)


@dataclass(frozen=True)
class Encoding:
    legs: Legs
    names: Ints
    """Each city's number in the problem."""
    numbers: Ints
    """The inverse of `names`."""
    fixed: Ints
    """Rows of two nodes that every tour joins."""
    special: Ints
    """Rows of two nodes whose leg the coordinates do not explain."""
    places: Places | None
    scale: float
    """Whole-number cost for each unit of true cost."""

    @property
    def size(self) -> int:
        return len(self.legs.potentials)

    @property
    def forbidden(self) -> int:
        return forbidden_cost(len(self.names))

    def to_order(self, nodes: Nodes) -> Ints:
        if not self.legs.directed:
            return self.names[nodes]
        twins_first = nodes[0] ^ nodes[1] == 1
        forwards = twins_first == (nodes[0] % 2 == 0)
        return self.names[nodes[:: 2 if forwards else -2] >> 1]

    def to_nodes(self, order: Ints) -> Nodes:
        cities = self.numbers[order]
        return (np.column_stack((2 * cities, 2 * cities + 1)).ravel() if self.legs.directed else cities).astype(
            np.uint32
        )

    def costs(self, firsts: Nodes, seconds: Nodes) -> Ints:
        """With the potentials."""
        costs = np.empty(len(firsts), dtype=np.int64)
        price(self.legs, firsts, seconds, costs)
        return costs

    def length(self, nodes: Nodes) -> int:
        """Without the potentials."""
        return int(self.costs(nodes, np.concatenate((nodes[1:], nodes[:1]))).sum() - 2 * self.legs.potentials.sum())


def forbidden_cost(cities: int) -> int:
    """As dear as it can be while a whole tour of such legs still fits into 64 bits."""
    return (1 << 58) // max(cities, 256)


def encode(costs: TourCosts, directed: int) -> Steps[Encoding]:
    if costs.table is None:
        places = Places(costs.distances)
        yield costs.size / 3000
        names = np.append(places.names, np.arange(len(places.names), costs.size))
        legs, scale = yield from _from_coordinates(costs, names, directed)
    else:
        places, names = None, np.arange(costs.size)
        legs, scale = yield from _from_table(costs, costs.table, directed)
    numbers = np.argsort(names)
    fixed = numbers[np.array(costs.required, dtype=np.int64).reshape(-1, 2)]
    special = np.column_stack(np.divmod(legs.formula.overrides[:, 0], costs.size))
    if directed:
        twins, leaving_to_arriving = np.arange(2 * costs.size).reshape(-1, 2), np.array((1, 0))
        fixed, special = np.vstack((twins, 2 * fixed + leaving_to_arriving)), 2 * special + leaving_to_arriving
    return Encoding(legs, names, numbers, fixed, special, places, scale)


def _whole(costs: Floats, scale: float, forbidden: int) -> Ints:
    with np.errstate(over="ignore"):
        scaled = np.rint(np.clip(costs * scale, -(forbidden >> 3), forbidden >> 3))
    return np.where(costs == np.inf, forbidden, scaled.astype(np.int64))


def _power_of_two(numerator: float, denominator: float) -> float:
    """Just below the ratio. Scaling by it is exact, so ties stay ties."""
    return 2.0 ** min(1000, math.floor(math.log2(numerator) - math.log2(denominator)))


def _from_table(costs: TourCosts, table: Floats, directed: int) -> Steps[tuple[Legs, float]]:
    cities, forbidden = len(table), forbidden_cost(costs.size)
    offset, scale, joint_cost = _table_scale(table, forbidden)
    whole = np.empty((costs.size, 1 + directed, costs.size), dtype=np.int64)
    for rows in row_blocks(cities, 2 * cities):
        block = _whole(table[rows] - offset, scale, forbidden)
        whole[rows, directed, :cities] = block
        if directed:
            whole[:cities, 0, rows] = block.T
        yield block.size / 150_000
    whole[cities:] = whole[:, :, cities:] = joint_cost
    whole[np.arange(costs.size), :, np.arange(costs.size)] = 0
    for origin, target in costs.required:
        whole[origin, directed, target] = whole[target, 0, origin] = -forbidden
    no_formula = Formula(np.empty((0, 0)), np.empty((0, 0)), np.empty((0, 2), dtype=np.int64), -1, 0)
    potentials = np.zeros(costs.size << directed, dtype=np.int64)
    return Legs(whole.reshape(-1, costs.size), np.empty(0), 0.0, 1, no_formula, directed, potentials), scale


def _table_scale(table: Floats, forbidden: int) -> tuple[float, float, int]:
    """An offset, a scale and a cost for the joint, from a sample of rows.

    Cheap legs keep at least 16 bits. A few huge costs, such as a user's stand-in for "never", are cut down instead.
    """
    rows = np.arange(0, len(table), 1 + len(table) // 128)
    sample = table[rows]
    sample[np.arange(len(rows)), rows] = np.inf
    sample.sort(axis=1)
    cheap = np.sort(sample[:, :4][np.isfinite(sample[:, :4])])
    offset = float(cheap[len(cheap) // 2]) if len(cheap) else 0.0
    deviations = np.abs(sample[np.isfinite(sample)] - offset)
    if not deviations.any():
        deviations = np.abs(table[np.isfinite(table)] - offset)
    if not deviations.any():
        return offset, 1.0, 0
    cheap_deviations = np.abs(cheap[cheap != offset] - offset)
    typical = np.quantile(cheap_deviations, 0.25) if len(cheap_deviations) else deviations[deviations > 0].min()
    widest = deviations.max()
    scale = max(_power_of_two(forbidden >> 11, widest), _power_of_two(1 << 16, max(typical, widest * 1e-15)))
    return offset, scale, int(_whole(cheap[len(cheap) * 3 // 4 :][:1] - offset, scale, forbidden).sum())


def _from_coordinates(costs: TourCosts, names: Ints, directed: int) -> Steps[tuple[Legs, float]]:
    terms, forbidden, located = costs.distances, forbidden_cost(costs.size), costs.size - costs.has_joint
    points = [points_of(term)[names[:located]] for term in terms]
    extents = [float(np.ptp(axes, axis=0).sum()) for axes in points]
    longest = sum(
        (extent + (GEOMETRIES[term.metric].round_up > 0)) * (abs(term.base) + abs(term.left) + abs(term.right))
        for term, extent in zip(terms, extents, strict=True)
    )
    scale = _power_of_two(forbidden >> 11, longest or 1.0)
    plane, round_up, unit = np.full((costs.size, 2), np.nan), 0.5, 1
    if len(terms) == 1 and _is_plane(terms[0]):
        unit_length = _power_of_two(scale, 1 / terms[0].base)
        scale = unit_length / terms[0].base
        if GEOMETRIES[terms[0].metric].round_up > 0 and unit_length >= 1:
            plane[:located], round_up, unit = points[0][:, :2], GEOMETRIES[terms[0].metric].round_up, int(unit_length)
        else:
            plane[:located] = points[0][:, :2] * unit_length
    cities = np.zeros((costs.size, FIRST_AXIS + 3 * len(terms)))
    cities[:, NAME], cities[:located, FIRST_AXIS:] = names, np.hstack(points)
    yield costs.size / 5000
    overrides = _overrides(costs, names, scale, directed)
    overridden = np.concatenate(np.divmod(overrides[:, 0], costs.size))
    cities[overridden, OVERRIDDEN], plane[overridden] = 1, np.nan
    # Any one cost would do for the joint. That of a long leg keeps it from crowding out every city's neighbours.
    joint_cost = int(math.copysign(longest * scale / math.sqrt(located), sum(term.base for term in terms)))
    rows = np.array([_term_row(term, scale) for term in terms], dtype=np.float64)
    formula = Formula(cities, rows, overrides, located, joint_cost)
    potentials = np.zeros(costs.size << directed, dtype=np.int64)
    plane = np.repeat(plane, 1 + directed, axis=0).ravel()
    legs = Legs(_NO_TABLE, plane, round_up, unit, formula, directed, potentials)
    if np.isnan(plane).mean() > 0.2 and len(potentials) * costs.size <= _MOST_TABULATED_CELLS:
        table = np.empty((len(potentials), costs.size), dtype=np.int64)
        for block in row_blocks(len(table), 2 * costs.size):
            tabulate(legs, table, block.start, block.stop)
            yield table[block].size / 100_000
        legs = legs._replace(table=table)
    return legs, scale


def _is_plane(term: Distances) -> bool:
    flat = GEOMETRIES[term.metric].shape == STRAIGHT and term.coordinates.shape[1] <= 2
    return flat and term.base > 0 and not (term.left or term.right)


def _term_row(term: Distances, scale: float) -> tuple[float, ...]:
    shape, round_up, radius = GEOMETRIES[term.metric]
    salt = divmod((term.seed + 1) * GOLDEN % 2**64, 2**32)
    return shape, radius, round_up, term.base * scale, term.left * scale, term.right * scale, *salt


def _overrides(costs: TourCosts, names: Ints, scale: float, directed: int) -> Ints:
    forbidden = forbidden_cost(costs.size)
    values = _whole(np.fromiter(costs.overrides.values(), dtype=np.float64), scale, forbidden)
    required = [*costs.required, *(() if directed else (leg[::-1] for leg in costs.required))]
    origins, targets = np.argsort(names)[np.array([*required, *costs.overrides], dtype=np.int64).reshape(-1, 2)].T
    # The look-up finds the first of equal keys, so a required leg wins over its own override.
    keys, values = origins * costs.size + targets, np.append(np.full(len(required), -forbidden), values)
    return np.column_stack((keys, values))[np.argsort(keys, kind="stable")]
