"""The published methods, written to read like their papers."""

from fuzzytour.core.solvers.base import Solver

METHODS: tuple[type[Solver], ...] = ()
