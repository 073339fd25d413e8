import os
import subprocess
import sys
from pathlib import Path

from tests.services import Serve

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
QUICK = ["--max-examples", "10", "--phases", "examples,fuzzing"]


def test_schemathesis_finds_no_server_error_and_no_reply_outside_the_schema(tmp_path):
    """SCHEMATHESIS_LONG=1 adds the slow phases: every boundary of every schema, and chains of requests."""
    search = ["--max-examples", "50"] if os.environ.get("SCHEMATHESIS_LONG") else QUICK
    with Serve(tmp_path, requests_per_minute=0, limit_job_seconds=10) as serve:
        command = [Path(sys.executable).with_name("schemathesis"), "run", f"{serve.url}/openapi.json"]
        command += ["--checks", CHECKS, *search, "--seed", "1", "--request-timeout", "90"]
        command += ["--suppress-health-check", "all", "--generation-database", "none", "--no-color"]
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, env=os.environ | {"NO_PROXY": "*"})
        assert run.returncode == 0, run.stdout + run.stderr + serve.output()[-3000:]
        assert "job succeeded" in serve.output()
        assert "Traceback" not in serve.output()
