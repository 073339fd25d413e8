import pytest

import fuzzytour
from tests.core.formats.reading import EXPECTED, MESSY, problem_of, read, refusal

SYMMETRIC = [[None, 12, 13, 14], [12, None, 23, 24], [13, 23, None, 34], [14, 24, 34, None]]
ASYMMETRIC = [[None, 12, 13], [21, None, 23], [31, 32, None]]
PLAIN = ",A,B,C\nA,0,12,13\nB,21,0,23\nC,31,32,0\n"


@pytest.mark.parametrize("name", EXPECTED)
def test_messy_file_gives_its_rank_and_labels_with_no_options_and_no_name(name):
    problem = fuzzytour.read((MESSY / name).read_bytes())
    assert list(problem.labels) == EXPECTED[name]["labels"]
    assert fuzzytour.solve(problem).rank == pytest.approx(EXPECTED[name]["rank"], abs=1e-4)


FULL = {
    "header with no corner, as R writes it": ('"A","B","C"\n"A",0,12,13\n"B",21,0,23\n"C",31,32,0', "A|B|C"),
    "columns in another order": (",C,A,B\nA,13,0,12\nB,23,21,0\nC,0,31,32", "A|B|C"),
    "case, spacing, accents": (",new york,ZURICH,St Ives\nNew York,,12,13\nZürich,21,,23\nSt. Ives,31,32,", None),
    "line break in a name": (',"Old\nMill",B,C\n"Old\nMill",0,12,13\nB,21,0,23\nC,31,32,0', "Old Mill|B|C"),
    "names that differ only by case": (",a,A,b\na,0,12,13\nA,21,0,23\nb,31,32,0", "a|A|b"),
    "names on the right": ("C,B,A,km\n13,12,0,A\n23,0,21,B\n0,32,31,C", "A|B|C"),
    "in a code fence": ("```csv\n" + PLAIN + "```", "A|B|C"),
    "totals": (",A,B,C,Total\nA,0,12,13,25\nB,21,0,23,44\nC,31,32,0,63\nTotal,52,44,36,132", "A|B|C"),
    "column of remarks": (",A,B,C,remark\nA,0,12,13,depot\nB,21,0,23,\nC,31,32,0,shut on Mondays", "A|B|C"),
    "title with commas and a year": ("Distances, in km, 2024\n\n" + PLAIN + "\nSource: survey, 2023", "A|B|C"),
    "settings above": ("Places,3\nDate,2024-03-01\n\n" + PLAIN, "A|B|C"),
    "comments": ("# made by hand, 3 towns\n" + PLAIN + "# end", "A|B|C"),
    "margins": (",,,,,\n,,,A,B,C,,\n,,A,0,12,13,,\n,,,,,\n,,B,21,0,23\n,,C,31,32,0", "A|B|C"),
    "captions To and From": (",,To,,\n,,A,B,C\nFrom,A,0,12,13\n,B,21,0,23\n,C,31,32,0", "A|B|C"),
    "Excel's separator line": ("sep=;\n" + PLAIN.replace(",", ";"), "A|B|C"),
    "numbered, as pandas writes it": (",0,1,2\n0,0,12,13\n1,21,0,23\n2,31,32,0", "0|1|2"),
    "numbered header alone": ("0,1,2\n0,12,13\n21,0,23\n31,32,0", "0|1|2"),
    "numbered rows alone": ("1,0,12,13\n2,21,0,23\n3,31,32,0", "1|2|3"),
    "numbered with a caption": ("from/to,1,2,3\n1,-,12,13\n2,21,-,23\n3,31,32,-", "1|2|3"),
    "numbered with a blank diagonal": (",1,2,3\n1,,12,13\n2,21,,23\n3,31,32,", "1|2|3"),
    "postcodes": (",50667,4000,57000\n50667,0,12,13\n4000,21,0,23\n57000,31,32,0", "50667|4000|57000"),
    "a depot among numbers": (",Depot,1,2\nDepot,0,12,13\n1,21,0,23\n2,31,32,0", "Depot|1|2"),
    "numbers above, names beside": ("No,Town,1,2,3\n1,A,0,12,13\n2,B,21,0,23\n3,C,31,32,0", "A|B|C"),
    "ids under a header": ("id,A,B,C\n7,0,12,13\n8,21,0,23\n9,31,32,0", "A|B|C"),
    "abbreviated header": (",Ab,Be,Ca\nAberdeen,0,12,13\nBelfast,21,0,23\nCardiff,31,32,0", "Aberdeen|Belfast|Cardiff"),
    "places called X, Y, Z": (",X,Y,Z\nX,M,12,13\nY,21,M,23\nZ,31,32,M", "X|Y|Z"),
    "header X, Y, Z alone": ("X,Y,Z\n0,12,13\n21,0,23\n31,32,0", "X|Y|Z"),
    "places called Start and End": (",Start,Mid,End\nStart,0,12,13\nMid,21,0,23\nEnd,31,32,0", "Start|Mid|End"),
    "a big number on the diagonal": ("9999 12 13\n21 9999 23\n31 32 9999", "1|2|3"),
    "the count first": ("3\n0 12 13\n21 0 23\n31 32 0", "1|2|3"),
    "spaces and no corner": ("   A  B  C\nA  0 12 13\nB 21  0 23\nC 31 32  0", "A|B|C"),
    "spaces and numbers": ("  1 2 3\n1 0 12 13\n2 21 0 23\n3 31 32 0", "1|2|3"),
    "spaces in names": ("New York Rome La Paz\nNew York 0 12 13\nRome 21 0 23\nLa Paz 31 32 0", "New York|Rome|La Paz"),
    "two words in every name": ("New York La Paz El Alto\nNew York 0 12 13\nLa Paz 21 0 23\nEl Alto 31 32 0", None),
    "lined up": ("       City 1  City 2  City 3\nCity 1  0  12  13\nCity 2  21  0  23\nCity 3  31  32  0", None),
    "pasted with numbered names": ("City 1 City 2 City 3\nCity 1 - 12 13\nCity 2 21 - 23\nCity 3 31 32 -", None),
    "spaces and a blank diagonal": ("A B C\nA 12 13\nB 21 23\nC 31 32", "A|B|C"),
    "spaces and a caption": ("Table 2. Costs of the 3 towns\nA B C\nA ∞ 12 13\nB 21 ∞ 23\nC 31 32 ∞", "A|B|C"),
    "spaces and a title": ("Road distances between our three towns\n0 12 13\n21 0 23\n31 32 0", "1|2|3"),
    "spaces and decimal commas": ("0,0 12,0 13,0\n21,0 0,0 23,0\n31,0 32,0 0,0", "1|2|3"),
    "Markdown": ("|   | A | B | C |\n|---|--:|--:|--:|\n| A | 0 | 12 | 13 |\n| B |21|0|23|\n| C |31|32|0|", "A|B|C"),
    "LaTeX": (
        "\\begin{tabular}{l|ccc}\n & A & B & C \\\\ \\hline\n\\textbf{A} & $\\infty$ & 12 & 13 \\\\\n"
        "B & 21 & $\\infty$ & 23 \\\\\nC & 31 & 32 & -- \\\\\n\\end{tabular}",
        "A|B|C",
    ),
    "printed by NumPy": ("[[ 0. 12. 13.]\n [21.  0. 23.]\n [31. 32.  0.]]", "1|2|3"),
    "saved by NumPy": ("0.0e+00 1.2e+01 1.3e+01\n2.1e+01 0.0e+00 2.3e+01\n3.1e+01 3.2e+01 0.0e+00", "1|2|3"),
}


