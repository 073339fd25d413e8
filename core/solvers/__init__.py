"""The shape of a solver, the general-purpose solvers, and the registry of all of them."""
