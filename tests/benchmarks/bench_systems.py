"""The speed of exact system figures, beside RePyability in the peers' environment."""

import os
import subprocess
import sys
from pathlib import Path

from tests.benchmarks.bench_statistics import ROOT, peers_python

if __name__ == "__main__":
    one_thread = os.environ | {"PYTHONPATH": str(ROOT), "OPENBLAS_NUM_THREADS": "1"}
    sys.exit(subprocess.run([peers_python(), Path(__file__).with_name("systems_cases.py")], env=one_thread).returncode)
