"""The published methods, written to read like their papers."""
