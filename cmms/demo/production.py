"""Simulated production counts, for OEE."""

from datetime import timedelta

from django.utils.translation import gettext as _

from cmms.demo.shop import Shop
from cmms.oee.models import ShiftCount, StandbyLoss
from cmms.oee.services import class_standby
from cmms.oee.shifts import WorkedShifts
from cmms.reports.from_database import stored_record
from reliability.clock import instant

_DAYS = 100
# Machine: product, ideal cycle seconds, usual speed, share of scrap.
_PRODUCTS = {
    "SAW-1": ("Bar blank", 40, 0.9, 0.004),
    "R5": ("Shaft", 95, 0.84, 0.02),
    "R12": ("Shaft", 95, 0.88, 0.015),
    "CNC-1": ("Housing", 310, 0.93, 0.01),
    "GR-1": ("Shaft", 50, 0.76, 0.045),
}


def populate(shop: Shop) -> None:
    for name, loss in (("Set-up", StandbyLoss.SETUP), ("No order", StandbyLoss.NOT_PLANNED)):
        class_standby(shop.site.reasons.get(name=_(name)), loss, actor=shop.actor)
    today, chance, counts = shop.today, shop.random("counts"), []
    for code, (product, cycle, speed, scrap_share) in _PRODUCTS.items():
        record = stored_record(shop.machines[code], shop.now)
        shifts = WorkedShifts(record.plant, record.machine, today - timedelta(_DAYS), today)
        for day in (today - timedelta(back) for back in range(_DAYS, -1, -1)):
            for name in shifts.names(day):
                times = shifts.times(day, name)
                if times.end[-1] > instant(shop.now):
                    continue
                made = int(
                    record.ledger.hours_in(times).operating * 3600 / cycle * (speed + chance.uniform(-0.05, 0.05))
                )
                scrap = round(made * scrap_share * chance.uniform(0, 2))
                count = ShiftCount(machine=shop.machines[code], day=day, shift=name, product=_(product))
                count.good, count.scrap, count.startup_scrap = made - scrap, scrap, scrap // 3
                count.ideal_cycle_seconds = cycle
                counts.append(count)
    shop.actor.create_all(counts)
