"""Results: rebuilt from the route and the original cells, never taken on a solver's word."""
