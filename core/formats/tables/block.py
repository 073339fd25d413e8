"""Where the table stands among titles and notes, and whether its first row is a header."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fuzzytour.core.arrays import Bools, Ints
from fuzzytour.core.formats.options import ReadOptions
from fuzzytour.core.formats.summary import counted
from fuzzytour.core.formats.tables.found import listed, matched
from fuzzytour.core.formats.tables.notation import Kind
from fuzzytour.core.formats.tables.sheet import Sheet
from fuzzytour.core.formats.tables.words import is_note, is_total

MOST_LABEL_COLUMNS = 5


@dataclass(frozen=True, eq=False)
class Block:
    """The rows of a table's body, and its header row if it has one."""

    sheet: Sheet
    rows: Ints
    header: int | None = None

    @cached_property
    def kinds(self) -> np.ndarray:
        return self.sheet.kinds[self.rows]

    @cached_property
    def text_columns(self) -> list[int]:
        words = ((self.kinds == Kind.TEXT) | (self.kinds == Kind.LETTER)).sum(axis=0)
        is_text = (2 * words > (self.kinds != Kind.EMPTY).sum(axis=0)) & (self.kinds == Kind.TEXT).any(axis=0)
        return list(np.flatnonzero(is_text).tolist())

    @cached_property
    def number_columns(self) -> list[int]:
        return sorted(set(np.flatnonzero(self.kinds.any(axis=0)).tolist()) - set(self.text_columns))

    def column(self, column: int) -> list[str]:
        return self.sheet.names(self.rows, column)

    def heading(self, column: int) -> str:
        return "" if self.header is None else self.sheet.text(self.header, column)

    def note_skipped_rows(self, *used: int) -> None:
        kept = [*used, *([] if self.header is None else [self.header])]
        skipped = np.setdiff1d(np.arange(self.sheet.height), np.append(self.rows, kept))
        if len(skipped):
            first = first_text(self.sheet, skipped[0])
            self.sheet.notes.append(f"{counted(len(skipped), 'title or note row')} skipped ({listed([first])})")


def first_text(sheet: Sheet, row: int) -> str:
    return sheet.text(row, int(sheet.filled[row].argmax()))


def is_sequence(names: list[str]) -> bool:
    """1, 2, 3, … or 0, 1, 2, …"""
    return (
        are_ids(names) and int(names[0]) <= 1 and all(int(name) == at for at, name in enumerate(names, int(names[0])))
    )


def are_ids(names: list[str]) -> bool:
    return 0 < len(names) == len(set(names)) and all(re.fullmatch("[0-9]{1,18}", name) for name in names)


def is_blank_diagonal(sheet: Sheet, positions: Ints) -> bool:
    """Whether these cells are what people put from a place to itself: nothing, zero, a mark, or one filler."""
    texts = sheet.names(*np.divmod(positions[positions >= 0], sheet.width))
    return not any(re.search("[1-9]", text) for text in texts) or (
        len(set(texts)) == 1 and len(texts) > 1 and (len(texts) > 2 or texts[0].startswith("99"))
    )


def find_block(sheet: Sheet, options: ReadOptions) -> Block:
    block = Block(sheet, _body_rows(sheet))
    first = int(block.rows[0])
    if options.header is False:
        return block
    if len(block.rows) > 1 and _starts_with_header(block, options):
        return Block(sheet, block.rows[1:], first)
    for row in range(first - 1, max(first - 4, -1), -1):
        if _can_head(block, row):
            return replace(block, header=row)
    return Block(sheet, block.rows[1:], first) if options.header and len(block.rows) > 1 else block


def _body_rows(sheet: Sheet) -> Ints:
    costs, words = (sheet.kinds > Kind.LETTER).sum(axis=1), (sheet.kinds == Kind.TEXT).sum(axis=1)
    filled = sheet.filled.sum(axis=1)
    is_aside = _asides(sheet, costs, words)
    is_data = (costs > 0) & (words <= costs + 2) & ~is_aside
    if not is_data.any():
        is_data = (costs > 0) & ~is_aside
    if not is_data.any():
        raise sheet.error("no table of numbers was found; if there is one, set the option separator")
    # A row of names parts one run of data from the next.
    runs = np.cumsum(~is_data & ~is_aside & (words > 1))
    main = np.flatnonzero(is_data & (runs == np.bincount(runs[is_data], costs[is_data]).argmax()))
    usual = np.median(costs[main])
    for row in np.setdiff1d(np.flatnonzero(is_data & (costs >= usual)), main)[:50].tolist():
        if costs[row] > 1 or row > main[-1]:
            gap = main[-1] + 1 if row > main[-1] else main[0] - 1
            raise sheet.error("text here parts two tables; keep one table to a file or sheet, or mend this row", gap)
    first, last = int(main[0]), int(main[-1])
    # A row as wide as the rest belongs to the table however it is spelt, so that its faults are reported.
    while last + 1 < sheet.height and filled[last + 1] == filled[last] > 1 and not is_aside[last + 1]:
        if sheet.separator == " " and not costs[last + 1] and words[last + 1] > 1:
            break
        last += 1
    # A triangle's tip may be a name and an M.
    is_tip = (filled <= 2) & (words <= 1) & (sheet.kinds == Kind.LETTER).any(axis=1) & (filled[main].max() > 2)
    rows = np.arange(first - (first > 0 and is_tip[first - 1]), last + 1 + is_tip[last + 1 : last + 2].sum())
    rows = rows[~is_aside[rows]]
    if len(rows) > 1 and is_total(first_text(sheet, rows[-1])):
        rows = rows[:-1]
    return rows[1:] if _starts_with_count(sheet, rows, filled[rows]) else rows


