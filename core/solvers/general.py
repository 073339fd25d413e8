"""The two solvers that take every problem and ranking."""

from typing import ClassVar

from fuzzytour.core.solvers.base import Outcome, Solver, Task
from fuzzytour.core.solvers.crisp import solve_crisp


class Auto(Solver):
    name: ClassVar[str] = "auto"
    summary: ClassVar[str] = "The best route it can find in the time, with a proof or a bound."
    ranks_totals: ClassVar[bool] = True
    insists_on_proof: ClassVar[bool] = False

    def solve(self, task: Task) -> Outcome:
        return Outcome(proved=solve_crisp(task, insist_on_proof=self.insists_on_proof))

    @classmethod
    def warm_up(cls) -> None:
        from fuzzytour.core.engine.compile import compile_engine

        compile_engine()


class Exact(Auto):
    name: ClassVar[str] = "exact"
    summary: ClassVar[str] = "Branch and cut: spends its time on the proof, and gives a bound if stopped."
    insists_on_proof: ClassVar[bool] = True
