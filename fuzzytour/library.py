"""The library's functions."""

from typing import Any, TypeVar

from fuzzytour.core.fuzzy.parsing import parse_cells
from fuzzytour.core.job import Job
from fuzzytour.core.limits import DEFAULT_LIMITS, Limits
from fuzzytour.core.problem import Problem
from fuzzytour.core.rankings import RANKINGS, Ranking, choose_ranking
from fuzzytour.core.results.result import Result
from fuzzytour.core.running import run
from fuzzytour.core.solvers.base import Solver
from fuzzytour.core.solvers.catalogue import SOLVERS

Entry = TypeVar("Entry", bound=type[Solver] | type[Ranking])


def read(source: Any, *, limits: Limits = DEFAULT_LIMITS, **options: Any) -> Problem:
    """A problem from a file, a dict, a table of costs, a pandas frame or a NetworkX graph."""
    from fuzzytour.core.formats import read_source

    problem: Problem = read_source(source, options, limits).document["problem"]
    return problem


def solve(problem: Any, *, limits: Limits = DEFAULT_LIMITS, **fields: Any) -> Result:
    """Solve a problem here. The keywords are the job's other fields: `ranking`, `solver`, `time_limit` and so on."""
    return run(Job.from_dict({"problem": problem, **fields}, limits))


def rank(cost: Any, ranking: Any = "yager", *, maximize: bool = False) -> float:
    """The rank of one fuzzy number or cell."""
    return choose_ranking(ranking).rank_route(parse_cells([cost], lambda _: "cost"), maximize=maximize)


def register(entry: Entry) -> Entry:
    """Add a subclass of `Solver` or `Ranking` under its name, in this process. Works as a class decorator."""
    if issubclass(entry, Solver):
        SOLVERS.register(entry)
    elif issubclass(entry, Ranking):
        RANKINGS.register(entry)
    return entry
