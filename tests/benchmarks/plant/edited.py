"""A process inside one stored plant, which edits it and times the background work that follows.

It runs on the source of the first release too, so it uses only what that has. Each line of its input names a method
of `Edits` and its arguments, and each line of its output is the answer.
"""

import gc
import json
import sys
import time
from datetime import timedelta

import django


def timed(work):
    began, used = time.perf_counter(), time.process_time()
    work()
    return {"clock": time.perf_counter() - began, "processor": time.process_time() - used}


class Edits:
    """The product's clock stands still between edits, so nothing falls due by itself."""

    def __init__(self):
        from django.utils import timezone

        from cmms.core.audit import Actor
        from cmms.core.storage import prepare_storage
        from cmms.core.sweeps import all_sweeps
        from cmms.plant.models import Machine

        prepare_storage()
        self.now, self.actor = timezone.now(), Actor(via="bench")
        # The hourly ones go through the whole plant, edited or not, and their noise would drown an edit's time.
        self.sweeps = [sweep for sweep in all_sweeps() if sweep.every < timedelta(hours=1)]
        timezone.now = lambda: self.now
        self.machines, self.breakdowns = Machine.objects.order_by("pk"), 0

    def source(self):
        return sys.modules["cmms"].__path__[0]

    def rebuild(self, of_type):
        from cmms.operations.rebuild import rebuild_figures

        ids = list(self.machines.filter(type=of_type).values_list("pk", flat=True))
        return timed(lambda: rebuild_figures(ids, progress=lambda done, total: None))

    def correct(self, of_type, minutes):
        """A breakdown of a year ago gets another end."""
        from cmms.downtime.services.stops import correct_stop

        breakdowns = self.machines.filter(type=of_type)[0].stops.filter(category="repair")
        stop = breakdowns.filter(start__lt=self.now - timedelta(days=365)).latest("start")
        correct_stop(stop, {"end": stop.end + timedelta(minutes=minutes)}, actor=self.actor)
        return self.settle()

    def break_down(self, of_type):
        """On a machine that works around the clock, each time a little later."""
        from cmms.downtime.models import Stop
        from cmms.downtime.services.stops import log_stop

        machine = self.machines.filter(type=of_type, calendar__name="Continuous")[0]
        self.breakdowns += 1
        start = self.now - timedelta(minutes=150 - 5 * self.breakdowns)
        details = {"start": start, "end": start + timedelta(minutes=2), "component": machine.components.first()}
        log_stop(Stop(machine=machine, category="repair", **details), actor=self.actor)
        return self.settle()

    def settle(self):
        """By sweep, its time until nothing is due, less what it takes to find that nothing is."""
        rounds = [self._sweep()]
        while any(sweep.backlog(self.now) for sweep in self.sweeps if sweep.backlog):
            assert len(rounds) < 100, "the sweeps never finish"
            rounds.append(self._sweep())
        return {
            name: {kind: sum(one[name][kind] - idle[kind] for one in rounds) for kind in idle}
            for name, idle in self._sweep().items()
        }

    def _sweep(self):
        return {sweep.name: timed(lambda sweep=sweep: sweep.run(self.now)) for sweep in self.sweeps}


if __name__ == "__main__":
    gc.set_threshold(50_000)  # the first release leaves this to its command
    django.setup()
    edits = Edits()
    for line in sys.stdin:
        method, *arguments = json.loads(line)
        print(json.dumps(getattr(edits, method)(*arguments)), flush=True)
