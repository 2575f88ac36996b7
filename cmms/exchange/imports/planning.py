"""What an import would do, worked out without writing anything."""

from dataclasses import dataclass, field, replace
from datetime import datetime
from hashlib import sha256
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from cmms.core.sheets.grid import Grid
from cmms.core.sheets.words import quote
from cmms.core.text import match_key
from cmms.downtime.models import MAX_NOTE_LENGTH, Reason, Stop
from cmms.downtime.starter_reasons import spellings
from cmms.exchange.choices import CalendarChoice
from cmms.exchange.imports.matching import adds_only_cost, contradicts, match_rows, merged, with_end
from cmms.exchange.imports.meanwhile import LogMark, mark_log
from cmms.exchange.imports.rows import (
    EXPORTED_PREFIX,
    ID_PREFIX,
    Stored,
    Values,
    file_values,
    identities,
    stored_candidates,
    stored_values,
)
from cmms.exchange.logs.findings import MOST_PROBLEMS, Findings, Problem, listed
from cmms.exchange.logs.options import ReaderOptions
from cmms.exchange.logs.questions import Question
from cmms.exchange.logs.reader import LogReading, read_sheets
from cmms.exchange.logs.records import Records
from cmms.plant.from_database import stored_plant
from cmms.plant.models import Machine, Site
from cmms.plant.spec import MachineSpec, PlantSpec, ReasonSpec
from reliability.clock import instant, midnight, to_datetime

_SAMPLE_ROWS = 12
_MOST_KEPT = 200


@dataclass
class ImportPlan:
    site: Site
    reading: LogReading
    new_machines: list[str]
    calendars: CalendarChoice
    mark: LogMark
    new: list[tuple[str, Values]] = field(default_factory=list)
    """Each with its import key."""
    changes: list[tuple[Stored, Values]] = field(default_factory=list)
    unchanged: int = 0
    left_alone: list[Problem] = field(default_factory=list)
    left_alone_count: int = 0
    sample: list[Values] = field(default_factory=list)

    @property
    def records(self) -> Records:
        return self.reading.records

    @property
    def findings(self) -> Findings:
        return self.reading.findings

    @property
    def lacks_machines(self) -> bool:
        return bool(self.reading.lacking_machines)

    @property
    def questions(self) -> list[Question]:
        about_calendar = self.calendars.question if self.new_machines else None
        return [*self.reading.questions, *([about_calendar] if about_calendar else [])]

    def counts(self) -> dict[str, int]:
        return {
            "added": len(self.new),
            "updated": len(self.changes),
            "unchanged": self.unchanged,
            "left_alone": self.left_alone_count,
            "invalid": self.findings.problem_count,
            "machines": len(self.new_machines),
        }

    def outcome(self) -> dict[str, Any]:
        def shown(values: Values) -> dict[str, Any]:
            times = {name: getattr(values, name) for name in ("start", "end", "repair_start")}
            texts = {name: at and to_datetime(at, self.site.zone).isoformat() for name, at in times.items()}
            return values._asdict() | texts

        calendars = self.calendars.as_json() if self.new_machines else None
        return {
            "counts": self.counts(),
            "digest": sha256(str((self.counts(), self.new_machines, calendars, self.sample)).encode()).hexdigest(),
            "questions": [question.as_json() for question in self.questions],
            "calendars": calendars,
            "unused_columns": list(self.reading.unused_columns),
            "problem_cells": self.reading.problem_cells,
            "columns": self.reading.columns,
            "decisions": self.findings.decisions,
            "warnings": [vars(warning) for warning in self.findings.warnings],
            "problems": [vars(problem) for problem in self.findings.first_problems(_MOST_KEPT)],
            "left_alone": [vars(problem) for problem in self.left_alone[:_MOST_KEPT]],
            "unknown_categories": [list(pair) for pair in self.reading.category_words.items()][:_MOST_KEPT],
            "lacking_machines": self.reading.lacking_machines[:_MOST_KEPT],
            "sample": list(map(shown, self.sample)),
        }


