"""The list of what falls due.

A forecast by operating hours takes the machine's whole history, so a sweep stores each plan's coming dates. A reader
takes those that still hold, and works out the rest.
"""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from itertools import chain, islice, takewhile
from operator import itemgetter
from typing import NamedTuple

from django.db import IntegrityError, transaction
from django.db.models import F, QuerySet
from django.utils.translation import gettext as _

from cmms.core.errors import InputError
from cmms.core.sweeps import ItemErrors
from cmms.figures.freshness import still_current, still_valid
from cmms.figures.keys import edition
from cmms.work.models import Plan, PlanDates
from cmms.work.planning.forecast import PlanForecast, Position
from cmms.work.planning.upcoming import forecasts, positions, with_relations

__all__ = ["MAX_OCCURRENCES", "Due", "falling_due", "store_dates"]

MAX_OCCURRENCES = 100_000

_STORED_DAYS = _MOST_STORED = 400
# With nothing logged, a forecast moves only as far as the machine runs more than it usually does.
_RENEW_AFTER = timedelta(hours=1)
_OLDEST = 2 * _RENEW_AFTER
_BATCH = 100


class Due(NamedTuple):
    """They sort by day, machine and plan."""

    day: date
    code_key: str
    name_key: str
    plan: int
    name: str
    machine: int
    code: str
    order: int | None
    """Where it has been raised."""


_PlanDays = tuple[tuple[str, str, int, str, int, str], int | None, Iterator[date]]
"""The fields of `Due` that name a plan, its open order and its days."""


def falling_due(plans: QuerySet[Plan], until: date, now: datetime) -> list[Due]:
    """Every occurrence of the active plans that is not closed and falls due up to that day, by date."""
    plans = plans.filter(active=True).order_by()
    holding = _holding(now, _OLDEST).filter(complete_until__gte=until)
    # A row that is replaced after this question is newer still.
    lacking = set(plans.exclude(pk__in=holding.values("plan")).values_list("pk", flat=True))
    found: list[Due] = []
    for about, order, days in chain(_stored(plans, lacking, until), _anew(sorted(lacking), now)):
        for day in takewhile(until.__ge__, days):
            found.append(Due(day, *about, order))
            order = None
            if len(found) > MAX_OCCURRENCES:
                message = _("More than %(count)d jobs fall due by then. Choose an earlier day.")
                raise InputError(message % {"count": MAX_OCCURRENCES}, field="until")
    return sorted(found, key=itemgetter(0, 1, 2, 3))


def _stored(plans: QuerySet[Plan], lacking: set[int], until: date) -> Iterator[_PlanDays]:
    about = ("machine__code_key", "name_key", "pk", "name", "machine", "machine__code")
    for row in plans.filter(dates__first_day__lte=until).values_list(*about, "dates__open_order", "dates__days"):
        if row[2] not in lacking:
            yield row[:6], row[6], map(date.fromisoformat, row[7].split())


def _anew(ids: list[int], now: datetime) -> Iterator[_PlanDays]:
    for plan, order, days in _worked_out(ids, now):
        yield (
            (plan.machine.code_key, plan.name_key, plan.pk, plan.name, plan.machine_id, plan.machine.code),
            order,
            days,
        )


def _holding(now: datetime, max_age: timedelta) -> QuerySet[PlanDates]:
    same = PlanDates.objects.filter(plan_revision=F("plan__revision"), day_began__lte=now, day_ends__gt=now)
    return still_current(same, now, max_age)


def _worked_out(ids: list[int], now: datetime) -> Iterator[tuple[Plan, int | None, Iterator[date]]]:
    for first in range(0, len(ids), _BATCH):
        chosen = Plan.objects.filter(pk__in=ids[first : first + _BATCH])
        # A plan is read before its orders, so a change that slips in between has outdated its revision.
        plans, standing = list(with_relations(chosen)), positions(chosen)
        for forecast in forecasts(plans, now):
            position = standing[forecast.plan.pk]
            yield forecast.plan, position.open_order.pk if position.open_order else None, _days(forecast, position)


def _days(forecast: PlanForecast, position: Position) -> Iterator[date]:
    for occurrence in forecast.series(forecast.pending(position)):
        yield occurrence.day


def store_dates(now: datetime) -> None:
    """Of the plans whose machine has its figures up to date. The others follow once it has."""
    lacking = Plan.objects.filter(active=True).exclude(pk__in=_holding(now, _RENEW_AFTER).values("plan"))
    due = lacking.filter(machine__in=still_valid(now).values("machine")).order_by("machine")
    # Revisions are read before the logs, for the same reason.
    revisions = dict(due.values_list("pk", "machine__freshness__revision"))
    ids = list(revisions)
    with ItemErrors() as errors:
        for first in range(0, len(ids), _BATCH):
            rows = []
            for plan, order, days in _worked_out(ids[first : first + _BATCH], now):
                with errors.catch(f"{plan.machine} {plan}"):
                    rows.append(_as_row(plan, order, days, revisions[plan.pk], now))
            # Another runner may have come first, or a plan may be gone.
            with suppress(IntegrityError), transaction.atomic():
                PlanDates.objects.filter(plan__in=[row.plan_id for row in rows]).delete()
                PlanDates.objects.bulk_create(rows)
                # A plan's own date, and its order's, follow at the next review rather than tomorrow's.
                Plan.objects.filter(pk__in=[row.plan_id for row in rows if _has_moved(row)]).update(check_after=None)


def _has_moved(row: PlanDates) -> bool:
    was = row.plan.next_due
    return was != row.first_day and (row.first_day is not None or (was is not None and was <= row.complete_until))


def _as_row(plan: Plan, order: int | None, days: Iterator[date], revision: int, now: datetime) -> PlanDates:
    site = plan.machine.site
    today = site.today(now)
    complete_until = today + timedelta(days=_STORED_DAYS)
    known = list(islice(takewhile(complete_until.__ge__, days), _MOST_STORED))
    if len(known) == _MOST_STORED:  # more may fall on the last of these days
        complete_until = known[-1] - timedelta(days=1)
    began, ends = (datetime.combine(day, time(), site.zone) for day in (today, today + timedelta(days=1)))
    return PlanDates(
        plan=plan,
        plan_revision=plan.revision,
        machine=plan.machine,
        revision=revision,
        edition=edition(),
        computed_for=now,
        day_began=began,
        day_ends=ends,
        open_order=order,
        first_day=known[0] if known else None,
        days=" ".join(map(str, known)),
        complete_until=complete_until,
    )
