"""From a `Problem` back to its JSON document."""

from typing import Any

from fuzzytour.core.problem.criterion import Criterion, Places
from fuzzytour.core.problem.model import Problem


def write_problem(problem: Problem) -> dict[str, Any]:
    document: dict[str, Any] = {"kind": problem.kind, "labels": list(problem.labels)}
    if problem.kind == "assignment":
        document["column_labels"] = list(problem.column_labels)
    for field, city in (("start", problem.start), ("end", problem.end)):
        if city is not None:
            document[field] = problem.labels[city]
    if problem.maximize:
        document["maximize"] = True
    if not problem.has_criteria:
        return document | _costs(problem, problem.criteria[0])
    criteria = [{"name": each.name, "weight": each.weight, **_costs(problem, each)} for each in problem.criteria]
    return document | {"criteria": criteria}


def _costs(problem: Problem, criterion: Criterion) -> dict[str, Any]:
    source = criterion.source
    document: dict[str, Any]
    if isinstance(source, Places):
        document = {"coordinates": source.coordinates.tolist(), "metric": source.metric}
    else:
        document = {"costs": [source[row].to_cells() for row in range(len(problem.labels))]}
    if spread := criterion.spread:
        plain = spread.factors.height == 1 and not spread.shape.needs_levels
        factors = list(spread.factors.points) if plain else spread.factors.to_dict()
        document["spread"] = factors if spread.seed is None else {"factors": factors, "seed": spread.seed}
    if legs := criterion.overrides:
        document["legs"] = [
            {"from": problem.labels[origin], "to": problem.column_labels[target], "cost": cell}
            for origin, target, cell in zip(legs.origins, legs.targets, legs.cells.to_cells(), strict=True)
        ]
    return document
