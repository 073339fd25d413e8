"""The scheduler is given the time, so that nights and outages pass in an instant."""

import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import datetime

import pytest

from fuzzytour.core.studies.timetable import Timetable
from fuzzytour.settings import Settings
from fuzzytour.store import keys
from fuzzytour.store.database import Database
from fuzzytour.store.studies import schedules
from fuzzytour.store.studies.tables import firings, studies
from fuzzytour.store.tables import jobs
from fuzzytour.worker.studies import firing
from tests.samples import best_rank, write
from tests.studies.steps import count, problem
from tests.worker.running import run_queued

STUDY = {"name": "nightly", "problems": [problem(0)], "solvers": ["hungarian"]}
KILLED_BEFORE_COMMIT = """
import os, signal, sys
from fuzzytour.settings import Settings
from fuzzytour.store.database import Database
from fuzzytour.store.studies import schedules
from fuzzytour.worker.studies.firing import fire_due

def add_and_die(*arguments, add=schedules.add_firing):
    add(*arguments)
    os.kill(os.getpid(), signal.SIGKILL)

schedules.add_firing = add_and_die
fire_due(Database(sys.argv[1]), Settings(), float(sys.argv[2]))
"""


def at(text):
    return datetime.fromisoformat(text + "Z").timestamp()


@pytest.fixture
def clock(monkeypatch):
    def set_to(text):
        monkeypatch.setattr(schedules, "database_time", lambda _: at(text))

    set_to("2027-01-01T00:00")
    return set_to


@pytest.fixture
def create(http, clock):
    def post(**fields):
        reply = http.post("/v1/schedules", json={"cron": "0 3 * * *", "study": STUDY, **fields})
        assert reply.status_code == 201, reply.text
        return reply.headers["Location"]

    return post


def tick(database, text):
    return [made.outcome for made in firing.fire_due(database, Settings(), at(text))]


@pytest.mark.parametrize(
    ("cron", "day", "expected"),
    [("30 2 * * *", "2027-03-14", "07:00"), ("30 1 * * *", "2027-11-07", "05:30")],
    ids=["a time that is skipped", "a time that comes twice"],
)
def test_change_of_the_clocks_fires_once(http, database, clock, create, cron, day, expected):
    clock(f"{day}T00:00")
    address = create(cron=cron, timezone="America/New_York", overlap="allow")
    times = [f"{hour:02}:{minute}0" for hour in range(12) for minute in range(6)]
    assert [time for time in times if tick(database, f"{day}T{time}")] == [expected]
    assert len(http.get(address).json["studies"]) == 1


def test_time_in_the_first_pass_of_a_repeated_hour_is_not_due_in_the_second():
    assert Timetable("30 1 * * *", "America/New_York").next_after(at("2027-11-07T06:10")) == at("2027-11-08T06:30")


def test_three_schedulers_at_once_start_one_study(database, database_url, create, monkeypatch):
    create()
    all_have_read, prepare = threading.Barrier(3, timeout=60), firing.prepare_study
    monkeypatch.setattr(firing, "prepare_study", lambda *given: (prepare(*given), all_have_read.wait())[0])

    def scheduler(_):
        with closing(Database(database_url)) as own:
            return tick(own, "2027-01-01T03:00")

    with ThreadPoolExecutor(3) as pool:
        assert sorted(pool.map(scheduler, range(3))) == [[], [], ["started"]]
    assert [count(database, table) for table in (studies, jobs, firings)] == [1, 1, 1]


def test_scheduler_killed_while_firing_neither_loses_nor_doubles_the_study(database, database_url, create):
    create()
    command = [sys.executable, "-P", "-c", KILLED_BEFORE_COMMIT, database_url, str(at("2027-01-01T03:00"))]
    assert subprocess.run(command, check=False).returncode == -signal.SIGKILL
    assert count(database, studies) == 0
    assert [tick(database, "2027-01-01T03:00:20") for _ in range(2)] == [["started"], []]
    assert [count(database, table) for table in (studies, jobs, firings)] == [1, 1, 1]


def test_times_missed_while_down_follow_the_policy(http, database, create):
    once, skip = create(overlap="allow"), create(missed="skip")
    tick(database, "2027-01-03T12:00")
    for address, outcome, started in ((once, "started", 1), (skip, "missed", 0)):
        schedule = http.get(address).json
        assert (schedule["last_run"]["outcome"], len(schedule["studies"])) == (outcome, started)
        assert schedule["last_run"]["note"].startswith("3 times were missed")
        assert schedule["next_run_at"] == "2027-01-04T03:00:00.000Z"
    # Back just as a new time comes: that one was not missed.
    assert tick(database, "2027-01-09T03:00:10") == ["started", "started"]


def test_run_is_skipped_on_record_while_the_one_before_is_going(http, database, create):
    address = create()
    assert tick(database, "2027-01-01T03:00") + tick(database, "2027-01-02T03:00") == ["started", "skipped"]
    schedule = http.get(address).json
    assert schedule["last_run"]["note"] == f"the study {schedule['studies'][0]} was still going"
    run_queued(database)
    assert tick(database, "2027-01-03T03:00") == ["started"]
    page = http.get(f"{address}/runs?limit=2").json
    older = http.get(f"{address}/runs?after={page['next']}").json
    assert [run["outcome"] for run in page["runs"] + older["runs"]] == ["started", "skipped", "started"]


