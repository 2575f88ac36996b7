"""Calling a function in a process of its own, on a database other than the tests' own."""

import gc
import json
import os
import subprocess
import sys
import uuid
from importlib import import_module

import django
import pytest

from tests.support.files import ROOT
from tests.support.services import postgres_cluster

THIS_KIND_OF_DATABASE = pytest.param(
    "postgresql" if os.environ.get("DATABASE_URL") else "sqlite", marks=pytest.mark.each_database
)


def environment_apart(data_dir, database_url=""):
    """For a process that must inherit none of the tests' settings."""
    own = ("CMMS_", "REDIS_URL", "EMAIL_URL", "DJANGO_")
    environment = {name: value for name, value in os.environ.items() if not name.startswith(own)}
    return environment | {"CMMS_DATA_DIR": str(data_dir), "DATABASE_URL": database_url}


def call_apart(function, *arguments, data_dir, database_url=""):
    """Arguments and result travel as JSON."""
    environment = environment_apart(data_dir, database_url)
    command = [sys.executable, "-m", __name__, function, json.dumps(arguments, default=str)]
    done = subprocess.run(command, env=environment, cwd=ROOT, capture_output=True, check=False)
    assert done.returncode == 0, done.stderr.decode(errors="replace")
    return json.loads(done.stdout.splitlines()[-1])


@pytest.fixture(scope="session")
def postgres_server():
    with postgres_cluster() as url:
        yield url


@pytest.fixture(params=[THIS_KIND_OF_DATABASE])
def empty_database_url(request):
    """The `DATABASE_URL` of an empty database of the tests' own kind."""
    if request.param == "sqlite":
        return ""
    server, name = request.getfixturevalue("postgres_server"), f"t{uuid.uuid4().hex}"
    import psycopg

    with psycopg.connect(server, autocommit=True) as database:
        database.execute(f"CREATE DATABASE {name}")
    return server.removesuffix("postgres") + name


if __name__ == "__main__":
    gc.set_threshold(50_000)  # as the `cmms` command does
    os.environ["DJANGO_SETTINGS_MODULE"] = "cmms.config.settings"
    django.setup()
    gc.freeze()
    module, _, name = sys.argv[1].rpartition(".")
    print(json.dumps(getattr(import_module(module), name)(*json.loads(sys.argv[2]))))