def _starts_with_count(sheet: Sheet, rows: Ints, lengths: Ints) -> bool:
    """Programs' input often opens with the number of places, or those of places and legs."""
    counts = [name for name in sheet.names(rows[0], slice(None)) if name]
    if len(rows) < 2 or not all(re.fullmatch("[0-9]{1,9}", count) for count in counts):
        return False
    if len(counts) == 2:
        return bool(lengths[1:].min() > 2 and counts[1] == str(len(rows) - 1))
    is_staircase = np.array_equal(lengths, np.arange(1, len(rows) + 1))
    return len(counts) == 1 and int(counts[0]) in (len(rows) - 1, len(rows)) and not is_staircase


def _asides(sheet: Sheet, costs: Ints, words: Ints) -> Bools:
    """Rows that say they are notes."""
    is_aside = np.zeros(sheet.height, dtype=bool)
    usual = np.median(costs[costs > 0]) if costs.any() else 1
    for row in np.flatnonzero((words > 0) & (costs < max(usual, 1))).tolist():
        is_aside[row] = costs[row] <= 1 and words[row] <= 3 and is_note(first_text(sheet, row))
    return is_aside


def _can_head(block: Block, row: int) -> bool:
    names = [name for name in block.sheet.names(row, slice(None)) if name]
    if len(names) > 1 and _names_rows(block, names):
        return True
    width = len(block.number_columns)
    if block.sheet.separator == " ":
        return len(names) > 1 and width - 1 <= len(names) <= width + len(block.text_columns) + 1
    above_numbers = int(block.sheet.filled[row, block.number_columns].sum())
    return len(names) > 1 and (2 * above_numbers > width or len(names) >= width > 2)


def _names_rows(block: Block, names: list[str]) -> bool:
    """Whether most of the rows are called by these names."""
    if len(block.rows) > 2 * len(names) + 2:
        return False
    columns = [column for column in block.text_columns if column < MOST_LABEL_COLUMNS]
    return any(2 * sum(at >= 0 for at in matched(block.column(each), names)) > len(block.rows) for each in columns)


def _starts_with_header(block: Block, options: ReadOptions) -> bool:
    """Whether the first row with numbers in it is a row of names all the same."""
    sheet, first = block.sheet, int(block.rows[0])
    rest = Block(sheet, block.rows[1:])
    columns = [column for column in rest.number_columns if sheet.filled[first, column]]
    names, kinds = sheet.names(first, columns), sheet.kinds[first, columns]
    if len(names) < 2 or (len(rest.rows) > len(names) + 2 and (kinds != Kind.TEXT).all() and not options.kind):
        return False
    everything = [name for name in sheet.names(first, slice(None)) if name]
    if 2 * (kinds == Kind.TEXT).sum() > len(names) or (_names_rows(rest, everything) and len(rest.rows) > 1):
        return not (len(rest.text_columns) > 1 and sheet.filled[first, rest.text_columns].all() and kinds.min() > 1)
    if first and _can_head(block, first - 1) and sheet.filled[first - 1, columns[1:]].all():
        return False
    return _is_numbered_header(rest, first, options)


def _is_numbered_header(rest: Block, first: int, options: ReadOptions) -> bool:
    sheet = rest.sheet
    side = min(rest.number_columns + rest.text_columns)
    corner, corner_kind = sheet.text(first, side), sheet.kinds[first, side]
    top = [name for name in sheet.names(first, slice(side + 1, None)) if name]
    left = rest.column(side)
    is_ragged = bool(corner) and not sheet.filled[first, -1]
    if is_ragged and len(left) > 1 and sorted([corner, *top]) == sorted(left) and len(set(left)) == len(left):
        return True
    numbered = are_ids([name for name in top if name.isdigit()]) and sum(not name.isdigit() for name in top) <= 1
    if (
        numbered
        and len(top) > 1
        and side not in rest.text_columns
        and sorted(matched(top, left)) == [*range(len(left))]
    ):
        if corner_kind == Kind.TEXT or not are_ids(top):
            return True
        # The first row and column of a symmetric matrix agree as well, but its corner is like its diagonal.
        inner = sheet.names(rest.rows[: len(top)], np.arange(side + 1, side + 1 + len(top)))
        if not corner and (all(inner) or is_sequence(sorted(top, key=int))):
            return True
        if is_sequence(top) and len(top) > 2 and options.header is None:
            raise _doubt(sheet, first)
        return False
    names = sheet.names(first, rest.number_columns)
    names = names[1:] if names and corner_kind <= Kind.TEXT and side in rest.number_columns else names
    if not are_ids(names):
        return False
    if options.kind != "assignment":
        diagonal = rest.rows * sheet.width + rest.number_columns[-len(names) :] if len(names) == len(left) else None
        return diagonal is not None and (is_sequence(names) or is_blank_diagonal(sheet, diagonal))
    if not corner and side < rest.number_columns[-len(names)]:
        return True
    if is_sequence(names) and len(names) > 2 and options.header is None:
        raise _doubt(sheet, first)
    return False


def _doubt(sheet: Sheet, row: int) -> Exception:
    return sheet.error("these numbers may be names or costs; set the option header to true or false", row)
