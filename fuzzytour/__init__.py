"""Travelling salesman and assignment problems whose costs are fuzzy numbers."""
