"""The entry point of `celery --app cmms.config.celery worker` and `beat`."""

import os

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "cmms.config.settings"
django.setup()

from django.conf import settings  # noqa: E402

from cmms.operations.tasks import app  # noqa: E402

if not settings.REDIS_URL:
    raise SystemExit("Celery needs REDIS_URL. Without Redis, `cmms serve` or `cmms run_jobs` does the same work.")

__all__ = ["app"]
