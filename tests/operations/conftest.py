"""Installations that run as processes of their own, apart from the tests' database."""

import json
import shutil
import sqlite3
import subprocess
import sys
import urllib.request
import uuid
from contextlib import closing
from pathlib import Path

import pytest

from tests.support.apart import THIS_KIND_OF_DATABASE, environment_apart
from tests.support.files import ROOT
from tests.support.services import Process

_SEED = """
from datetime import timedelta
from django.core.files.base import ContentFile
from django.utils import timezone
from cmms.accounts.models import User
from cmms.accounts.tokens import issue_token
from cmms.core.audit import Actor
from cmms.core.storage import prepare_storage
from cmms.downtime.models import Stop
from cmms.downtime.services.stops import log_stop
from cmms.plant.models import Machine, Site
from cmms.summaries.models import Subscription

prepare_storage()
actor, now = Actor(via="test"), timezone.now()
site = actor.save(Site(name="Brno works", timezone="Europe/Prague"))
machine = actor.save(Machine(site=site, code="R5", name="Soustruh č. 5", since=now.date() - timedelta(days=400)))
actor.delete(actor.save(Machine(site=site, code="Deleted")))
start = (now - timedelta(days=200)).replace(microsecond=123456)
stop = Stop(machine=machine, category="repair", start=start, end=start + timedelta(hours=1), note="Two\\nlines")
log_stop(stop, actor=actor).stop.photo.save("leak.png", ContentFile(b"a photo"))
actor.save(Subscription(site=site, address="manager@example.com", hour=0, yearly=False))
print(issue_token(User.objects.create_superuser("administrator"), "test")[1])
"""


class Installation:
    def __init__(self, folder, database_url="", token=""):
        self.folder, self.database_url, self.token = folder, database_url, token
        self.environment = environment_apart(folder / "data", database_url)
        self.environment |= {"CMMS_BACKUPS_KEPT": "0", "PYTHONPATH": str(ROOT)}
        folder.mkdir(exist_ok=True)

    def run(self, *arguments, **streams):
        command = [sys.executable, "-m", "cmms", *map(str, arguments)]
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
        return subprocess.run(command, env=self.environment, encoding="utf-8", check=False, **streams)

    def cmms(self, *arguments, **streams):
        done = self.run(*arguments, **streams)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def process(self, module, *arguments, port=None):
        command = [sys.executable, "-m", module, *map(str, arguments)]
        return Process(command, self.folder / f"{module}.log", port=port, env=self.environment, cwd=self.folder)

    def unit(self, name, replacements=None, port=None):
        """The command of a systemd unit in deploy/."""
        lines = (ROOT / f"deploy/systemd/wrenchbook-{name}.service").read_text().splitlines()
        program, *arguments = next(line for line in lines if line.startswith("ExecStart=")).split()
        return self.process(
            Path(program).name, *((replacements or {}).get(word, word) for word in arguments), port=port
        )

    def web(self, port):
        return self.unit("web", {"127.0.0.1:8000": f"127.0.0.1:{port}", "2": "1"}, port)

    def logs(self):
        return "".join(path.read_text() for path in self.folder.glob("*.log"))

    def sql(self, statement):
        if self.database_url:
            import psycopg

            database = psycopg.connect(self.database_url, autocommit=True)
        else:
            database = sqlite3.connect(self.folder / "data/wrenchbook.sqlite3", timeout=60, isolation_level=None)
        with closing(database):
            cursor = database.execute(statement)
            return cursor.fetchall() if cursor.description else []

    def ask(self, port, path, body=None, *, timeout=120):
        headers = {"Authorization": f"Bearer {self.token}", "Content-Type": "application/json"}
        data = None if body is None else json.dumps(body).encode()
        request = urllib.request.Request(f"http://127.0.0.1:{port}{path}", data, headers)
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=timeout) as answer:
            return json.load(answer)


@pytest.fixture
def empty(tmp_path):
    return Installation(tmp_path / "empty")


@pytest.fixture(scope="session")
def seeded(tmp_path_factory):
    """An embedded installation with one machine (id 1), a stop with a photo and a subscription. Not to be changed."""
    installation = Installation(tmp_path_factory.mktemp("seeded"))
    installation.token = installation.cmms("shell", "--no-imports", "--command", _SEED).strip()
    return installation


@pytest.fixture(scope="session")
def backup_file(seeded):
    seeded.cmms("backup", seeded.folder / "backup.zip")
    return seeded.folder / "backup.zip"


@pytest.fixture(scope="session")
def moved_up(seeded, backup_file, postgres_server, tmp_path_factory):
    """The seeded installation, restored into PostgreSQL. Not to be changed."""
    Installation(seeded.folder, postgres_server).sql("CREATE DATABASE seeded")
    url = postgres_server.removesuffix("postgres") + "seeded"
    installation = Installation(tmp_path_factory.mktemp("moved"), url, seeded.token)
    installation.cmms("restore", backup_file)
    return installation


@pytest.fixture(params=[THIS_KIND_OF_DATABASE])
def plant(request, seeded, tmp_path):
    """A copy of the seeded installation, on the tests' own kind of database."""
    shutil.copytree(seeded.folder / "data", tmp_path / "data")
    url = ""
    if request.param == "postgresql":
        server, name = request.getfixturevalue("moved_up").database_url.removesuffix("seeded"), f"t{uuid.uuid4().hex}"
        Installation(tmp_path, f"{server}postgres").sql(f"CREATE DATABASE {name} TEMPLATE seeded")
        url = server + name
    return Installation(tmp_path, url, seeded.token)
