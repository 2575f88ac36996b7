from datetime import date, datetime, timedelta

import pytest

from cmms.core.audit import Actor
from cmms.downtime.models import Stop
from cmms.plant.models import Machine
from cmms.systems.models import Line
from cmms.systems.services import save_line


@pytest.fixture
def make_line(site):
    def make(structure, *, name="Shafts", blocks=None, causes=None, **fields):
        line = Line(site=site, name=name, structure=structure, **fields)
        return save_line(line, actor=Actor(), blocks=blocks, causes=causes)

    return make


@pytest.fixture
def log_stops(site):
    """Stops as (hours into June 2025, length), of a machine that is required around the clock for that month alone."""

    def log(code, *spans, category="repair", **fields):
        defaults = {"since": date(2025, 6, 1), "retired": date(2025, 7, 1)}
        machine, _ = Machine.objects.get_or_create(site=site, code=code, defaults=defaults)
        for hour, length in spans:
            start = datetime(2025, 6, 1, tzinfo=site.zone) + timedelta(hours=hour)
            Stop.objects.create(
                machine=machine, category=category, start=start, end=start + timedelta(hours=length), **fields
            )
        return machine

    log("The log reaches the end of June", (718, 1))
    return log


@pytest.fixture
def line(make_line, log_stops):
    """In 720 hours the saw is down for 20, each lathe for 10, and both lathes together for 4."""
    log_stops("0042", (100, 12), (300, 8))
    log_stops("Frézka č. 3", (200, 10))
    log_stops("R12", (206, 10))
    return make_line("series(0042, parallel(Frézka č. 3, R12))", hour_value=100)
