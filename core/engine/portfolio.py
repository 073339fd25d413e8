"""`auto` and `exact` for tours too large to enumerate: the search and the prover, taking turns by counted work."""

from concurrent.futures import ThreadPoolExecutor

from fuzzytour.core.crisp import TourCosts
from fuzzytour.core.engine.compile import compile_engine
from fuzzytour.core.engine.jit import load_kernels
from fuzzytour.core.engine.proof import Prover
from fuzzytour.core.engine.search.first_route import offer_any_route
from fuzzytour.core.engine.search.plan import Search
from fuzzytour.core.engine.search.tune import T
from fuzzytour.core.monitor import Monitor


def solve_tour(costs: TourCosts, monitor: Monitor, *, seed: int, threads: int) -> bool:
    """Search, with a share of the work on bounds. True if the outcome is proved."""
    return _run(costs, monitor, seed, threads, (2.0 if costs.size <= 200 else 0.1) * T["prove"], monitor.open_ended)


def prove_tour(costs: TourCosts, monitor: Monitor, *, seed: int, threads: int) -> bool:
    """Search briefly, then give nearly all the work to the proof. True if the outcome is proved."""
    return _run(costs, monitor, seed, threads, 20.0, False)


def _run(costs: TourCosts, monitor: Monitor, seed: int, threads: int, share: float, may_settle: bool) -> bool:
    load_kernels(monitor.clock, compile_engine)
    offer_any_route(costs, monitor)
    search, prover = Search(costs, monitor, seed), Prover(costs, monitor)
    with ThreadPoolExecutor(threads) as pool:
        for _ in search.prepare(pool, threads):
            if monitor.best_order is not None and monitor.should_stop():
                return prover.advance(0)
        if prover.advance(0):
            return True
        searched = 0.0
        for work in search.improve():
            monitor.advance(search.phase)
            if monitor.should_stop() or (
                may_settle and search.fruitless_rounds >= 3 and (prover.exhausted or prover.work_done > 1500)
            ):
                break
            searched += work
            if (
                search.phase == "crossover"
                and share * searched > prover.work_done
                and prover.advance(share * searched - prover.work_done)
            ):
                return True
    return prover.advance(0)
