"""What a reader should know before trusting a machine's figures."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from cmms.downtime.mistyped import mistyped_stops
from cmms.reports.records import MachineRecord
from reliability.clock import HOUR, instant, local_date
from reliability.stops import OPEN

_IMPLAUSIBLE = 0.001
_MOST_NAMED = 3


def doubts(record: MachineRecord, start: int, end: int) -> Iterator[str]:
    """Warnings about the period from `start` to `end`, each beginning with the machine's code."""
    for check in (_mistyped, _uncounted, _silence, _rough):
        for sentence in check(record, start, end):
            yield f"{record.machine.code}: {sentence}"


def silent_since(record: MachineRecord, end: int) -> int | None:
    """The machine's last entry before `end`, if running since then without a failure is beyond belief.

    After r failures in T operating hours, the chance of none in g more is (T / (T + g))^r.
    """
    ledger, log = record.ledger, record.log
    end = min(end, ledger.end)
    earlier = log.start < end
    if not earlier.any() or log.end[earlier].max() == OPEN:
        return None
    last_entry = int(log.end[earlier].max())
    failures = len(ledger.failures.starting_in(ledger.start, end))
    observed, whole = ledger.operating.before([min(last_entry, end), end]) / HOUR
    # A record that begins with its first failure says nothing about the rate until the second.
    evidence = failures if record.machine.since else failures - 1
    if evidence < 1 or not observed:
        return None
    return last_entry if (observed / whole) ** evidence < _IMPLAUSIBLE else None


def _mistyped(record: MachineRecord, start: int, end: int) -> Iterator[str]:
    found = mistyped_stops(record.log, instant(record.as_of), has_since=bool(record.machine.since))
    in_period = [stop for stop in found if stop.start < end and stop.end > start]
    in_period.sort(key=lambda stop: stop.start - stop.end)
    for stop in in_period[:_MOST_NAMED]:
        yield stop.sentence(record.plant.zone)
    if further := len(in_period[_MOST_NAMED:]):
        yield _("Further stops whose dates are doubtful: %(count)d.") % {"count": further}


def _silence(record: MachineRecord, start: int, end: int) -> Iterator[str]:
    last_entry = silent_since(record, end)
    if last_entry is not None and record.ledger.hours(start, end).operating:
        yield _(
            "Nothing is logged after %(day)s, which its failure rate makes implausible. That silence counts as running"
            " and flatters the figures. If the machine was taken out of service, set the day it was retired."
        ) % {"day": local_date(last_entry, record.plant.zone)}


def _uncounted(record: MachineRecord, start: int, end: int) -> Iterator[str]:
    ledger, machine = record.ledger, record.machine
    starts = record.log.start[slice(*record.log.start.searchsorted([start, end]))]
    if early := len(set(starts[starts < ledger.start])):
        sentence = _("Stops that start before its record begins on %(day)s are not counted: %(count)d.")
        yield sentence % {"day": machine.since, "count": early}
    late = set(starts[starts >= ledger.end])
    if machine.retired and (count := sum(local_date(moment, record.plant.zone) >= machine.retired for moment in late)):
        sentence = _("Stops that start after it was retired on %(day)s are not counted: %(count)d.")
        yield sentence % {"day": machine.retired, "count": count}


def _rough(record: MachineRecord, start: int, end: int) -> Iterator[str]:
    if record.times_too_rough(start, end):
        yield _(
            "The log gives no clock times and the failures are under ten days apart, so the statistics of the times"
            " between them and the advice are withheld: evenly spread times would look like wear-out."
        )
