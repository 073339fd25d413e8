"""The threads of one job. They meet after fixed amounts of work, so the outcome never depends on their timing."""

from concurrent.futures import ThreadPoolExecutor

from fuzzytour.core.engine.search.hand import Hand
from fuzzytour.core.engine.search.steps import SLICE, Steps

Task = tuple[Hand, Steps[None]]


class Crew:
    def __init__(self, threads: int) -> None:
        self.threads = threads
        self._helpers = ThreadPoolExecutor(threads - 1, "search") if threads > 1 else None

    def close(self) -> None:
        if self._helpers is not None:
            self._helpers.shutdown()

    def run(self, tasks: list[Task]) -> Steps[None]:
        """Advance the tasks side by side, a slice at a time. All are at rest whenever this pauses."""
        while tasks:
            if self._helpers is None:
                outcomes = list(map(_advance, tasks))
            else:
                others = self._helpers.map(_advance, tasks[1:])
                outcomes = [_advance(tasks[0]), *others]
            tasks = [task for task, (_, finished) in zip(tasks, outcomes, strict=True) if not finished]
            yield sum(work for work, _ in outcomes)


def _advance(task: Task) -> tuple[float, bool]:
    """Returns the work done, and whether the task is finished."""
    hand, steps = task
    finished = True
    for work in steps:
        hand.allowance -= work
        if hand.allowance <= 0:
            finished = False
            break
    done, hand.allowance = SLICE - hand.allowance, SLICE
    return done, finished
