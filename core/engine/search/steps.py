"""Long computations are generators that pause every few milliseconds, so that their caller can stop or divide them."""

from collections.abc import Generator, Iterator
from typing import TypeVar

Result = TypeVar("Result")
Steps = Generator[float, None, Result]
"""Yields the work done since the last pause, in units of about 1 ms, counted and never timed."""

SLICE = 10
"""Units of work that a kernel does between two looks at the clock."""
TICKS_PER_UNIT = 70_000
"""Kernels count their work in ticks, each about one look-up of a cost."""


def row_blocks(rows: int, cells_in_row: int) -> Iterator[slice]:
    """Slices of rows, each a few milliseconds of work."""
    length = max(1, (1 << 19) // cells_in_row)
    for first in range(0, rows, length):
        yield slice(first, min(rows, first + length))
