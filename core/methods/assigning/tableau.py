"""The reduced table of ranks, with its assigned zeros and the lines that cover all its zeros."""

import numpy as np

from fuzzytour.core.arrays import Bools, Floats, Ints

# A reduced rank below this share of the numbers that it came from is a zero but for rounding.
ROUNDING = 1e-14
FREE = -1


class Tableau:
    """A cell is `costs[i, j] − row_cuts[i] − column_cuts[j]`, so a revision touches 2n numbers rather than n².

    Marking follows Nayak et al., step 6: the unassigned rows, the columns where a marked row has a zero, and the rows
    assigned in those columns. Lines go through unmarked rows and marked columns.
    """

    def __init__(self, costs: Floats) -> None:
        size = len(costs)
        self.costs = costs
        self.row_cuts, self.column_cuts = np.zeros(size), np.zeros(size)
        self.column_of, self.row_of = np.full(size, FREE, dtype=np.int64), np.full(size, FREE, dtype=np.int64)
        self.marked_rows, self.marked_columns = np.zeros(size, dtype=bool), np.zeros(size, dtype=bool)
        self.unassigned = size
        # For each unmarked column, its least cell among the marked rows; for each column, the row of that cell.
        self._least, self._least_row = np.full(size, np.inf), np.zeros(size, dtype=np.int64)
        self._columns = np.arange(size)

    def ranks(self, rows: Ints | slice = slice(None)) -> Floats:
        costs, row_cuts = self.costs[rows], self.row_cuts[rows, None]
        ranks = costs - row_cuts - self.column_cuts
        ranks[ranks <= ROUNDING * (np.abs(row_cuts) + np.abs(self.column_cuts))] = 0
        return ranks

    def zeros(self) -> Bools:
        return np.asarray(self.ranks() == 0)

    def assigned(self) -> list[tuple[int, int]]:
        return [(row, column) for row, column in enumerate(self.column_of.tolist()) if column != FREE]

    @property
    def bound(self) -> float:
        """All that was subtracted, which every assignment must pay."""
        return float(self.row_cuts.sum() + self.column_cuts.sum())

    def assign_by_inspection(self) -> None:
        """Give each row its first zero in a free column."""
        for row, zeros in enumerate(self.zeros()):
            if len(columns := np.flatnonzero(zeros & (self.row_of == FREE))):
                self.assign(row, int(columns[0]))
        self.start_marking()

    def assign(self, row: int, column: int) -> None:
        self.column_of[row], self.row_of[column] = column, row
        self.unassigned -= 1

    def start_marking(self) -> None:
        self.marked_rows[:] = self.marked_columns[:] = False
        self._least[:] = np.inf
        if self.unassigned:
            self._mark_rows(np.flatnonzero(self.column_of == FREE))

    def assign_one_more(self) -> bool:
        """Go on marking. If that reaches a free column, shift zeros to assign one more row; if not, none can be."""
        while len(columns := (self._least == 0).nonzero()[0]):
            rows = self.row_of[columns]
            if rows.min() == FREE:
                column = int(columns[rows.argmin()])
                row = int(self._least_row[column])
                self.free_row(row)
                self.assign(row, column)
                self.start_marking()
                return True
            self.marked_columns[columns] = True
            self._least[columns] = np.inf
            self._mark_rows(rows)
        return False

    def free_row(self, row: int) -> None:
        """Leave this marked row unassigned, by passing each zero back along the chain that marked it."""
        column, self.column_of[row] = self.column_of[row], FREE
        while column != FREE:
            row = self.row_of[column] = self._least_row[column]
            column, self.column_of[row] = self.column_of[row], column

    def least_uncovered(self) -> tuple[float, int, int]:
        """Its rank, row and column."""
        column = int(self._least.argmin())
        return float(self._least[column]), int(self._least_row[column]), column

    def revise(self, least: float) -> None:
        """Subtract from the uncovered cells, and add where two lines cross."""
        self.row_cuts[self.marked_rows] += least
        self.column_cuts[self.marked_columns] -= least
        self._least -= least
        self._least[self._least <= ROUNDING * (np.abs(self.row_cuts[self._least_row]) + np.abs(self.column_cuts))] = 0

    def _mark_rows(self, rows: Ints) -> None:
        self.marked_rows[rows] = True
        ranks = self.ranks(rows)
        best = ranks.argmin(axis=0)
        least = ranks[best, self._columns]
        lower = (least < self._least) & ~self.marked_columns
        self._least[lower] = least[lower]
        self._least_row[lower] = rows[best[lower]]
