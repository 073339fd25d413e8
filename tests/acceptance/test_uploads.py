"""The files that people really have, through the command line and through a running service."""

import json

import pytest

from tests.commands import fuzzytour
from tests.core.formats.reading import EXPECTED, MESSY, xlsx
from tests.services import Serve, wait_for_end

DOUBTFUL = b"\tA\tB\nA\t0\t1,234\nB\t987\t0\n"


@pytest.fixture(scope="module")
def http(tmp_path_factory):
    with Serve(tmp_path_factory.mktemp("uploads")) as service:
        yield service.http


def solved(http, data, **fields):
    reply = http.post("/v1/jobs", files={"file": ("upload", data)}, data=fields)
    assert reply.status_code == 202, reply.text
    return wait_for_end(http, reply.json()["id"])


def assert_is_answer(name, result, understood):
    labels = EXPECTED[name]["labels"]
    assert result["rank"] == pytest.approx(EXPECTED[name]["rank"], abs=1e-4)
    assert dict(zip(result["order"], result["route"], strict=True)) == dict(enumerate(labels))
    assert f"{len(labels)} places" in understood


@pytest.mark.parametrize("name", EXPECTED)
def test_messy_file_is_solved_by_the_command_line(name):
    done = fuzzytour("solve", MESSY / name, "--json")
    assert_is_answer(name, json.loads(done.stdout), done.stderr)


@pytest.mark.parametrize("name", EXPECTED)
def test_messy_file_is_solved_by_upload(http, name):
    job = solved(http, (MESSY / name).read_bytes())
    assert_is_answer(name, job["result"], job["understood"])


def test_workbook_is_solved_by_upload(http):
    job = solved(http, xlsx({"low": [[0, 1], [2, 0]], "high": [[0, 5], [6, 0]]}))
    assert job["result"]["cost"]["points"] == [3, 3, 11, 11]


def test_doubtful_upload_names_the_field_that_settles_it(http):
    reply = http.post("/v1/jobs", files={"file": ("upload", DOUBTFUL)})
    assert reply.status_code == 422
    assert "row 2, column 3" in reply.text
    assert "option decimal" in reply.text
    assert solved(http, DOUBTFUL, decimal="point")["result"]["rank"] == 1234 + 987


def test_validating_says_what_was_understood_and_queues_nothing(http):
    before = http.get("/v1/jobs").json()["jobs"]
    reply = http.post("/v1/validate", files={"file": ("upload", b"A,0\nB,5,0\nC,6,7,0")})
    assert reply.json()["understood"] == "3 places, lower triangle mirrored, crisp costs"
    assert http.get("/v1/jobs").json()["jobs"] == before
