"""What every request shares: the settings, the database and the broker."""

import threading
from typing import cast

from flask import current_app

from fuzzytour.api.throttle import Throttle
from fuzzytour.settings import Settings
from fuzzytour.store.database import Database
from fuzzytour.worker.broker import Broker, Waker

_LARGE_BODIES_AT_ONCE = 2


class Service:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.database = Database(settings.database_url)
        self.broker = Broker(settings.broker_url)
        self.waker = Waker(self.broker)
        self.throttle = Throttle(settings.requests_per_minute)
        self.long_polls = threading.Semaphore(settings.long_polls)
        self.large_bodies = threading.Semaphore(_LARGE_BODIES_AT_ONCE)
        self.has_keys = False


def current_service() -> Service:
    return cast(Service, current_app.extensions["fuzzytour"])
