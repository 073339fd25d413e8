"""The published methods, written to read like their papers."""

from fuzzytour.core.methods.dhouib import Dhouib
from fuzzytour.core.methods.genetic import Genetic
from fuzzytour.core.methods.hungarian import Hungarian, ImprovedHungarian
from fuzzytour.core.methods.hybrid import Hybrid
from fuzzytour.core.methods.parametric import Parametric
from fuzzytour.core.solvers.base import Solver

METHODS: tuple[type[Solver], ...] = (Hungarian, ImprovedHungarian, Parametric, Dhouib, Hybrid, Genetic)
