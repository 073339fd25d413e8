"""Problems that are Python objects already."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from fuzzytour.core.documents import JobDocument
from fuzzytour.core.errors import InputError, quote
from fuzzytour.core.formats.draft import Draft
from fuzzytour.core.formats.options import ReadOptions
from fuzzytour.core.limits import Limits
from fuzzytour.core.problem import Problem
from fuzzytour.core.problem.document import ProblemDocument
from fuzzytour.core.validation import validate


def draft_from_object(source: Any, options: ReadOptions, limits: Limits) -> Draft:
    if isinstance(source, Problem):
        return Draft(source)
    if isinstance(source, Mapping):
        return _from_document(source)
    if isinstance(source, list | tuple | np.ndarray):
        return Draft({"costs": source})
    raise InputError(f"should be a job, a problem or a table of costs, not {quote(source)}")


def _from_document(document: Mapping[str, Any]) -> Draft:
    if "problem" not in document:
        if document.keys().isdisjoint(ProblemDocument.model_fields):
            validate(JobDocument, document)
        return Draft(document)
    problem = document["problem"]
    if isinstance(problem, list | tuple | np.ndarray):
        problem = {"costs": problem}
    return Draft(problem, job={name: value for name, value in document.items() if name != "problem"})
