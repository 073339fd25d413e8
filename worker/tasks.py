"""The one Celery task, which runs in a pool process: claim and run jobs until none is queued."""

import logging
import os
import signal
import threading
import time
from functools import cache

from celery import shared_task

from fuzzytour.settings import Settings
from fuzzytour.store import leases, workers
from fuzzytour.store.database import Database
from fuzzytour.store.errors import UnavailableError
from fuzzytour.worker.attempt import Attempt
from fuzzytour.worker.broker import WAKE_TASK

WORKER_VARIABLE = "FUZZYTOUR_INTERNAL_WORKER"

_log = logging.getLogger(__name__)


class Slot:
    """One pool process, with its own connections."""

    def __init__(self, settings: Settings, worker: str) -> None:
        self._settings, self._worker = settings, worker
        self._database = Database(settings.database_url, idle_seconds=settings.lease_seconds)
        self._stopping = threading.Event()
        self._report_due = 0.0

    def drain(self) -> None:
        previous = signal.signal(signal.SIGTERM, lambda *_: self._stopping.set())
        try:
            while not self._stopping.is_set() and (claim := self._claim()):
                Attempt(self._settings, self._database, claim, self._stopping).run()
        except UnavailableError as error:
            _log.warning("%s", error)
        finally:
            signal.signal(signal.SIGTERM, previous)
        if self._stopping.is_set():
            os._exit(0)  # Celery would catch SystemExit, and keep this process in its pool.

    def _claim(self) -> leases.Claim | None:
        lease_seconds = self._settings.lease_seconds
        with self._database.reading() as connection:  # Each step is one statement, and needs no transaction.
            if time.monotonic() >= self._report_due:
                workers.report_consuming(connection, self._worker)
                self._report_due = time.monotonic() + lease_seconds / 10
            return leases.claim_next(connection, worker=self._worker, pid=os.getpid(), lease_seconds=lease_seconds)


@cache
def _slot() -> Slot:
    return Slot(Settings.from_environment(), os.environ[WORKER_VARIABLE])


def _wake() -> None:
    _slot().drain()


shared_task(name=WAKE_TASK)(_wake)
