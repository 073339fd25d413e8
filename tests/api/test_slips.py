"""Small slips that users make, and what they are told."""

import pytest

from tests.commands import fuzzytour
from tests.services import offline_app

CHROMIUM_ACCEPTS = "text/html,application/xml;q=0.9,image/webp,*/*;q=0.8,application/signed-exchange;v=b3"


@pytest.fixture
def http(tmp_path):
    with offline_app(tmp_path) as app:
        yield app.test_client()


def test_empty_query_values_count_as_left_out(http):
    job = http.post("/v1/jobs", json={"problem": {"costs": [[0]]}}).headers["Location"]

    replies = [http.get(address) for address in (f"{job}?wait=", f"{job}/trace?after=&limit=", "/v1/jobs?state=")]

    assert [reply.status_code for reply in replies] == [200, 200, 200]


def test_bare_problem_is_told_to_wrap_itself(http):
    assert "looks like a bare problem" in http.post("/v1/jobs", json={"costs": [[0]]}).json["detail"]


def test_unknown_address_is_a_page_for_a_browser_and_json_for_a_program(http):
    assert http.get("/nope", headers={"Accept": CHROMIUM_ACCEPTS}).mimetype == "text/html"
    assert http.get("/nope", headers={"Accept": "*/*"}).mimetype == "application/problem+json"


def test_keys_command_does_not_quietly_use_a_folder_without_a_database(tmp_path):
    listed = fuzzytour("keys", "list", "--data-dir", tmp_path / "typo")

    assert (listed.returncode, (tmp_path / "typo").exists()) == (2, False)
    assert "Made a new database" in fuzzytour("keys", "create", "ann", "--data-dir", tmp_path / "typo").stderr


def test_large_body_is_refused_while_too_many_wait_and_small_ones_are_not(http):
    held = http.application.extensions["fuzzytour"].large_bodies_held
    while held.acquire(blocking=False):
        pass
    body = b'{"problem": {"costs": [[0]]}}'

    assert [http.post("/v1/jobs", data=body + b" " * size).status_code for size in (2**21, 0)] == [429, 202]
    held.release()
    assert [http.post("/v1/jobs", data=body + b" " * 2**21).status_code for _ in range(2)] == [202, 202]
