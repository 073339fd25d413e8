"""Problems: what is to be visited or paired, and at what fuzzy costs."""

from fuzzytour.core.problem.model import Problem

__all__ = ["Problem"]
