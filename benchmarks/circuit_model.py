"""The peer for proofs. OR-Tools brings its own HiGHS, so this must run in a process that never loads ours."""

import time

import numpy as np


def prove_with_cp_sat(matrix: np.ndarray, seconds: float, seed: int) -> dict:
    """CP-SAT's circuit model on one thread. Building the model is not timed."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    legs = np.argwhere(np.isfinite(matrix)).tolist()
    taken = [model.new_bool_var("") for _ in legs]
    model.add_circuit([(*leg, choice) for leg, choice in zip(legs, taken, strict=True)])
    model.minimize(cp_model.LinearExpr.weighted_sum(taken, [round(matrix[origin, target]) for origin, target in legs]))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    # On one thread the default leaves out the subtour cuts, which would make it a needlessly weak peer.
    solver.parameters.linearization_level = 2
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.random_seed = seed
    started = time.perf_counter()
    proved = solver.solve(model) == cp_model.OPTIMAL
    return {"seconds": time.perf_counter() - started, "proved": proved, "cost": solver.objective_value}