def plan_import(
    site: Site, grids: list[Grid], name: str, options: ReaderOptions, *, now: datetime, add_machines: bool = False
) -> ImportPlan:
    """The site may be one that is not stored yet."""
    mark, plant = mark_log(site), reader_plant(site)
    may_add = add_machines or _has_only_imported_machines(site, plant)
    reading = read_sheets(grids, name, plant=plant, now=instant(now), new_machines=may_add, options=options)
    new_machines = [code for code in reading.records.machine.values if not plant.machine(code)]
    calendars = CalendarChoice(site, options)
    if new_machines and calendars.calendar and reading.records.estimated.any():
        # Rows without a clock time are laid into shifts, and those of the new machines are only known now.
        added = (MachineSpec(code, calendar=calendars.calendar.name) for code in new_machines)
        grown = replace(plant, machines=(*plant.machines, *added))
        again = read_sheets(grids, name, plant=grown, now=instant(now), new_machines=may_add, options=options)
        reading = replace(again, questions=reading.questions)
        new_machines = [code for code in reading.records.machine.values if not plant.machine(code)]
    records = reading.records
    plan = ImportPlan(site, reading, new_machines, calendars, mark)
    if not len(records):
        return plan
    rows, keys = _with_stored_reasons(site, file_values(records)), identities(records)
    plan.sample = rows[:_SAMPLE_ROWS]
    stored = list(stored_values(stored_candidates(site, records, keys))) if site.pk else []
    _compare(plan, rows, keys, stored)
    _settle_open_stops(plan, stored)
    _explain(plan, plant, rows, keys)
    return plan


def reader_plant(site: Site) -> PlantSpec:
    if not site.pk:
        return PlantSpec(name=site.name, timezone=site.timezone)
    # Reasons that an import added are not offered, and only repeat what it assumed.
    named = [(reason.name, reason) for reason in site.reasons.all()] + _translated_reasons(site)
    reasons = (ReasonSpec(name, reason.category, reason.renews) for name, reason in named if reason.offered)
    return replace(stored_plant(site), reasons=tuple(reasons))


def _translated_reasons(site: Site) -> list[tuple[str, Reason]]:
    """The starter reasons under their names in other languages, unless the site has a reason of that name too."""
    reasons = list(site.reasons.all()) if site.pk else []
    taken = {(reason.category, reason.name_key) for reason in reasons}
    named = ((name, reason) for reason in reasons for name in spellings(reason.name))
    return [(name, reason) for name, reason in named if (reason.category, match_key(name)) not in taken]


def _with_stored_reasons(site: Site, rows: list[Values]) -> list[Values]:
    stored = {(reason.category, match_key(name)): reason.name for name, reason in _translated_reasons(site)}
    written = {(row.category, row.reason) for row in rows} if stored else set()
    meant = {(category, name): stored.get((category, match_key(name))) for category, name in written}
    if not any(meant.values()):
        return rows
    return [row._replace(reason=name) if (name := meant[row.category, row.reason]) else row for row in rows]


def _has_only_imported_machines(site: Site, plant: PlantSpec) -> bool:
    """Once someone has described the machines, a code that is not among them is more likely a typing error."""
    added = site.imports.values_list("added_names", flat=True) if site.pk else []
    imported = {pk for names in added for pk in names.get("machine", ())}
    if not all(machine.id in imported for machine in plant.machines):
        return False
    edited = set(Machine.history.filter(site=site.pk, history_type="~").values_list("id", flat=True))
    return all(machine.calendar is None or machine.id not in edited for machine in plant.machines)


def _compare(plan: ImportPlan, rows: list[Values], keys: list[str], stored: list[Stored]) -> None:
    records = plan.records
    matches, clashes = match_rows(rows, keys, stored)
    good, clashing = np.ones(len(rows), bool), np.zeros(len(rows), bool)
    clashing[clashes] = True
    plan.findings.reject(
        records.places,
        good,
        clashing,
        lambda row: (
            _("The id %(id)s belongs to another stored stop. If each file numbers anew, leave that column unused.")
            % {"id": quote(records.raw_id[row])}
        ),
    )
    for row in np.flatnonzero(good).tolist():
        values, stop = rows[row], matches.get(row)
        if stop is None:
            plan.new.append((keys[row], values))
            continue
        if values == stop.values and not stop.voided:
            plan.unchanged += 1
            continue
        own = stop.key == keys[row]
        only_end = not own or (bool(records.kind_defaulted[row]) and values.category != stop.values.category)
        after = merged(stop.values, values, has_end=bool(records.has_end[row]), only_end=only_end)
        said = values._replace(category=stop.values.category) if own else values
        disputed = contradicts(stop.values, said, has_end=bool(records.has_end[row]))
        differs = after != stop.values or disputed
        if stop.voided:
            _leave_alone(plan, row, _("Left alone: the stop was voided in the app."))
        elif stop.corrected and (differs or own):
            _leave_alone(plan, row, _("Left alone: the stop was corrected in the app."))
        elif not differs:
            plan.unchanged += 1
        elif adds_only_cost(stop.values, after) and not disputed:
            plan.changes.append((stop, after))
        elif not stop.key or after == stop.values:
            _leave_alone(plan, row, _("Left alone: the stop is already stored, with other times or another category."))
        else:
            plan.changes.append((stop, after))


