"""`fuzzytour scheduler`: starts the studies of schedules that are due."""

from fuzzytour.settings import Settings
from fuzzytour.worker.lifetime import stop_on_signals, wait_for_database


def run_scheduler(settings: Settings) -> None:
    """Run until SIGTERM or Ctrl-C."""
    wait_for_database(settings)
    stop_on_signals().wait()
