"""The best order under crisp costs, by whichever means suits their size."""

from typing import Literal

import numpy as np

from fuzzytour.core.arrays import Ints
from fuzzytour.core.crisp import AssignmentCosts, TourCosts
from fuzzytour.core.solvers import held_karp
from fuzzytour.core.solvers.base import Task

Effort = Literal["glance", "search", "proof"]
"""One round of search; search with a share of the work on bounds; nearly all the work on a proof."""


def solve_crisp(task: Task, effort: Effort) -> bool:
    """Solve a task whose ranking adds up. True if the outcome is proved."""
    costs, monitor = task.costs, task.monitor
    if isinstance(costs, AssignmentCosts):
        with monitor.clock.paused(compiling=False):
            import scipy.optimize  # noqa: F401
        order, phase = _best_assignment(costs), "assignment"
    elif costs.size <= held_karp.MAX_CITIES:
        order, phase = held_karp.shortest_tour(costs.directed_matrix()), "held-karp"
    else:
        return _run_engine(task, costs, effort)
    monitor.advance(phase)
    if order is not None:
        monitor.improve(order, costs.cost(order), phase)
    return True


def _best_assignment(costs: AssignmentCosts) -> Ints | None:
    from scipy.optimize import linear_sum_assignment

    try:
        rows, columns = linear_sum_assignment(costs.table)
    except ValueError:  # SciPy's way to say that forbidden cells leave no assignment.
        return None
    order = np.full(len(costs.table), -1, dtype=np.int64)
    order[rows] = columns
    return order


def _run_engine(task: Task, costs: TourCosts, effort: Effort) -> bool:
    with task.monitor.clock.paused(compiling=False):
        from fuzzytour.core.engine.portfolio import glance_at_tour, prove_tour, solve_tour

    engine = {"glance": glance_at_tour, "search": solve_tour, "proof": prove_tour}[effort]
    return engine(costs, task.monitor, seed=task.seed, threads=task.threads)