@pytest.mark.parametrize(("text", "labels"), FULL.values(), ids=FULL)
def test_matrix_is_read_however_it_is_framed(text, labels):
    problem = problem_of(text)
    assert problem["costs"] == ASYMMETRIC
    if labels:
        assert problem["labels"] == labels.split("|")
    else:
        assert all(label in text for label in problem["labels"])
        assert " " in problem["labels"][0]


TRIANGLES = {
    "lower": ",A,B,C,D\nA,0\nB,12,0\nC,13,23,0\nD,14,24,34,0",
    "lower with a blank diagonal": ",A,B,C,D\nA,,,,\nB,12,,,\nC,13,23,,\nD,14,24,34,",
    "upper with a blank diagonal": ",A,B,C,D\nA,,12,13,14\nB,,,23,24\nC,,,,34\nD,,,,",
    "lower without its empty row and column": ",A,B,C\nB,12\nC,13,23\nD,14,24,34",
    "upper without its empty row and column": ",B,C,D\nA,12,13,14\nB,,23,24\nC,,,34",
    "lower without its empty row": ",A,B,C,D\nB,12\nC,13,23\nD,14,24,34",
    "lower, names beside": "A\nB,12\nC,13,23\nD,14,24,34",
    "lower, names beside, M on the diagonal": "A,M\nB,12,M\nC,13,23,M\nD,14,24,34,M",
    "lower, names above": "A,B,C,D\n,,,\n12,,,\n13,23,,\n14,24,34,",
    "upper, pushed left": "A B C D\nA 0 12 13 14\nB 0 23 24\nC 0 34\nD 0",
    "upper, pushed left, no diagonal": "A 12 13 14\nB 23 24\nC 34\nD",
    "columns reversed": ",D,C,B,A\nA,14,13,12,0\nB,24,23,0\nC,34,0\nD,0",
    "zeros in the other half": ",A,B,C,D\nA,0,0,0,0\nB,12,0,0,0\nC,13,23,0,0\nD,14,24,34,0",
    "dashes in the other half": ",A,B,C,D\nA,-,12,13,14\nB,-,-,23,24\nC,-,-,-,34\nD,-,-,-,-",
    "road atlas": "A\n12,B\n13,23,C\n14,24,34,D",
    "bare lower": "0\n12 0\n13 23 0\n14 24 34 0",
    "bare lower, no diagonal": "12\n13 23\n14 24 34",
    "bare upper, no diagonal": "12,13,14\n23,24\n34",
    "bare lower with ids": "1\n2,12\n3,13,23\n4,14,24,34",
    "bare upper with the count first": "4\n12 13 14\n23 24\n34",
}


