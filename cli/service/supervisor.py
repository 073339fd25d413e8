"""Keeps a set of processes running, and leaves none behind."""

import ctypes
import logging
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import IO, Any

_STOP_SECONDS = 10
_STEADY_SECONDS = 10
_LONGEST_PAUSE = 5
_PR_SET_PDEATHSIG = 1
_prctl = ctypes.CDLL(None).prctl if sys.platform == "linux" else None
_log = logging.getLogger(__name__)


@dataclass
class Part:
    name: str
    command: Sequence[str]
    inherits: Sequence[int] = ()
    process: subprocess.Popen[bytes] | None = None
    start_at: float = 0.0
    quick_deaths: int = 0


class Supervisor:
    """Starts the parts in order, starts again any that dies, and stops them last to first."""

    def __init__(self, parts: Sequence[Part], *, environment: Mapping[str, str], log: IO[Any] | None) -> None:
        self._parts, self._environment, self._log = parts, environment, log
        self._stopping = threading.Event()
        # Linux ties a child's death signal to the thread that started it, so one lasting thread starts them all.
        self._thread = threading.Thread(target=self._supervise, name="supervisor", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join()

    def _supervise(self) -> None:
        try:
            while not self._stopping.is_set():
                for part in self._parts:
                    self._keep_running(part)
                self._stopping.wait(0.1)
        finally:
            for part in reversed(self._parts):
                if part.process is not None:
                    part.process.terminate()
                    with suppress(subprocess.TimeoutExpired):
                        part.process.wait(_STOP_SECONDS)
                    _kill_group(part.process)

    def _keep_running(self, part: Part) -> None:
        now = time.monotonic()
        if part.process is not None and part.process.poll() is not None:
            _kill_group(part.process)
            _log.warning("the %s ended with code %d; starting it again", part.name, part.process.returncode)
            part.quick_deaths = part.quick_deaths + 1 if now - part.start_at < _STEADY_SECONDS else 0
            part.process, part.start_at = None, now + min(0.1 * 2 ** min(part.quick_deaths, 10), _LONGEST_PAUSE)
        if part.process is None and now >= part.start_at:
            part.start_at = now
            part.process = subprocess.Popen(
                part.command,
                env=self._environment,
                stdin=subprocess.DEVNULL,
                stdout=self._log or subprocess.DEVNULL,
                stderr=self._log,
                pass_fds=part.inherits,
                start_new_session=True,  # Ctrl-C then reaches only the supervisor, which stops the parts in order.
                preexec_fn=_stop_with_parent,
            )


def _stop_with_parent() -> None:
    if _prctl is not None:
        _prctl(_PR_SET_PDEATHSIG, int(signal.SIGTERM))


def _kill_group(process: subprocess.Popen[bytes]) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()
