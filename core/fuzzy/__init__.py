"""Piecewise-linear fuzzy numbers, singly and in arrays."""
