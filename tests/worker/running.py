"""Running attempts in the test's own process."""

import threading

from fuzzytour.settings import Settings
from fuzzytour.worker.attempt import Attempt
from tests.samples import claim


def attempt(database, held, stopping=None, **settings):
    return Attempt(Settings(**settings), database, held, stopping or threading.Event())


def run_queued(database):
    for held in iter(lambda: claim(database), None):
        attempt(database, held).run()
