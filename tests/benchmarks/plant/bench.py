"""What the parts of bench_plant share: the plant's files and databases, each built once, and a stopwatch."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

DATABASES = ("sqlite", "postgresql")
FEW_MACHINES = 20
# An installed package has its bytecode, so it may be written here too.
_SETTINGS = ("CMMS_", "DATABASE_URL", "REDIS_URL", "EMAIL_URL", "PYTHONDONTWRITEBYTECODE")


class Usage(NamedTuple):
    processor: float
    clock: float
    megabytes: float

    def __str__(self):
        return f"{self.processor:8.2f} s processor{self.clock:8.2f} s clock{self.megabytes:7.0f} MB"


def run(environment, *arguments):
    """A whole Python process. Its peak memory starts at this one's, which therefore never holds a plant."""
    with tempfile.TemporaryFile() as output:
        began = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, *map(str, arguments)], env=environment, stdout=subprocess.DEVNULL, stderr=output
        )
        _pid, status, usage = os.wait4(process.pid, 0)
        if status:
            output.seek(0)
            sys.exit(f"{arguments} failed:\n{output.read().decode()[-3000:]}")
    return Usage(usage.ru_utime + usage.ru_stime, time.perf_counter() - began, usage.ru_maxrss / 1024)


def cmms(environment, *arguments):
    return run(environment, "-m", "cmms", *arguments)


def show(name, *figures):
    print(f"{name:44}", *figures, flush=True)


@dataclass
class Bench:
    folder: Path
    machines: int
    databases: list[str]
    server: str | None
    stack: ExitStack
    keep: bool
    missed: list[str] = field(default_factory=list)
    _stored: dict = field(default_factory=dict)

    def expect(self, held, target):
        if not held:
            self.missed.append(target)

    def environment(self, name="scratch"):
        """A data folder of its own, and none of the caller's settings."""
        kept = {key: value for key, value in os.environ.items() if not key.startswith(_SETTINGS)}
        return kept | {
            "CMMS_DATA_DIR": str(self.folder / name),
            "CMMS_BACKUPS_KEPT": "0",
            "DJANGO_SETTINGS_MODULE": "cmms.config.settings",
        }

    def files(self, machines):
        """The log and the plant file."""
        folder = self.folder / f"files-{machines}"
        if not (folder / "log.csv").exists():
            run(self.environment(), "-m", "tests.benchmarks.plant.generator", folder, "--machines", machines)
        return folder / "log.csv", folder / "plant.toml"

    def plant(self, database, machines):
        """The environment of the stored plant. Storing it is measured."""

        def build(environment):
            log, plant_file = self.files(machines)
            cmms(environment, "load_plant", plant_file)
            show(f"{database}, {machines} machines: import_log", cmms(environment, "import_log", log))
            run(environment, "-m", "tests.benchmarks.plant.records")
            show(f"{database}, {machines} machines: rebuild_figures", cmms(environment, "rebuild_figures"))

        return self._once(database, machines, build)

    def demo(self, database):
        def build(environment):
            run(environment, "-m", "tests.benchmarks.plant.inside")
            cmms(environment, "rebuild_figures")

        return self._once(database, "demo", build)

    def _once(self, database, plant, build):
        name = f"{database}_{plant}"
        if name not in self._stored:
            environment, done = self.environment(name), self.folder / name / "built"
            exists = True
            if database == "postgresql":
                environment["DATABASE_URL"], exists = self._database(f"wrenchbook_bench_{plant}")
            if not (exists and done.exists()):
                build(environment)
                done.touch()
                if database == "postgresql":
                    _execute(environment["DATABASE_URL"], "VACUUM ANALYZE")  # as autovacuum would within minutes
            self._stored[name] = environment
        return self._stored[name]

    @cached_property
    def _server(self):
        from tests.support.services import postgres_cluster

        return self.server or self.stack.enter_context(postgres_cluster())

    def _database(self, name):
        """Its URL, and whether it was there already."""
        exists = bool(_execute(self._server, f"SELECT FROM pg_database WHERE datname = '{name}'"))
        if not exists:
            _execute(self._server, f"CREATE DATABASE {name}")
            if not self.keep:
                self.stack.callback(_execute, self._server, f"DROP DATABASE {name} WITH (FORCE)")
        return urlsplit(self._server)._replace(path=f"/{name}").geturl(), exists


def _execute(url, statement):
    import psycopg

    with psycopg.connect(url, autocommit=True) as connection:
        return connection.execute(statement).rowcount
