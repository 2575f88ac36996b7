"""Stored figures of 500 machines with ten years and a million stops, against 12 such machines in the same database.

Runs on SQLite, or with --postgresql in a cluster of its own. Ratios are of the shortest of nine wall-clock times.
"""

import argparse
import os
import tempfile
import time
from contextlib import ExitStack
from datetime import timedelta

import django

from tests.support.services import postgres_cluster

DASHBOARD_LIMIT, EDIT_LIMIT = 3, 1.5


def seconds(work, *arguments, clock=time.perf_counter):
    began = clock()
    work(*arguments)
    return clock() - began


def ratio(name, work, sites, limit):
    small, large = map(min, zip(*([seconds(work, site) for site in sites] for _ in range(9)), strict=True))
    print(f"{name:40}{small * 1000:7.0f} ms{large * 1000:7.0f} ms{large / small:6.1f}", flush=True)
    return large <= limit * small


def measure():
    from django.db import connection
    from django.test import Client
    from django.utils import timezone

    from cmms.accounts.models import User
    from cmms.core.audit import Actor
    from cmms.core.storage import prepare_storage
    from cmms.downtime.models import Stop
    from cmms.downtime.services.stops import correct_stop
    from cmms.figures.analyses import analyse_due
    from cmms.figures.refresh import refresh_due
    from tests.benchmarks.large_plant import build_plant

    def processor(name, work, *arguments):
        print(f"{name:40}{seconds(work, *arguments, clock=time.process_time):7.1f} s of processor time", flush=True)

    prepare_storage()
    sites = [build_plant(f"{count} machines", machines=count) for count in (12, 500)]
    connection.close()  # so that SQLite's page cache is the usual one again
    # Time stands still, so that nothing but the edits below makes anything due.
    now = timezone.now() + timedelta(hours=1)
    timezone.now = lambda: now
    processor("hours and losses from nothing, 512", refresh_due, now - timedelta(minutes=6))
    processor("running periods moved on, 512", refresh_due, now)
    processor(
        "statistics and advice from nothing, 12", analyse_due, now, sites[0].machines.values_list("pk", flat=True)
    )
    if connection.vendor == "postgresql":
        connection.cursor().execute("ANALYZE")  # as autovacuum would have by now

    client = Client(headers={"Host": "localhost"})
    client.force_login(User.objects.create_superuser("bench"), backend="django.contrib.auth.backends.ModelBackend")

    def dashboard(query):
        def open_it(site):
            assert client.get(f"/dashboard/?site={site.pk}{query}").status_code == 200

        return open_it

    def edit(site):
        stop = Stop.objects.filter(machine=site.machines.first()).order_by("-start")[200]
        correct_stop(stop, {"end": stop.end + timedelta(minutes=1)}, actor=Actor(via="bench"))
        refresh_due(now)

    print(f"{connection.display_name:40}{12:10}{500:10} ratio")
    return [
        ratio("dashboard, this month", dashboard(""), sites, DASHBOARD_LIMIT),
        ratio("dashboard, last year", dashboard(f"&period={now.year - 1}"), sites, DASHBOARD_LIMIT),
        ratio("a year-old stop edited and refreshed", edit, sites, EDIT_LIMIT),
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--postgresql", action="store_true")
    with ExitStack() as stack:
        os.environ["DATABASE_URL"] = stack.enter_context(postgres_cluster()) if parser.parse_args().postgresql else ""
        os.environ["CMMS_DATA_DIR"] = stack.enter_context(tempfile.TemporaryDirectory())
        os.environ["DJANGO_SETTINGS_MODULE"] = "cmms.config.settings"
        django.setup()
        if not all(measure()):
            raise SystemExit(f"The dashboard's ratio must not pass {DASHBOARD_LIMIT}, nor an edit's {EDIT_LIMIT}.")


if __name__ == "__main__":
    main()
