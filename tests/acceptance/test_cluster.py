"""The roles as separate processes, on PostgreSQL and Debian's Redis."""

import json
import time

import pytest

from tests import unruly
from tests.samples import best_rank, random_job
from tests.services import Cluster, eventually, readiness, submit, wait_for_end

LEASE_SECONDS = 3


@pytest.fixture(scope="module")
def shared(tmp_path_factory, program):
    settings = {"lease_seconds": LEASE_SECONDS, "grace_seconds": 3, "job_memory_mb": 150}
    folder = tmp_path_factory.mktemp("cluster")
    with Cluster(folder, slots=2, redis=program("redis-server"), command=unruly.COMMAND, **settings) as cluster:
        yield cluster


@pytest.fixture
def cluster(shared):
    shared.wait_until_ready()
    return shared


def get(cluster, job_id, part=""):
    return cluster.http.get(f"/v1/jobs/{job_id}{part}").raise_for_status().json()


def start_wandering(cluster, release):
    """A job that runs until the file `release` exists. Returns once it has saved a route."""
    job = random_job(size=12, solver={"name": "unruly", "until": str(release)}, time_limit=300)
    job_id = submit(cluster.http, job)
    eventually(lambda: get(cluster, job_id)["progress"]["best_rank"])
    return job_id


def finish(cluster, job_id, release):
    release.touch()
    job = wait_for_end(cluster.http, job_id)
    return job["state"], job["attempts"]


def test_job_that_kills_hoards_or_hangs_fails_alone_with_the_reason(cluster, tmp_path):
    bystander = start_wandering(cluster, tmp_path / "go")
    for fault, limit, attempts, reason in [
        ("die", 60, 3, "gave up after 3 attempts; in the last, its process died"),
        ("hoard", 60, 1, "the cap is 150 MB"),
        ("hang", 0.01, 1, "past its deadline"),
    ]:
        document = random_job(solver=f"unruly:then={fault}", time_limit=limit)
        job = wait_for_end(cluster.http, submit(cluster.http, document))
        assert (job["state"], job["attempts"], job["result"]) == ("failed", attempts, None)
        assert reason in job["error"]
    assert get(cluster, job["id"], "/best")["order"] == [0, 1, 2, 3, 4, 5]
    assert finish(cluster, bystander, tmp_path / "go") == ("succeeded", 1)


def test_with_redis_down_jobs_are_accepted_and_run_later(cluster):
    cluster.redis.kill()
    try:
        job_id = submit(cluster.http, random_job(3))
        assert "broker is not available" in readiness(cluster.http)["detail"]
    finally:
        cluster.redis.start()
    assert wait_for_end(cluster.http, job_id)["result"]["rank"] == best_rank(random_job(3))


def test_running_job_survives_a_database_outage_longer_than_its_lease(cluster, tmp_path):
    job_id = start_wandering(cluster, tmp_path / "go")
    cluster.postgres.kill()
    try:
        reply = cluster.http.get(f"/v1/jobs/{job_id}")
        assert (reply.status_code, reply.headers["Retry-After"]) == (503, "2")
        time.sleep(LEASE_SECONDS)
    finally:
        cluster.postgres.start()
    seen = get(cluster, job_id)["progress"]["elapsed"]
    eventually(lambda: get(cluster, job_id)["progress"]["elapsed"] > seen + LEASE_SECONDS / 2)
    assert finish(cluster, job_id, tmp_path / "go") == ("succeeded", 1)


def test_readiness_notices_a_worker_that_is_alive_but_not_consuming(cluster):
    pool = cluster.workers[0].family()[1]
    pool.suspend()
    try:
        eventually(lambda: "no worker is taking work" in readiness(cluster.http).get("detail", ""))
        assert cluster.http.get("/readyz").status_code == 503
        assert cluster.role("worker", "--check").run() == 1
    finally:
        pool.resume()


def test_sigterm_hands_the_job_back_and_the_next_worker_goes_on_from_its_route(cluster, tmp_path):
    [worker] = cluster.workers
    job_id = start_wandering(cluster, tmp_path / "go")
    assert worker.stop() == 0
    lines = [json.loads(line) for line in worker.output().splitlines()]
    paused = get(cluster, job_id)
    worker.start()

    assert [line["message"] for line in lines if line.get("job_id") == job_id] == ["job started", "job handed back"]
    assert (paused["state"], paused["attempts"]) == ("queued", 0)
    assert finish(cluster, job_id, tmp_path / "go") == ("succeeded", 1)
    [mark] = [event for event in get(cluster, job_id, "/trace")["events"] if event["kind"] == "attempt"]
    assert mark["best_rank"] == paused["progress"]["best_rank"]
    assert mark["elapsed"] >= paused["progress"]["elapsed"]
