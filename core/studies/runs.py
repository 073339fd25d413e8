"""One row of a study's results."""

from typing import NamedTuple


class Run(NamedTuple):
    """`ranking` and `solver` carry their options. The figures are `None` until the job has a result."""

    problem: str
    ranking: str
    solver: str
    seed: int
    state: str
    status: str | None
    rank: float | None
    bound: float | None
    seconds: float | None
    iterations: int | None
    error: str | None
    job: str
