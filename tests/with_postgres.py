"""Runs a command against a PostgreSQL cluster of its own: `python -m tests.with_postgres make test`."""

import os
import subprocess
import sys

from tests.support.services import postgres_cluster

if __name__ == "__main__":
    with postgres_cluster() as url:
        done = subprocess.run(sys.argv[1:], env=os.environ | {"DATABASE_URL": url}, check=False)
    sys.exit(done.returncode)