@pytest.mark.parametrize("name", TRIANGLES)
def test_triangle_is_mirrored_and_says_so(name):
    problem = problem_of(TRIANGLES[name])
    assert problem["costs"] == SYMMETRIC
    assert problem["labels"] == list("1234" if name.startswith("bare") else "ABCD")
    assert "triangle mirrored" in read(TRIANGLES[name]).summary


@pytest.mark.parametrize("text", ["- 1,2,3 4,5,6\n1,2,3 - 7,8,9\n4,5,6 7,8,9 -", "∞ (1,2,3)(4,5,6)\n1 ∞ 1\n1 1 ∞"])
def test_tuples_are_told_apart_where_spaces_part_the_columns(text):
    assert problem_of(text)["costs"][0] == [None, [1, 2, 3], [4, 5, 6]]


def test_first_row_of_a_symmetric_matrix_is_not_taken_for_names():
    assert problem_of(",12,13,14\n12,,23,24\n13,23,,34\n14,24,34,")["costs"] == SYMMETRIC


def test_first_row_after_a_blank_corner_is_not_taken_for_names():
    assert problem_of(",12,13\n21,,23\n31,32,")["costs"] == ASYMMETRIC


def test_numbers_that_could_be_names_or_costs_need_the_option():
    text = "0,1,2,3\n1,0,5,6\n2,5,0,7\n3,6,7,0"
    assert "option header" in refusal(text)
    assert len(problem_of(text, header=False)["costs"]) == 4
    assert problem_of(text, header=True)["costs"][0] == [None, 5, 6]


def test_cells_empty_both_ways_are_forbidden_and_reported():
    text = ",A,B,C\nA,0,,13\nB,,0,23\nC,31,32,0"
    assert problem_of(text)["costs"][0] == [None, None, 13]
    assert "2 empty cells read as forbidden" in read(text).summary


