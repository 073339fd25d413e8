"""The memory and the time that one job may take."""

import faulthandler
import math
import os
import time
from functools import cache

import psutil

from fuzzytour.settings import Settings

_COMPILE_SECONDS = 1800
_PATIENT_CHECKS = 6
_STANDARD_ERROR = 2


class Guard:
    """The deadline is a last resort, for a solver that ignores its stop rule."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._memory_at_start = _memory_in_use()
        self._deadline = math.inf
        self._is_compiling = False
        self._checks_overdue = 0

    def allow(self, seconds: float) -> None:
        """Set the deadline to so many seconds from now, plus a tenth and the grace."""
        allowed = 1.1 * max(seconds, 0) + self._settings.grace_seconds
        self._deadline, self._is_compiling = time.monotonic() + allowed, False
        # Native code that keeps the GIL would stop the heartbeat too. This timer needs no GIL, and frees the slot.
        faulthandler.dump_traceback_later(allowed + 2 * self._settings.lease_seconds, exit=True, file=_STANDARD_ERROR)

    def allow_compiling(self) -> None:
        self.allow(_COMPILE_SECONDS)
        self._is_compiling = True

    def hurry(self) -> None:
        """Nobody waits for this solve any more, so it has only the grace left. Compiling is still worth finishing."""
        if not self._is_compiling:
            self._deadline = min(self._deadline, time.monotonic() + self._settings.grace_seconds)

    def release(self) -> None:
        faulthandler.cancel_dump_traceback_later()

    def breach(self) -> str | None:
        """Why the job must fail, if it must."""
        taken_mb = (_memory_in_use() - self._memory_at_start) >> 20
        if 0 < self._settings.job_memory_mb < taken_mb:
            return f"it took {taken_mb:,} MB of memory, and the cap is {self._settings.job_memory_mb:,} MB"
        # One check is not enough: a process that was frozen wakes past its deadline, and its solver then stops at once.
        self._checks_overdue = self._checks_overdue + 1 if time.monotonic() > self._deadline else 0
        if self._checks_overdue > _PATIENT_CHECKS:
            return f"it was stuck: still running {self._settings.grace_seconds:g} s past its deadline"
        return None


def _memory_in_use() -> int:
    return _process(os.getpid()).memory_info().rss


@cache
def _process(pid: int) -> psutil.Process:
    return psutil.Process(pid)
