import os
import subprocess
import sys
from pathlib import Path


def test_kernels_stay_inside_their_arrays_on_every_kind_of_problem():
    """Numba reads the setting when it is imported, so the search's tests run again in a process of their own."""
    tests = Path(__file__).parent / "search"
    command = [sys.executable, "-m", "pytest", "-q", "-x", "-p", "no:cacheprovider", str(tests)]
    outcome = subprocess.run(command, env=os.environ | {"NUMBA_BOUNDSCHECK": "1"}, capture_output=True, text=True)
    assert outcome.returncode == 0, outcome.stdout
