"""The tables, and every change of a job's state."""