def _leave_alone(plan: ImportPlan, row: int, message: str) -> None:
    plan.left_alone_count += 1
    if len(plan.left_alone) < MOST_PROBLEMS:
        places = plan.records.places
        plan.left_alone.append(Problem(places.sheets[row], int(places.rows[row]), message))


def _settle_open_stops(plan: ImportPlan, stored: list[Stored]) -> None:
    """A blank end means "still down" only on a machine's latest stop, now counting the stored ones too."""
    changed = {stop.pk for stop, _after in plan.changes}
    still_open = [stop for stop in stored if stop.values.end is None and not stop.voided and stop.pk not in changed]
    newest: dict[str, int] = {}
    for _key, values in plan.new:
        newest[values.machine] = max(newest.get(values.machine, values.start), values.start)
    overtaken: list[str] = []
    down = set()
    for stop in still_open:
        values = stop.values
        guessed = stop.key and not stop.key.startswith(EXPORTED_PREFIX) and not stop.corrected
        if guessed and newest.get(values.machine, values.start) > values.start:
            plan.changes.append((stop, with_end(values, values.start)))
            overtaken.append(values.machine)
        else:
            down.add(values.slot[:2])

    def settled(key: str, values: Values, pk: int = 0) -> Values:
        later = Stop.objects.filter(
            machine__site=plan.site.pk, machine__code=values.machine, voided=False, start__gt=to_datetime(values.start)
        )
        if values.slot[:2] in down or (
            plan.site.pk and not key.startswith(EXPORTED_PREFIX) and later.exclude(pk=pk).exists()
        ):
            overtaken.append(values.machine)
            return with_end(values, values.start)
        down.add(values.slot[:2])
        return values

    plan.changes = [
        (stop, settled(stop.key, after, stop.pk) if after.end is None else after) for stop, after in plan.changes
    ]
    plan.new = [(key, settled(key, values) if values.end is None else values) for key, values in plan.new]
    if overtaken:
        message = _(
            "A stop with a blank end is not the latest or the only open one of its machine once the stored log is "
            "counted, so its length is unknown: %(machines)s."
        )
        plan.findings.warn("unknown_length", message % {"machines": listed(sorted(set(overtaken)), quoted=True)})


def _explain(plan: ImportPlan, plant: PlantSpec, rows: list[Values], keys: list[str]) -> None:
    records, findings = plan.records, plan.findings
    if plan.new_machines:
        findings.decide(plan.calendars.decision(listed(plan.new_machines, quoted=True)))
    findings.warn_of_rows(
        "repeated_id",
        _("These rows repeat an earlier row's id. They count as further stops, told apart by their order."),
        records.places,
        np.array([key.startswith(ID_PREFIX) and not key.endswith("|1") for key in keys]),
    )
    findings.warn_of_rows(
        "long_note",
        _("Notes are cut at %(limit)d characters.") % {"limit": MAX_NOTE_LENGTH},
        records.places,
        np.array([len(values.note) == MAX_NOTE_LENGTH for values in rows]),
    )
    since = {machine.code: midnight(machine.since, plant.zone) for machine in plant.machines if machine.since}
    findings.warn_of_rows(
        "before_record",
        _("These stops begin before their machine's record does, so they are stored but not counted."),
        records.places,
        records.start < records.machine.map(lambda code: since.get(code, -(2**62)), np.int64),
    )
