"""`auto` and `exact` for tours too large to enumerate: the search and the prover, taking turns by counted work."""

from collections.abc import Callable
from contextlib import closing

from fuzzytour.core.crisp import TourCosts
from fuzzytour.core.engine.compile import compile_engine
from fuzzytour.core.engine.jit import load_kernels
from fuzzytour.core.engine.proof import Prover
from fuzzytour.core.engine.search.crew import Crew
from fuzzytour.core.engine.search.first_route import offer_any_route
from fuzzytour.core.engine.search.plan import Search
from fuzzytour.core.engine.search.steps import SLICE
from fuzzytour.core.monitor import Monitor

Share = Callable[[Search, int], float]
"""The prover's work for each unit of the search's, from the state of the search and the number of cities."""

# A job that is stopped before it has any route may look for one this much longer.
_GRACE_SECONDS = 0.1


def solve_tour(costs: TourCosts, monitor: Monitor, *, seed: int, threads: int) -> bool:
    """Search, with a share of the work on bounds. True if the outcome is proved."""
    return _run(costs, monitor, seed, threads, _share_in_auto, insist=False)


def prove_tour(costs: TourCosts, monitor: Monitor, *, seed: int, threads: int) -> bool:
    """Search briefly, then give nearly all the work to the proof. True if the outcome is proved."""
    return _run(costs, monitor, seed, threads, _share_in_exact, insist=True)


def _share_in_auto(search: Search, size: int) -> float:
    """More where a proof is within reach, and more with each round that fails to better the tour."""
    fruitless = min(4, search.fruitless_rounds)
    return min(4.0, max(0.03 * 2.0**fruitless, (100 / size) ** 2 * 3.0**fruitless))


def _share_in_exact(search: Search, size: int) -> float:
    if search.fruitless_rounds or size <= 50:
        return 20.0
    return 3.0 if search.rounds else _share_in_auto(search, size)


def _run(costs: TourCosts, monitor: Monitor, seed: int, threads: int, share: Share, *, insist: bool) -> bool:
    load_kernels(monitor.clock, compile_engine)
    offer_any_route(costs, monitor)
    with closing(Crew(threads)) as crew:
        search, prover = Search(costs, monitor, crew, seed), Prover(costs, monitor)
        if _prepare(search, monitor) and not prover.advance(0):
            _take_turns(search, prover, monitor, costs.size, share, insist)
    # This gives a first bound even to a job that was stopped at once, and sees whether the last tour meets it.
    return prover.advance(0)


def _prepare(search: Search, monitor: Monitor) -> bool:
    """False if the job was stopped first."""
    deadline = None
    with closing(search.prepare()) as steps:
        for _ in steps:
            if monitor.should_stop():
                deadline = deadline or monitor.clock.elapsed + _GRACE_SECONDS
                if monitor.best_order is not None or monitor.clock.elapsed > deadline:
                    return False
    return True


def _take_turns(search: Search, prover: Prover, monitor: Monitor, size: int, share: Share, insist: bool) -> None:
    """Each turn is one iteration. Returns at a proof, at a stop rule, or when a job with no limits has settled."""
    earned, judged = 0.0, monitor.best_cost
    # A job that has settled gives the prover this much work in all, about one to three seconds, before it ends.
    patience = min(3000, max(1000, 10 * size))
    with closing(search.improve()) as steps:
        while not monitor.should_stop():
            settled = monitor.open_ended and search.rounds >= 3 and search.fruitless_rounds >= 2
            if settled and (prover.exhausted or (prover.work_done >= patience and _may_give_up(monitor, insist))):
                return
            if prover.exhausted or (earned < prover.work_done + 1 and not (settled and _may_give_up(monitor, insist))):
                # With no tour yet, the prover may well be the one to find it, or to show that there is none.
                earned += next(steps) * max(share(search, size), 2.0 * (monitor.best_order is None))
                monitor.advance(search.phase)
                proved, judged = monitor.best_cost < judged and prover.advance(0), monitor.best_cost
            else:
                proved = prover.advance(SLICE)
                monitor.advance("proof")
            if proved:
                return


def _may_give_up(monitor: Monitor, insist: bool) -> bool:
    return not insist and monitor.best_order is not None
