"""The papers' examples, as jobs."""

import json
from importlib.resources import files
from typing import Any

_NAMES = ("nayak", "dhanasekar-assignment", "dhanasekar-tour", "agarwal", "dhouib", "prasad")


def paper_examples() -> dict[str, dict[str, Any]]:
    """Each job has a `name` to show. Where a paper's tour is not the best, it is the job's `claimed_route`."""
    folder = files("fuzzytour.core.methods") / "data"
    return {name: json.loads((folder / f"{name}.json").read_text(encoding="utf-8")) for name in _NAMES}
