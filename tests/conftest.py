import os
import tempfile

import django
from hypothesis import HealthCheck, settings

os.environ["DJANGO_SETTINGS_MODULE"] = "cmms.config.settings"
os.environ["CMMS_DATA_DIR"] = tempfile.mkdtemp(prefix="wrenchbook-test-")
django.setup()

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
