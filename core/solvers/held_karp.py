"""Held and Karp's dynamic programme in NumPy, so that small problems need no compiled kernels."""

from functools import lru_cache

import numpy as np

from fuzzytour.core.arrays import Floats, Ints

MAX_CITIES = 16


def shortest_tour(matrix: Floats) -> Ints | None:
    """The best order from city 0, or `None` if forbidden legs leave no tour."""
    others = len(matrix) - 1
    if others == 0:
        return np.zeros(1, dtype=np.int64)
    into = np.ascontiguousarray(matrix[1:, 1:].T)
    # shortest[visited, last] leaves city 0, visits the cities in the bit set, and stops at the last.
    shortest = np.full((1 << others, others), np.inf)
    shortest[1 << np.arange(others), np.arange(others)] = matrix[0, 1:]
    for visited, last, before in _layers(others):
        shortest[visited, last] = (shortest[before] + into[last]).min(axis=1)

    remaining, onward, backwards = (1 << others) - 1, matrix[1:, 0], []
    if np.isinf((shortest[remaining] + onward).min()):
        return None
    while remaining:
        # Walking backwards, the highest of tied cities leaves the low ones for the start of the tour.
        city = others - 1 - int((shortest[remaining] + onward)[::-1].argmin())
        backwards.append(city + 1)
        remaining, onward = remaining ^ (1 << city), into[city]
    return np.array([0, *reversed(backwards)], dtype=np.int64)


@lru_cache(maxsize=4)
def _layers(count: int) -> list[tuple[Ints, Ints, Ints]]:
    """For each size from 2: every set of that size with each of its members, and the set without that member."""
    sets = np.arange(1 << count)
    visited, last = np.nonzero((sets[:, None] >> np.arange(count)) & 1)
    sizes = np.bitwise_count(visited)
    layers = ((visited[sizes == size], last[sizes == size]) for size in range(2, count + 1))
    return [(members, city, members ^ (1 << city)) for members, city in layers]
