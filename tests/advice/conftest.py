from datetime import timedelta

import numpy as np
import pytest
from django.utils import timezone

from cmms.downtime.models import Stop
from cmms.plant.models import Machine
from reliability import Weibull


@pytest.fixture
def failing(site):
    """A machine whose lives are the typical ones of a Weibull model, in a fixed order, up to ten hours ago."""

    def build(code, shape=3, count=30, scale=100, *, component=None, **fields):
        fields = {"failure_cost": 5000, "maintenance_cost": 1000} | fields
        machine = Machine.objects.create(site=site, code=code, **fields)
        part = component and machine.components.create(name=component)
        lives = np.random.default_rng(3).permutation(Weibull(shape, scale).quantile((np.arange(count) + 0.5) / count))
        ends = [timezone.now() - timedelta(hours=hours) for hours in np.cumsum([10, *(lives + 1)]).tolist()]
        Stop.objects.bulk_create(
            Stop(machine=machine, category="repair", start=end - timedelta(hours=1), end=end, component=part)
            for end in ends
        )
        return machine

    return build