def test_cell_empty_one_way_needs_an_option():
    text = PLAIN.replace("12", "")
    assert refusal(text).startswith("row 2, column 3: is empty, but the way back has a cost")
    assert problem_of(text, symmetric=True)["costs"][0][1] == 21
    assert problem_of(text, empty="zero")["costs"][0][1] == 0
    assert problem_of(text, empty="forbidden")["costs"][0][1] is None


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PLAIN.replace("C,31,32,0\n", ""), "row 1, column 4: 'C' has no row of that name"),
        (PLAIN.replace("B,21,0,23", "B,21,0"), "row 3, column 4: is empty"),
        (PLAIN.replace("B,21,0,23", "B,21,5,0,23"), "row 3, column 5: '23' stands in a column that has no name"),
        (PLAIN.replace("C,31", "B,31"), "row 4, column 1: 'B' is a duplicate of row 3, column 1"),
        (PLAIN.replace("31,32", "n/a,n/a"), "row 4, column 2: 'n/a' is not a cost"),
        (PLAIN.replace("B,21", '"B,21'), "row 3: a quotation mark is never closed"),
        (",Mill,Port,Farm\nPort,21,0,23\nMil,0,12,13\nFarm,31,32,0", "'Mil' has no column of that name; did you mean"),
        (PLAIN + "\nTimes\n" + PLAIN, "two tables"),
        ("0,12,13,14\n21,0,23,24\n31,32,0,34", "needs a square table, but this has 3 rows and 4 columns"),
        ("B,12\nC,13,23\nD,14,24,34", "add the missing name"),
        ("Worker,Wash,Dry\nAnn,10,20\nBob,15,40\nCy,3,9", "'Wash', 'Dry' are not known as coordinates"),
        ("i,j,cost\n0,1,5\n0,2,6\n1,2,7", "may be a square matrix or a list of legs"),
        ("0,100 200,150 170\n100 200,0,110 150\n300 400,100 500,0", "may be one number or an interval"),
        ("Dear all,\nhere is the table.", "no table of numbers"),
    ],
)
def test_damaged_matrix_is_refused_with_its_place_and_cause(text, cause):
    assert cause in refusal(text)


def test_workers_and_jobs_are_paired_only_when_asked():
    text = "Worker,Wash,Dry,Fold,Pack\nAnn,4,5,6,7\nBob,8,x,3,2"
    assert 'option kind to "assignment"' in refusal(text)
    problem = problem_of(text, kind="assignment")
    assert (problem["labels"], problem["column_labels"]) == (["Ann", "Bob"], ["Wash", "Dry", "Fold", "Pack"])
    assert problem["costs"] == [[4, 5, 6, 7], [8, None, 3, 2]]


@pytest.mark.parametrize(
    "text", ["4,5,6\n7,8,2", ",1,2,3\n1,4,5,6\n2,7,8,2", "J1 J2 J3\nW1 4 5 6\nW2 7 8 2", ",1,2,3\nAnn,4,5,6\nBob,7,8,2"]
)
def test_assignment_keeps_every_cost_and_no_name(text):
    assert problem_of(text, kind="assignment")["costs"] == [[4, 5, 6], [7, 8, 2]]


def test_square_table_that_could_be_places_needs_the_layout():
    text = "1,10,20\n2,30,45\n3,50,15"
    assert 'option layout to "matrix" or "places"' in refusal(text)
    assert problem_of(text, layout="places")["coordinates"] == [[10, 20], [30, 45], [50, 15]]
    assert problem_of(text, layout="matrix")["costs"][0] == [None, 10, 20]


@pytest.mark.parametrize(
    ("text", "costs"),
    [
        ("0", [[None]]),
        (",A\nA,0", [[None]]),
        ("0,5\n6,0", [[None, 5], [6, None]]),
        (",A,B\nA,,5\nB,6,", [[None, 5], [6, None]]),
    ],
)
def test_tiny_matrix_is_read(text, costs):
    assert problem_of(text)["costs"] == costs
