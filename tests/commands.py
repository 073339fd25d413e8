"""Running the `fuzzytour` command as a user would."""

import subprocess
from pathlib import Path

from tests.services import FUZZYTOUR, environment

EXAMPLES = Path(__file__).parent.parent / "examples"


def fuzzytour(*arguments, stdin="", **settings):
    command = [*FUZZYTOUR, *map(str, arguments)]
    return subprocess.run(
        command, input=stdin, capture_output=True, text=True, env=environment(**settings), check=False
    )
