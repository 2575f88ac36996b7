"""Each machine's advice as the API's list of figures gives it: stored for the periods most asked for, else computed."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from django.conf import settings as django_settings
from django.utils import translation

from cmms.advice.freshness import FEW_BEHIND, RankingState, digest
from cmms.advice.models import AdviceInShort, AdviceStamp
from cmms.figures.lives import advice_context
from cmms.figures.packed_logs import log_digest, packed_records
from cmms.plant.from_database import stored_plant
from cmms.plant.models import Site
from cmms.reports.advice import WHOLE_MACHINE, AdviceContext, Adviser, MachineHistory, Subject
from cmms.reports.advice.as_json import short_json
from cmms.reports.periods import Period
from reliability.clock import instant, midnight
from reliability.policy import IntervalCounting

_PRESENT = 0


def read_advice(site: Site, machine_ids: Sequence[int], period: Period, now: datetime) -> dict[int, dict[str, Any]]:
    """At the period's end. `as_of` is None unless the advice is behind."""
    until, state = period.bounds(site.zone)[1], RankingState(now)
    running = until >= instant(now)
    behind = state.behind.intersection(machine_ids) if running else set()
    shown = state.shown().filter(pk__in=set(machine_ids) - (behind if len(behind) <= FEW_BEHIND else set()))
    rows = AdviceInShort.objects.filter(until=_PRESENT if running else until, language=translation.get_language())
    moments = dict(AdviceStamp.objects.filter(pk__in=behind).values_list("pk", "computed_for"))
    found = {
        pk: content | {"as_of": moments.get(pk)}
        for pk, content in rows.filter(machine__in=shown).values_list("machine", "content")
    }
    if missing := [pk for pk in machine_ids if pk not in found]:
        context = advice_context(site, missing, now, until)
        for record in packed_records(stored_plant(site, site.machines.filter(pk__in=missing)), now):
            advice = Adviser(MachineHistory(record, until), context).about(detail=False)
            found[record.machine.id or 0] = short_json(advice) | {"as_of": None}
    return found


def short_rows(machine_id: int, adviser: Adviser, settings: str, *, renewing: bool) -> list[AdviceInShort]:
    """An edit only drops the finished periods that it changes. They come back when the ranking is next `renewing`."""
    return _rows(machine_id, adviser, _PRESENT, "") + _finished_periods(machine_id, adviser, settings, compute=renewing)


def follow_in_short(machine_id: int, adviser: Adviser, settings: str) -> list[AdviceInShort]:
    """The stored rows, with the due dates that the log gives now."""
    rows = list(AdviceInShort.objects.filter(machine=machine_id, until=_PRESENT))
    for row in rows:
        for task in reversed(row.content["tasks"]):  # the first task's date is also that of the advice
            subject = Subject(task["applies_to"], task["component"] or "")
            when = adviser.judge.timing(subject, task["every_hours"], IntervalCounting(task["counting"]))
            task |= {"due": when.due and when.due.isoformat(), "overdue": when.overdue}
            row.content["due"] = task["due"]
    return rows + _finished_periods(machine_id, adviser, settings, compute=False)


def _finished_periods(machine_id: int, adviser: Adviser, settings: str, *, compute: bool) -> list[AdviceInShort]:
    """The last month and the last year. Advice that borrows is left out, as any machine of the type can change it."""
    record, stored = (
        adviser.history.record,
        list(AdviceInShort.objects.filter(machine=machine_id).exclude(until=_PRESENT)),
    )
    if not (stored or compute):
        return []
    today, rows = record.as_of.astimezone(record.plant.zone).date(), []
    for until in {midnight(day, record.plant.zone) for day in (today.replace(day=1), date(today.year, 1, 1))}:
        basis = digest(settings, log_digest(record.log.take(record.log.start < until)))
        own = [row for row in stored if (row.until, row.basis) == (until, basis)]
        then = Adviser(MachineHistory(record, until), AdviceContext(adviser.judge.context.plans))
        if compute and not own and not then.judge.needs_its_type(WHOLE_MACHINE):
            own = _rows(machine_id, then, until, basis)
        rows += [] if then.judge.borrows else own
    return rows


def _rows(machine_id: int, adviser: Adviser, until: int, basis: str) -> list[AdviceInShort]:
    advice, rows = adviser.about(detail=False), []
    for language, _name in django_settings.LANGUAGES:
        with translation.override(language):
            content = short_json(advice)
        rows.append(AdviceInShort(machine_id=machine_id, until=until, language=language, basis=basis, content=content))
    return rows