def test_schedule_is_changed_paused_run_and_deleted_while_the_scheduler_runs(http, database, clock, create):
    address = create()
    changed = http.patch(address, json={"cron": "15 6 * * MON", "timezone": "Asia/Kolkata"}).json
    assert changed["next_times"][:2] == ["2027-01-04T06:15:00+05:30", "2027-01-11T06:15:00+05:30"]
    assert http.patch(address, json={"paused": True}).json["next_run_at"] is None
    assert tick(database, "2027-01-04T00:45") == []
    assert len(http.get("/v1/schedules?paused=true").json["schedules"]) == 1

    by_hand = {http.post(f"{address}/run", headers={"Idempotency-Key": "k"}).json["id"] for _ in range(2)}
    run_queued(database)
    clock("2027-01-05T00:00")
    assert http.patch(address, json={"paused": False}).json["studies"] == list(by_hand)
    assert tick(database, "2027-01-05T00:01") == []
    clock("2027-01-11T00:46")
    http.patch(address, json={"name": "renamed while due"})
    assert tick(database, "2027-01-11T00:46") == ["started"]
    assert http.delete(address).status_code == 204
    assert (tick(database, "2028-01-01T00:00"), count(database, studies)) == ([], 2)


def test_pause_that_comes_while_a_study_is_being_checked_holds(http, database, create, monkeypatch):
    address, prepare = create(), firing.prepare_study
    monkeypatch.setattr(
        firing, "prepare_study", lambda *given: http.patch(address, json={"paused": True}) and prepare(*given)
    )
    assert (tick(database, "2027-01-01T03:00"), count(database, studies)) == ([], 0)


def test_each_run_solves_the_latest_upload_and_shows_what_changed(http, database, create):
    http.put("/v1/problems/round", json=problem(1))
    address = create(study={**STUDY, "problems": [{"stored": "round"}, problem(0)]})
    for day, seed in ((1, 1), (2, 1), (3, 2)):
        http.put("/v1/problems/round", json=problem(seed))
        tick(database, f"2027-01-0{day}T03:00")
        run_queued(database)
    ids = http.get(address).json["studies"]
    first, second, third = (http.get(f"/v1/studies/{each}").json["changes"] for each in ids)
    assert (first, second["changed"], second["ranks"], second["compared"]) == (None, [], [], 2)
    assert (third["previous"], third["changed"]) == (ids[1], ["round"])
    before, after = (best_rank({"problem": problem(seed)}) for seed in (1, 2))
    assert [(each["problem"], each["before"], each["after"]) for each in third["ranks"]] == [("round", before, after)]

    http.patch(address, json={"study": {**STUDY, "seeds": [7]}})
    fourth = http.get(http.post(f"{address}/run").headers["Location"]).json["changes"]
    assert (fourth["added"], fourth["removed"]) == (["problem-1"], ["round", "problem-2"])
    assert fourth["settings"] == [{"field": "seeds", "before": [0], "after": [7]}]


def test_schedule_that_cannot_start_says_why_and_holds_up_nothing(http, database, create):
    http.put("/v1/problems/round", json=problem(1))
    broken, sound = create(study={"problems": [{"stored": "round"}]}), create(overlap="allow")
    http.delete("/v1/problems/round")
    assert sorted(tick(database, "2027-01-01T03:00")) == ["failed", "started"]
    assert "no stored problem 'round'" in http.get(broken).json["last_run"]["note"]
    assert http.get(broken).json["next_run_at"] == http.get(sound).json["next_run_at"]

    write(database, keys.create_key, "ann", adopt=True)
    write(database, keys.revoke_key, "ann")
    assert tick(database, "2027-01-02T03:00") == ["skipped", "skipped"]


def test_schedule_that_no_key_can_see_is_skipped_until_one_adopts_it(database, create):
    create(overlap="allow")

    write(database, keys.create_key, "ann")
    assert tick(database, "2027-01-01T03:00") == ["skipped"]
    write(database, keys.create_key, "bob", adopt=True)
    assert tick(database, "2027-01-02T03:00") == ["started"]


def test_bad_schedule_is_refused_and_a_repeated_one_is_made_once(http):
    bad = {
        "cron: '* * * * * *' should have five fields": {"cron": "* * * * * *"},
        "cron: bad hour": {"cron": "0 25 * * *"},
        "cron: bad day-of-month": {"cron": "0 0 30 2 *"},
        "did you mean 'Europe/Paris'": {"timezone": "Europe/Pariss"},
        "timezone: '../zone' is not": {"timezone": "../zone"},
        "study.solvers[0]: unknown solver": {"study": {**STUDY, "solvers": ["best"]}},
        "study: should be an object": {"study": None},
        "missed: ": {"missed": "all"},
    }
    good = {"cron": "@daily", "study": STUDY}
    [address] = {
        http.post("/v1/schedules", json=good, headers={"Idempotency-Key": "k"}).headers["Location"] for _ in "12"
    }
    before = http.get(address).json
    for message, fields in bad.items():
        for reply in (http.post("/v1/schedules", json=good | fields), http.patch(address, json=fields)):
            assert (reply.status_code, message in reply.json["detail"]) == (422, True), reply.text
    assert (http.get(address).json, len(http.get("/v1/schedules").json["schedules"])) == (before, 1)
