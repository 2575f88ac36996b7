"""Each release's plant opens whole in today's code."""

import gzip
import json
import re
import sqlite3
import zipfile
from contextlib import closing

import pytest
from django.db import connection

from cmms.figures.keys import edition
from tests.released import RELEASES
from tests.support.apart import call_apart
from tests.support.schema import schema

pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)


def assert_whole(plant, release):
    answers = json.loads(gzip.decompress((release / "answers.json.gz").read_bytes()))
    today = plant["answers"]
    differences = [
        f"{path}: {value!r} became {today.get(path, 'nothing')!r}"
        for path, value in answers.items()
        if path not in today or today[path] != value
    ]
    assert not differences, "\n".join([f"{len(differences)} of {len(answers)} values differ", *differences[:20]])
    failures = sum(value for path, value in answers.items() if re.fullmatch(r"\.2025\..*\[0]", path))
    assert plant["failures in 2025"] == failures > 0
    assert set(plant["summaries changed"]) == {False}, "new code alone is no change of an issued summary's period"
    assert plant["ids free again"] == plant["not found by search"] == []
    if upgraded := plant["schema"].get(connection.vendor):
        assert set(upgraded) == set(schema()), "an upgraded database must end as a new one, such as the tests' own"


def leave_a_deleted_row(database, app, model):
    """The newest row is gone, and only its history is left."""
    history = f"{app}_historical{model}"
    database.executescript(f"""
        CREATE TEMP TABLE deleted AS SELECT * FROM {history} LIMIT 1;
        UPDATE deleted SET id = 1000000, history_id = 1000000, history_type = '-';
        INSERT INTO {history} SELECT * FROM deleted;
        DROP TABLE deleted;
        UPDATE sqlite_sequence SET seq = 1000000 WHERE name = '{app}_{model}';
    """)


def test_the_data_folder_is_upgraded_whole_and_its_stored_figures_are_not_read(release, tmp_path, db):
    with zipfile.ZipFile(release / "data-folder.zip") as archive:
        archive.extractall(tmp_path)
    with closing(sqlite3.connect(tmp_path / "wrenchbook.sqlite3")) as database, database:
        assert database.execute("UPDATE figures_periodtally SET failures = failures + 1000").rowcount
        assert database.execute("SELECT 1 FROM advice_rankedadvice").fetchone()
        # Right after a release, today's code is still that release's, and would rightly read them.
        for table in ("figures_freshness", "advice_advicestamp"):
            database.execute(f"UPDATE {table} SET edition = 'earlier' WHERE edition = ?", [edition()])
        for app, model in ("plant", "site"), ("plant", "machine"), ("downtime", "stop"), ("work", "workorder"):
            leave_a_deleted_row(database, app, model)

    plant = call_apart("tests.released.plant.upgraded", release, data_dir=tmp_path)

    assert_whole(plant, release)
    assert plant["ranked advice"] == 0


def test_the_backup_is_restored_whole(release, empty_database_url, tmp_path, db):
    plant = call_apart("tests.released.plant.restored", release, data_dir=tmp_path, database_url=empty_database_url)
    assert_whole(plant, release)
