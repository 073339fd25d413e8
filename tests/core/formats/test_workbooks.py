import datetime
import gzip
import io

import pandas
import pytest
import xlwt

from tests.core.formats.reading import problem_of, read, refusal, xlsx


def matrix(there, back, names="AB"):
    return [[None, *names], [names[0], 0, there], [names[1], back, 0]]


def old_excel(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Costs")
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book.save(file := io.BytesIO())
    return file.getvalue()


def open_document(rows):
    pandas.DataFrame(rows).to_excel(file := io.BytesIO(), engine="odf", header=False, index=False)
    return file.getvalue()


@pytest.mark.parametrize(
    "write", [lambda rows: xlsx({"Costs": rows}), old_excel, open_document, lambda rows: gzip.compress(old_excel(rows))]
)
def test_workbook_is_known_by_its_content_and_its_numbers_are_never_in_doubt(write):
    assert problem_of(write(matrix(1.234, "(1,5; 2; 3)")))["costs"] == [[None, 1.234], [[1.5, 2, 3], None]]


def test_sheets_for_points_are_joined_by_name_whatever_their_order():
    book = xlsx(
        {"High": matrix(9, 6), "Read me": [["Made in", 2024]], "low": matrix(4, 7, "BA"), "Likely": matrix(8, 5)}
    )
    assert problem_of(book)["costs"] == [[None, [7, 8, 9]], [[4, 5, 6], None]]
    assert "sheet 'Read me' skipped, points from the sheets 'low', 'Likely', 'High'" in read(book).summary


def test_sheets_are_criteria_unless_one_is_chosen():
    book = xlsx({"time min": matrix(1, 2), "time max": matrix(3, 4), "toll": matrix(5, 6)})
    time, toll = problem_of(book, criteria={"time": 2, "toll": 1})["criteria"]
    assert (time["weight"], time["costs"][0][1], toll["costs"][0][1]) == (2, [1, 1, 3, 3], 5)
    assert problem_of(book, sheet="Toll")["costs"][0][1] == 5
    assert "did you mean 'toll'" in refusal(book, sheet="tol")


@pytest.mark.parametrize(
    ("sheets", "cause"),
    [
        ({"Sheet1": matrix(1, 2), "Sheet2": matrix(3, 4)}, "set the option sheet"),
        ({"time": matrix(1, 2), "toll": matrix(3, 4, "AC")}, "sheet 'toll': lacks 'B'"),
        ({"low": matrix(5, 2), "high": matrix(3, 4)}, "sheets 'low', 'high', A → B: (5, 3) is not in rising order"),
        ({"low": matrix("-", 2), "high": matrix(3, 4)}, "forbidden at some of its points"),
        ({"Costs": matrix(datetime.date(2024, 10, 20), 2)}, "sheet 'Costs', row 2, column C: '2024-10-20' is a date"),
        ({"Costs": matrix("#N/A", "#N/A")}, "row 2, column C"),
        ({"Costs": matrix("=1+1", "=2+2")}, "row 2, column C"),
        ({"low": [], "likely": matrix(1, 2), "high": matrix(3, 4)}, "sheet 'low': there is no table"),
        ({"Empty": []}, "no table"),
    ],
)
def test_doubtful_workbook_is_refused_with_sheet_and_cause(sheets, cause):
    assert cause in refusal(xlsx(sheets))


def test_cells_formatted_as_times_are_minutes():
    book = xlsx({"Costs": matrix(datetime.time(1, 30), datetime.timedelta(hours=26, seconds=30))})
    assert problem_of(book)["costs"] == [[None, 90], [1560.5, None]]


def test_merged_cells_hold_for_all_that_they_cover():
    rows = [
        ["Our round"],
        [],
        [None, None, "A", "B", "C"],
        ["From", "A", 0, 5],
        [None, "B", 6, 0, 7],
        [None, "C", 8, 9, 0],
    ]

    def merge(book):
        for cells in ("A1:E1", "A4:A6", "D4:E4"):
            book.active.merge_cells(cells)

    problem = problem_of(xlsx({"Costs": rows}, merge))
    assert (problem["labels"], problem["costs"][0]) == (["A", "B", "C"], [None, 5, 5])


def test_hidden_sheet_is_skipped_and_reported():
    book = xlsx({"new": matrix(1, 2), "old": matrix(3, 4)}, lambda book: setattr(book["old"], "sheet_state", "hidden"))
    assert read(book).summary == "2 places, hidden sheet 'old' skipped, crisp costs"


def test_workbook_cut_short_is_refused():
    assert "damaged" in refusal(xlsx({"Costs": matrix(1, 2)})[:-300])
    assert "damaged" in refusal(old_excel(matrix(1, 2))[:700])
