"""Compiled search and proofs, which see only crisp costs."""
