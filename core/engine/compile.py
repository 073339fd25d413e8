"""Compiling the engine ahead of any job."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from fuzzytour.core.crisp import Distances, TourCosts
from fuzzytour.core.engine import proof
from fuzzytour.core.engine.search.plan import Search
from fuzzytour.core.monitor import Monitor


def compile_engine() -> None:
    """Compile every kernel of the search and the prover, or load it from the cache."""
    warm_up_search()
    proof.warm_up()


def warm_up_search() -> None:
    """Each kernel has one signature, and these two small problems between them call every one."""
    generator = np.random.default_rng(0)
    located = TourCosts(distances=(Distances(generator.random((20, 2)), "manhattan"),))
    for costs in (located, TourCosts(table=generator.random((40, 40)))):
        search = Search(costs, Monitor(), seed=0)
        with ThreadPoolExecutor(1) as threads:
            for _ in search.prepare(threads, 1):
                pass
            for _ in search.improve():
                if search.fruitless_rounds:
                    break
