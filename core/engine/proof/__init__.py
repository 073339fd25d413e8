"""Lower bounds, and proofs by branch and cut."""

from fuzzytour.core.engine.proof.prover import Prover, warm_up

__all__ = ["Prover", "warm_up"]
