"""The product on a large plant: 500 machines, ten years and a million stops. docs/performance.md has the figures."""

import argparse
import os
import tempfile
from contextlib import ExitStack
from pathlib import Path

from tests.benchmarks.plant import commands, floor, importing, pages, release, workers
from tests.benchmarks.plant.bench import DATABASES, Bench

PARTS = {
    "start": commands.start_up,
    "analyze": commands.analyze,
    "store": commands.store,
    "import": importing.while_logging,
    "pages": pages.compare,
    "charts": pages.year_with_charts,
    "release": release.compare,
    "edit": release.among_many,
    "floor": floor.during_reports,
    "workers": workers.compare,
    "reports": commands.reports,
    "html": commands.html_against_json,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS), help="default: all parts")
    parser.add_argument("--machines", type=int, default=500, help="each has 2,000 stops; default: 500")
    parser.add_argument("--databases", nargs="+", choices=DATABASES, default=DATABASES, help="default: both")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the plants here, and use those kept before")
    parser.add_argument(
        "--server", metavar="URL", help="a PostgreSQL server on which to make databases; default: a temporary one"
    )
    options = parser.parse_args()
    if options.machines < 10:
        parser.error("--machines must be 10 or more")
    with ExitStack() as stack:
        folder = options.keep or Path(stack.enter_context(tempfile.TemporaryDirectory()))
        bench = Bench(folder.resolve(), options.machines, options.databases, options.server, stack, bool(options.keep))
        for name in options.only:
            print(f"\n== {name}: {options.machines} machines, load {os.getloadavg()[0]:.1f}", flush=True)
            PARTS[name](bench)
    if bench.missed:
        raise SystemExit("\nMissed:\n" + "\n".join(bench.missed))


if __name__ == "__main__":
    main()
