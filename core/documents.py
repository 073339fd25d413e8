"""The job and the result as JSON documents. The API's schemas are made from these."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, SkipValidation, WithJsonSchema

from fuzzytour.core.limits import MAX_THREADS
from fuzzytour.core.problem.document import ProblemDocument
from fuzzytour.core.problem.model import Kind
from fuzzytour.core.trace import TraceLevel
from fuzzytour.core.validation import Document, Label, NotBoolean, Number, Seed, Text

Status = Literal["optimal", "feasible", "infeasible", "unknown"]

_NAMED = {"type": "object", "properties": {"name": {"type": "string"}}, "required": ["name"]}
Spec = Annotated[Any, WithJsonSchema({"anyOf": [{"type": "string"}, _NAMED, {"type": "null"}]})]
Route = Annotated[list[Label | None], Field(fail_fast=True)]


class JobDocument(Document):
    problem: SkipValidation[ProblemDocument]
    name: Text | None = None
    ranking: Spec = Field(None, description='A name, "name:option=value,…", or an object with a name.')
    solver: Spec = Field(None, description="Written like a ranking; auto by default.")
    time_limit: Annotated[float, Field(gt=0, allow_inf_nan=False), NotBoolean] | None = Field(
        None, description="Seconds of solving; without it, 60 at most."
    )
    iteration_limit: Annotated[int, Field(ge=1, le=10**15), NotBoolean] | None = None
    target: Number | None = Field(None, description="Stop on reaching this rank.")
    seed: Seed = 0
    threads: Annotated[int, Field(ge=1, le=MAX_THREADS), NotBoolean] = 1
    initial_route: Route | None = Field(None, description="Labels of a route to start from.")
    claimed_route: Route | None = Field(None, description="Labels of a route to judge.")
    budget: Number | None = Field(None, description="The result says how surely the route stays within it.")
    alternatives: Literal["attitude", "pareto"] | None = None
    trace: TraceLevel | None = Field(None, description="steps for a published method up to 30 cities, else progress.")


class _Output(BaseModel):
    # A solver may add fields of its own.
    model_config = ConfigDict(extra="allow", defer_build=True)


class CostDocument(_Output):
    points: list[float]
    height: float
    levels: list[float] | None = None


class ResultLegDocument(_Output):
    origin: str = Field(alias="from")
    target: str = Field(alias="to")
    cost: CostDocument


class ResultDocument(_Output):
    status: Status
    kind: Kind
    maximize: bool
    ranking: str
    solver: str
    route: list[str | None] | None
    order: list[int | None] | None
    cost: CostDocument | None
    rank: float | None
    bound: float | None = Field(description="A valid bound on the best rank.")
    gap: float | None
    legs: list[ResultLegDocument]
    seconds: float
    iterations: int
    stopped_by: str = Field(description="proof, finished, time_limit, iteration_limit, target or cancelled.")
    alpha_cuts: list[dict[str, float]] = Field(description="The total's low and high end at five levels.")
    uncertain_legs: list[dict[str, Any]] = Field(description="The legs that add most to the total's width.")
    criteria: dict[str, dict[str, Any]] | None = None
    ties: list[list[str | None]] | None = None
    haar: list[float] | None = None
    claim: dict[str, Any] | None = None
    budget: dict[str, float] | None = None
    alternatives: list[dict[str, Any]] | None = None
    alternatives_complete: bool | None = None
