"""Random numbers (SplitMix64), with the state passed in so that each thread has its own."""

import numpy as np
from numpy.typing import NDArray

from fuzzytour.core.engine.jit import inline, whole

Chance = NDArray[np.uint64]
GOLDEN = 0x9E3779B97F4A7C15


def new_chance(generator: np.random.Generator) -> Chance:
    # Only the first word is used. The rest keeps two threads' states out of one cache line.
    return generator.integers(1 << 63, size=16, dtype=np.uint64)


@inline
def scramble(state: np.uint64) -> np.uint64:
    state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state ^ (state >> np.uint64(31))


@inline
def below(chance: Chance, limit: int) -> int:
    """One of 0 … limit − 1."""
    chance[0] += np.uint64(GOLDEN)
    return whole((scramble(chance[0]) >> np.uint64(32)) * np.uint64(limit) >> np.uint64(32))
