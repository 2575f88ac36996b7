"""A process inside one stored plant, which times what it is asked for. Run as a module, it stores the demo shop."""

import os
import time
from collections import Counter
from datetime import timedelta

import django


def answer(environment, pipe):
    """Each message names a method of `Session` and its arguments; the reply is its result, clock and processor time."""
    os.environ.clear()
    os.environ.update(environment)
    django.setup()
    session = Session()
    while True:
        method, *arguments = pipe.recv()
        began, used = time.perf_counter(), time.process_time()
        result = getattr(session, method)(*arguments)
        pipe.send((result, time.perf_counter() - began, time.process_time() - used))


class Session:
    """A signed-in administrator. The product's clock moves only in `wait`, so no figure ages during a comparison."""

    def __init__(self):
        from django.test import Client
        from django.utils import timezone

        from cmms.accounts.models import User
        from cmms.core.storage import prepare_storage
        from cmms.plant.models import Site

        prepare_storage()
        self.now, self.site = timezone.now(), Site.objects.get()
        timezone.now = lambda: self.now
        user = User.objects.filter(username="bench").first() or User.objects.create_superuser("bench")
        self.client = Client(headers={"Host": "localhost"})
        self.client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
        # In both plants, one that has others of its type to be compared with.
        types = Counter(self.site.machines.order_by("pk").exclude(type="").values_list("type", flat=True))
        self.machine = self.site.machines.filter(type=types.most_common(1)[0][0]).order_by("pk")[0]
        self.values = {
            "machine": self.machine.pk,
            "reason": self.site.reasons.filter(category="standby")[0].pk,
            "this_year": self.now.year,
            "year": self.now.year - 1,
            "in_a_month": str(self.now.date() + timedelta(days=30)),
            "long_ago": self.now.year - 5,
            "earliest": max(self.now.year - 5, self.machine.since.year + 1),
        }

    def addresses(self):
        from tests.benchmarks.plant.addresses import find_addresses

        return find_addresses(self.client, self.machine)

    def get(self, address):
        assert self.client.get(address.format(**self.values), follow=True).status_code == 200, address

    def get_first(self, address):
        """As the first reader of that period finds it."""
        from cmms.figures.lives import _kept

        _kept.cache_clear()
        self.get(address)

    def count_charts(self, address):
        return self.client.get(address.format(**self.values)).text.count('data-chart="')

    def log_stop(self):
        assert self.client.post(f"/board/{self.machine.pk}/standby/", follow=True).status_code == 200

    def end_stop(self):
        self.wait(1)
        step = {"stop": self.machine.stops.get(category="standby", end=None).pk, "step": "end"}
        assert self.client.post(f"/board/{self.machine.pk}/", step, follow=True).status_code == 200
        self.wait(1)

    def wait(self, seconds):
        self.now += timedelta(seconds=seconds)

    def refresh(self):
        from cmms.figures.refresh import refresh_due

        refresh_due(self.now)

    def sweep(self):
        """All background work, as a running server would have done it."""
        from cmms.operations.runner import run_all

        assert not run_all(self.now)


def _store_demo():
    django.setup()
    from django.utils import timezone

    from cmms.core.storage import prepare_storage
    from cmms.demo.setup import set_up_demo

    prepare_storage()
    set_up_demo(timezone.now())


if __name__ == "__main__":
    _store_demo()
