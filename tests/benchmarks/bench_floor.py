"""The board, the log and logging a stop on 500 machines with a million stops, against the demo shop.

Each plant has its own database and process, and the two take turns. A figure is the median of processor time.
"""

import argparse
import multiprocessing
import os
import statistics
import tempfile
import time
from pathlib import Path

ROUNDS = 9
LIMIT = 3
HELD_TO_THE_LIMIT = {
    "board": "/board/",
    "machine's page": "/board/{machine}/",
    "page of reasons": "/board/{machine}/repair/",
    "logging and ending a stop": None,
    "log": "/log/",
    "log, page 10": "/log/?page=10",
    "log of a machine": "/log/?machine={machine}",
    "log of a category": "/log/?category=tool",
    "log of a reason": "/log/?reason={reason}",
    "log of this year": "/log/?from={year}-01-01&to={year}-12-31",
    "log of a month last year": "/log/?from={last_year}-11-01&to={last_year}-11-30",
    "log of open stops": "/log/?state=open",
}
READ_THE_WHOLE_LOG = {
    "search that finds nothing": "/log/?q=gearbox",
    "log sorted by duration": "/log/?sort=-length",
    "log sorted by machine": "/log/?sort=machine__code",
    "log five years back": "/log/?from={long_ago}-03-01&to={long_ago}-03-31",
    "data checks": "/checks/",
    "API list of stops": "/api/v1/stops/",
}


def serve(folder, large, pipe):
    os.environ.update(CMMS_DATA_DIR=str(folder), DJANGO_SETTINGS_MODULE="cmms.config.settings", DATABASE_URL="")
    import django

    django.setup()
    from django.test import Client
    from django.utils import timezone

    from cmms.accounts.models import User
    from cmms.core.storage import prepare_storage
    from cmms.demo.shop import create_shop
    from cmms.downtime.models import Stop
    from cmms.plant.models import Site
    from tests.benchmarks.large_plant import build_plant

    prepare_storage()
    now = timezone.now()
    site = Site.objects.first() or (build_plant("Large", machines=500) if large else create_shop(now).site)
    manager, _new = User.objects.get_or_create(username="bench", role="manager")
    manager.sites.add(site)
    client = Client(headers={"Host": "localhost"})
    client.force_login(manager, backend="django.contrib.auth.backends.ModelBackend")
    machine, reason = site.machines.first(), site.reasons.filter(category="standby").first()
    years = {"year": now.year, "last_year": now.year - 1, "long_ago": now.year - 5}

    def log_and_end():
        page = f"/board/{machine.pk}/"
        client.post(f"{page}standby/", {"reason": reason.pk}, follow=True)
        stop = Stop.objects.get(machine=machine, category="standby", end=None)
        return client.post(page, {"stop": stop.pk, "step": "end"}, follow=True)

    for url in iter(pipe.recv, "done"):
        began = time.process_time()
        answer = client.get(url.format(machine=machine.pk, reason=reason.pk, **years)) if url else log_and_end()
        assert answer.status_code == 200, url
        pipe.send(time.process_time() - began)


def measure(pipes, url, rounds):
    def once(pipe):
        pipe.send(url)
        return pipe.recv()

    _warm_up, *timed = ([once(pipe) for pipe in pipes] for _ in range(rounds + 1))
    return [statistics.median(column) for column in zip(*timed, strict=True)]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, help="a folder in which to keep the two plants between runs")
    with tempfile.TemporaryDirectory() as scratch:
        folder, pipes, servers = parser.parse_args().keep or Path(scratch), [], []
        for name in ("demo", "large"):
            ours, theirs = multiprocessing.Pipe()
            servers.append(
                multiprocessing.Process(target=serve, args=(folder / name, name == "large", theirs), daemon=True)
            )
            servers[-1].start()
            theirs.close()
            pipes.append(ours)
        print(f"{'':30}{'demo':>10}{'large':>10}{'ratio':>8}")
        too_slow = []
        for name, url in (HELD_TO_THE_LIMIT | READ_THE_WHOLE_LOG).items():
            held = name in HELD_TO_THE_LIMIT
            demo, large = measure(pipes, url, ROUNDS if held else 1)
            remark = "" if held else "  (no limit)"
            print(f"{name:30}{demo * 1000:7.0f} ms{large * 1000:7.0f} ms{large / demo:8.1f}{remark}")
            too_slow += [name] * (held and large > LIMIT * demo)
        for pipe, server in zip(pipes, servers, strict=True):
            pipe.send("done")
            server.join()
    if too_slow:
        raise SystemExit(f"More than {LIMIT} times the demo shop's time: {', '.join(too_slow)}.")


if __name__ == "__main__":
    main()
