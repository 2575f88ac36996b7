"""A million stops from a CSV file, as whole processes: `analyze` against a bare pandas.read_csv, and `import_log`."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

STOPS, MACHINES, DAYS = 1_000_000, 500, 3650
MOST_TIMES_PANDAS, MOST_MEGABYTES = 6, 2000


def write_log(path):
    random = np.random.default_rng(1)
    start = np.datetime64("2015-01-01T00:00") + np.sort(random.integers(0, DAYS * 1440, STOPS)).astype("m8[m]")
    end = start + random.integers(5, 300, STOPS).astype("m8[m]")
    columns = {
        "machine": random.choice([f"M{number:03}" for number in range(MACHINES)], STOPS),
        "start": np.strings.replace(np.datetime_as_string(start), "T", " "),
        "end": np.strings.replace(np.datetime_as_string(end), "T", " "),
        "category": random.choice(["repair", "standby", "maintenance", "tool"], STOPS),
        "reason": random.choice([f"Reason {number}" for number in range(40)], STOPS),
        "repair_start": "",
    }
    pd.DataFrame(columns).to_csv(path, index=False)


def measure(folder, *arguments):
    """CPU seconds, which other work on the computer disturbs less than clock time, and peak megabytes."""
    environment = {name: value for name, value in os.environ.items() if name != "DATABASE_URL"}
    process = subprocess.Popen(
        [sys.executable, *map(str, arguments)],
        env=environment | {"CMMS_DATA_DIR": str(folder / "data")},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    _pid, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{arguments} failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main():
    with tempfile.TemporaryDirectory() as name:
        folder, log = Path(name), Path(name) / "log.csv"
        # A child's peak memory starts at its parent's, so the parent must never hold the log.
        measure(folder, "-c", f"from tests.benchmarks.bench_reader import write_log; write_log({str(log)!r})")
        bare = "-c", f"import pandas; pandas.read_csv({str(log)!r})"
        analyze = "-m", "cmms", "analyze", log, "--format", "csv"
        rounds = [(measure(folder, *bare), measure(folder, *analyze)) for _ in range(3)]
        results = dict(zip(("pandas.read_csv", "analyze"), map(min, zip(*rounds, strict=True)), strict=True))
        for label in ("import_log", "import_log again"):
            results[label] = measure(folder, "-m", "cmms", "import_log", log)
    unit = results["pandas.read_csv"][0]
    print(f"{STOPS:,} stops of {MACHINES} machines")
    for label, (seconds, megabytes) in results.items():
        print(f"{label:18}{seconds:7.1f} s of CPU{seconds / unit:7.1f} x{megabytes:7.0f} MB")
    seconds, megabytes = results["analyze"]
    return int(seconds > MOST_TIMES_PANDAS * unit or megabytes > MOST_MEGABYTES)


if __name__ == "__main__":
    sys.exit(main())
