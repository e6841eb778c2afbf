"""What watching costs, and an unwatched run beside that of another revision (OMEGA_BASELINE, by default HEAD)."""

import os
import subprocess
import sys
import tempfile

from benchmarks.families import HALL, PLANE
from benchmarks.harness import HERE, agree, measure, row, table

CASES = {
    "one line": "Omega>=[l](1/((1 - x*l)*(1 - y/l^2)))",
    "lecture hall, 6 rows, `elliott`": HALL + "gf(hall(6), q) using elliott",
    "plane partitions, 3 x 4, `xin`": PLANE + "gf(plane(3, 4), q) using xin",
    "plane partitions, 4 x 4, `auto`": PLANE + "gf(plane(4, 4), q)",
}


def main() -> None:
    revision = os.environ.get("OMEGA_BASELINE", "HEAD")
    with tempfile.TemporaryDirectory() as baseline:
        archive = subprocess.run(["git", "archive", revision], cwd=HERE.parent, capture_output=True, check=True)
        subprocess.run(["tar", "-x", "-C", baseline], input=archive.stdout, check=True)
        subprocess.run([sys.executable, "-m", "compileall", "-q", "omega_dsl"], cwd=baseline, check=True)
        table("Watching, in seconds", "case", f"at {revision}", "unwatched", "`--stats`", "`--trace`")
        for case, script in CASES.items():
            command = [sys.executable, "-m", "omega_dsl", "run", "-e", script]
            runs = [
                measure(command, baseline),
                *(measure(command + f, HERE.parent) for f in ([], ["--stats"], ["--trace"])),
            ]
            agree(case, *(run.output for run in runs))
            row(case, *runs)
