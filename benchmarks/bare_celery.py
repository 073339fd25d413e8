"""The peer of the service benchmark: Celery with its defaults, running a task that does nothing."""

import os
import sys
import time
from pathlib import Path

import redis
from celery import Celery

from tests.services import Program, Redis, eventually

app = Celery("bare", broker=os.environ.get("BARE_BROKER"), backend=os.environ.get("BARE_BACKEND"))


@app.task(name="nothing")
def nothing() -> None:
    pass


def tasks_per_second(folder: Path, *, slots: int, count: int, store_results: bool) -> float:
    """From the first message sent to the last one taken or, with `store_results`, to the last result stored."""
    with Redis(folder) as server:
        backend = server.url.removesuffix("0") + "1" if store_results else ""
        variables = os.environ | {"BARE_BROKER": server.url, "BARE_BACKEND": backend}
        command = [sys.executable, "-m", "celery", "-A", "benchmarks.bare_celery", "worker", "-c", slots]
        queue, results = (redis.Redis("127.0.0.1", server.port, db) for db in (0, 1))
        with Program(command, folder / "bare.log", env=variables, cwd=Path(__file__).parents[1]):
            sender = Celery(broker=server.url, set_as_current=False)

            def is_done(tasks: int) -> bool:
                return results.dbsize() >= tasks if store_results else not queue.exists("celery", "unacked")

            def run(tasks: int) -> float:
                results.flushdb()
                started = time.perf_counter()
                for _ in range(tasks):
                    sender.send_task("nothing")
                eventually(lambda: is_done(tasks), every=0.01)
                return tasks / (time.perf_counter() - started)

            run(100)
            return run(count)
