import json

from tests.commands import fuzzytour

TRIANGLE = "Mill,0\nPort,1/2/4,0\n"


def test_inspect_shows_what_was_understood_and_a_corner_of_the_table():
    rows = "\n".join(f"P{row}\x1b," + "1/2/4," * row + "0" for row in range(8))
    lines = fuzzytour("inspect", "-", stdin=rows).stdout.splitlines()
    assert lines[0] == "8 places, lower triangle mirrored, triangular costs"
    assert lines[3].split()[:4] == ["P0", "(1,", "2,", "4)"]
    assert lines[-1] == "… 2 more rows and 2 more columns"


def test_inspect_writes_the_problem_ranked_and_prints_json(tmp_path):
    done = fuzzytour("inspect", "-", "--json", "--output", tmp_path / "a.tsp", "--ranking", "core", stdin=TRIANGLE)
    assert json.loads(done.stdout)["preview"]["rows"] == [["Mill", "", "(1, 2, 4)"], ["Port", "(1, 2, 4)", ""]]
    assert (tmp_path / "a.tsp").read_text().endswith("0 2\n2 0\nEOF\n")


def test_faulty_file_exits_with_2_and_names_the_cell():
    done = fuzzytour("inspect", "-", stdin=TRIANGLE.replace("1/2/4", "4/2/1"))
    assert done.returncode == 2
    assert done.stderr.startswith("error: row 2, column 2: '4/2/1' is not in rising order")


def test_output_never_replaces_the_file_that_was_read(tmp_path):
    (path := tmp_path / "a.json").write_text(text := '{"costs": [[0, 1], [2, 0]]}')
    done = fuzzytour("inspect", path, "--output", path)
    assert (done.returncode, path.read_text()) == (2, text)
    assert "is the file that is being read" in done.stderr
