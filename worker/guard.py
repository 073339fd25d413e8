"""The memory and the time that one job may take."""

import faulthandler
import math
import os
import time
from functools import cache

import psutil

from fuzzytour.settings import Settings

_COMPILE_SECONDS = 1800
_STANDARD_ERROR = 2


class Guard:
    """The deadline is a last resort, for a solver that ignores its stop rule."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._memory_at_start = _memory_in_use()
        self._deadline = math.inf

    def allow(self, seconds: float) -> None:
        """Set the deadline to so many seconds from now, plus a tenth and the grace."""
        allowed = 1.1 * max(seconds, 0) + self._settings.grace_seconds
        self._deadline = time.monotonic() + allowed
        # Native code that keeps the GIL would stop the heartbeat too. This timer needs no GIL, and frees the slot.
        faulthandler.dump_traceback_later(allowed + 2 * self._settings.lease_seconds, exit=True, file=_STANDARD_ERROR)

    def allow_compiling(self) -> None:
        self.allow(_COMPILE_SECONDS)

    def release(self) -> None:
        faulthandler.cancel_dump_traceback_later()

    def breach(self) -> str | None:
        """Why the job must fail, if it must."""
        taken_mb = (_memory_in_use() - self._memory_at_start) >> 20
        if 0 < self._settings.job_memory_mb < taken_mb:
            return f"it took {taken_mb:,} MB of memory, and the cap is {self._settings.job_memory_mb:,} MB"
        if time.monotonic() > self._deadline:
            return f"it was stuck: still running {self._settings.grace_seconds:g} s past its deadline"
        return None


def _memory_in_use() -> int:
    return _process(os.getpid()).memory_info().rss


@cache
def _process(pid: int) -> psutil.Process:
    return psutil.Process(pid)
