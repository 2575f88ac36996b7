import gc
import os
import tempfile
from functools import cache

import django
import pytest
from django.conf import settings as django_settings
from django.db.models.signals import post_migrate
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers
from simple_history.manager import HistoryManager

from scripts.messages import compile_stale

pytest_plugins = ["tests.support.apart", "tests.support.fixtures", "tests.support.browser"]

_data_dir = tempfile.TemporaryDirectory(prefix="wrenchbook-test-", ignore_cleanup_errors=True)
os.environ["DJANGO_SETTINGS_MODULE"] = "cmms.config.settings"
os.environ["CMMS_DATA_DIR"] = _data_dir.name
os.environ["CMMS_BACKUPS_KEPT"] = "0"
for _name in ("CMMS_BACKUP_DIR", "CMMS_BASE_URL", "CMMS_DEBUG", "EMAIL_URL"):
    os.environ.pop(_name, None)

django_settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
django_settings.JOBS_INLINE = True
# Each test client loads the middleware anew, and WhiteNoise would list all static files each time.
django_settings.WHITENOISE_AUTOREFRESH = True
_database = django_settings.DATABASES["default"]
_database["TEST"] = {"MIGRATE": False}
if _database["ENGINE"].endswith("sqlite3"):
    # A file, so that threads and the live server lock it as they do in production; it need not survive a power cut.
    _database["TEST"]["NAME"] = f"{_data_dir.name}/test.sqlite3"
    _database["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
    _database["OPTIONS"]["cached_statements"] = 4000

# The library would make the same class again for every row that is saved.
HistoryManager.from_queryset = classmethod(cache(HistoryManager.from_queryset.__func__))

compile_stale()
django.setup()
# Roles decide access. Django would make its unused permissions again after each test that empties the database.
post_migrate.disconnect(dispatch_uid="django.contrib.auth.management.create_permissions")

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# Hypothesis also draws constants from whatever modules are loaded, so examples would depend on the order of the tests.
providers._get_local_constants = providers.Constants


@pytest.fixture(scope="session")
def django_db_setup(django_db_setup, django_db_blocker):
    """Made from the models, like a new installation's. core/test_new_database.py shows that migrating ends the same."""
    from django.db import connection
    from django.db.migrations.loader import MigrationLoader

    from cmms.core.storage import all_migrations, create_tables

    with django_db_blocker.unblock():
        if "django_migrations" not in connection.introspection.table_names():
            create_tables([], all_migrations(MigrationLoader(None)))


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    """Workers must reach this file with Django still unset, or they would share one data folder."""
    del os.environ["DJANGO_SETTINGS_MODULE"]


@pytest.hookimpl(optionalhook=True, wrapper=True)
def pytest_xdist_auto_num_workers():
    """One more than there are cores, since tests with a browser or a server spend much of their time waiting."""
    return (yield) + 1


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    """The longest files go first, so that no worker is left with one of them at the end."""
    longest = {"test_access.py", "test_losing_nothing.py", "test_upgrades.py"}
    items.sort(key=lambda item: item.path.name not in longest)


def pytest_collection_finish():
    """What is loaded by now lasts to the end, so the garbage collector need not walk it again and again."""
    gc.freeze()
