import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from django.db import connection

from tests.support.schema import schema


@pytest.mark.skipif(connection.vendor != "sqlite", reason="the new database is SQLite")
def test_a_new_database_has_the_tables_that_the_migrations_make_and_none_pending(db, tmp_path):
    own = {"CMMS_DATA_DIR": str(tmp_path), "DATABASE_URL": "", "DJANGO_SETTINGS_MODULE": "cmms.config.settings"}
    command = [sys.executable, "-m", "tests.support.schema"]
    new = json.loads(subprocess.check_output(command, env=os.environ | own, cwd=Path(__file__).parents[2]))
    # The test database was migrated step by step, unless pytest was given --nomigrations.
    assert new["schema"] == {"django_migrations": new["schema"]["django_migrations"]} | schema()
    assert new["pending"] == 0
