"""Markdown for the search's benchmarks."""

from collections.abc import Iterable, Sequence


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    rule = ["---", *["---:"] * (len(header) - 1)]
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *rows))


def targets(*rows: tuple[str, str, str, bool]) -> str:
    """Rows of what was measured, the figure, the target, and whether it is met."""
    return table(("", "Measured", "Target", ""), [(*row[:3], "met" if row[3] else "**missed**") for row in rows])
