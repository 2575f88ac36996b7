"""Times pages on the demo shop and on 500 machines with a million stops.

Each plant has its own database and process, and the two take turns. A figure is the median of processor time.
"""

import argparse
import multiprocessing
import os
import statistics
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

LIMIT = 3
_ROUNDS = 9


def compare(description, held, others, prepare):
    """Print both plants' times for each page, and fail if one of `held` takes more than LIMIT times as long.

    A page is an address, or a function of (client, site) that returns a response. `prepare(site)` runs once in each
    process and returns the values for the addresses' placeholders.
    """
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--keep", type=Path, help="a folder in which to keep the two plants between runs")
    with ExitStack() as stack:
        folder = parser.parse_args().keep or Path(stack.enter_context(tempfile.TemporaryDirectory()))
        # The large plant takes minutes to build, in which the demo shop's running figures would grow old.
        large_plant = _start(stack, folder / "large", prepare)
        pipes = [_start(stack, folder / "demo", prepare), large_plant]
        print(f"{'':34}{'demo':>10}{'large':>10}{'ratio':>8}")
        slow = []
        for name, page in (held | others).items():
            _warm_up, *rounds = (
                [_ask(pipe, page) for pipe in pipes] for _ in range(1 + (_ROUNDS if name in held else 3))
            )
            demo, large = map(statistics.median, zip(*rounds, strict=True))
            remark = "" if name in held else "  (no limit)"
            print(f"{name:34}{demo * 1000:7.0f} ms{large * 1000:7.0f} ms{large / demo:8.1f}{remark}", flush=True)
            if name in held and large > LIMIT * demo:
                slow.append(name)
    if slow:
        raise SystemExit(f"More than {LIMIT} times the demo shop's time: {', '.join(slow)}.")


def _start(stack, folder, prepare):
    ours, theirs = multiprocessing.Pipe()
    server = multiprocessing.Process(target=_serve, args=(folder, prepare, theirs))
    server.start()
    theirs.close()
    stack.callback(server.join)
    stack.callback(server.terminate)
    ours.recv()
    return ours


def _ask(pipe, page):
    pipe.send(page)
    return pipe.recv()


def _serve(folder, prepare, pipe):
    os.environ.update(CMMS_DATA_DIR=str(folder), DJANGO_SETTINGS_MODULE="cmms.config.settings", DATABASE_URL="")
    import django

    django.setup()
    from django.test import Client
    from django.utils import timezone

    from cmms.accounts.models import User
    from cmms.core.storage import prepare_storage
    from cmms.demo.shop import create_shop
    from cmms.plant.models import Site
    from tests.benchmarks.large_plant import build_plant

    prepare_storage()
    site = Site.objects.first()
    if site is None:
        site = build_plant("Large", machines=500) if folder.name == "large" else create_shop(timezone.now()).site
    manager, _new = User.objects.get_or_create(username="bench", role="manager", all_sites=True)
    client = Client(headers={"Host": "localhost"})
    client.force_login(manager, backend="django.contrib.auth.backends.ModelBackend")
    values = prepare(site)
    pipe.send("ready")
    while True:
        page = pipe.recv()
        began = time.process_time()
        answer = page(client, site) if callable(page) else client.get(page.format(**values))
        assert answer.status_code == 200, page
        pipe.send(time.process_time() - began)
