"""The rate limit: a token bucket for each owner, which holds a minute's worth of requests."""

import threading
import time
from collections.abc import Callable


class Throttle:
    """Kept in this process, so that it works while the broker is down. A limit of 0 means none."""

    def __init__(self, per_minute: int, clock: Callable[[], float] = time.monotonic) -> None:
        self._capacity, self._clock = per_minute, clock
        self._buckets: dict[str, tuple[float, float]] = {}
        self._lock = threading.Lock()

    def take(self, owner: str) -> float:
        """Count a request and return 0, or else return the seconds until the next one is allowed."""
        if not self._capacity:
            return 0.0
        per_second = self._capacity / 60
        with self._lock:
            now = self._clock()
            tokens, counted_at = self._buckets.get(owner, (self._capacity, now))
            tokens = min(self._capacity, tokens + (now - counted_at) * per_second)
            if tokens < 1:
                return (1 - tokens) / per_second
            self._buckets[owner] = (tokens - 1, now)
            return 0.0
