"""From a machine's ledger to the lives of the machine, or of one component, failure reason or tool."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from cmms.core.numbering import numbered
from cmms.core.text import match_key
from cmms.downtime.log import Flags, StopLog
from cmms.downtime.starter_reasons import shown_reason
from cmms.reports.doubts import silent_since
from cmms.reports.records import MachineRecord, too_rough
from reliability.clock import HOUR, Instants, local_date
from reliability.intervals import first_claims
from reliability.ledger import Ledger
from reliability.policy import LifeHistory
from reliability.silence import find_silences
from reliability.stops import Kind

Floats = NDArray[np.float64]
SubjectKind = Literal["machine", "component", "reason", "tool"]

# Where reasons are free text, a machine can have thousands, nearly all seen once.
MOST_OF_A_KIND = 40
_RECENT_MAINTENANCES = 8
_TELLING_GAP = 0.2  # of the operating time


@dataclass(frozen=True, order=True)
class Subject:
    """What the advice is about: the whole machine, or one of its components, failure reasons or tools."""

    kind: SubjectKind = "machine"
    name: str = ""

    @property
    def key(self) -> "Subject":
        """The same however the name is spelt."""
        return Subject(self.kind, match_key(self.name))

    @property
    def shown(self) -> str:
        """The name in the reader's language, for sentences."""
        return shown_reason(self.name) if self.kind == "reason" else self.name


WHOLE_MACHINE = Subject()


@dataclass(frozen=True, eq=False)
class Events:
    """Failures, or renewing maintenance, in order. Records with no operating time between them are one event."""

    start: Instants
    clock: Instants
    """Operating time since the record began."""
    downtime_hours: Floats
    """NaN where the event is still open or its length is unknown."""
    first_record: NDArray[np.intp]

    def __len__(self) -> int:
        return len(self.start)


@dataclass(frozen=True, eq=False)
class Lives:
    """Lives in order of time. Each ended in a failure or in renewing maintenance, but the last may be running."""

    hours: Floats
    failed: Flags
    ended: Instants
    running: bool
    age_hours: float | None
    """Operating time since the last renewal; None if there has been none."""
    failures: Events
    maintenances: Events
    withheld: bool
    """The log's clock times are made up, so that these lives would look more regular than they are."""
    subject: Subject
    begun: Instants
    """The reading of the operating clock at which each life began."""
    renewed: Instants
    """When each renewing record starts, in order."""
    after_maintenance: Flags
    hours_since_maintenance: float
    """Or since the record began, where there has been none."""
    maintained_apart: bool
    """Most of the latest renewing maintenance names a component or tool."""

    @cached_property
    def places(self) -> NDArray[np.intp]:
        """For each life of `history`, its index here."""
        overhauled_at_failure = self.failed & np.append(self.after_maintenance[1:], False)[: self.failed.size]
        return np.repeat(np.arange(self.failed.size), 1 + (overhauled_at_failure & (self.subject == WHOLE_MACHINE)))

    @cached_property
    def history(self) -> LifeHistory:
        """As the mathematics takes them. An overhaul during a breakdown is a life of no length, which resets ageing."""
        real = np.diff(self.places, prepend=-1) > 0
        return LifeHistory.from_times(
            self.hours[self.places] * real,
            self.failed[self.places] & real,
            running=self.running,
            after_repair=not self.after_maintenance[:1].any(),
            age=float(self.begun[:1].sum()) / HOUR,
            component=self.subject != WHOLE_MACHINE,
        )


@dataclass(frozen=True, eq=False)
class MachineHistory:
    """A machine's record as it was known at the instant `until`."""

    record: MachineRecord
    until: int
    _lives: dict[Subject, Lives] = field(default_factory=dict, init=False, repr=False)
    _numbered: dict[str, tuple[list[str], NDArray[np.int64]]] = field(default_factory=dict, init=False, repr=False)

    @property
    def log(self) -> StopLog:
        return self.record.log

    @property
    def ledger(self) -> Ledger:
        return self.record.ledger

    @cached_property
    def end(self) -> int:
        return max(min(self.until, self.ledger.end), self.ledger.start)

    @cached_property
    def clock(self) -> int:
        """All the operating time so far."""
        return int(self.ledger.operating.before(self.end))

    @cached_property
    def observed(self) -> "MachineHistory":
        """Without a final silence too long to believe: a log that ends early is not one long life."""
        last_entry = silent_since(self.record, self.end)
        return self if last_entry is None else MachineHistory(self.record, last_entry + 1)

    @cached_property
    def gap(self) -> tuple[date, date] | None:
        """The days between which nothing is logged, if that is beyond belief and a good part of the record."""
        ledger = self.ledger
        found = find_silences(ledger.stops, ledger.required, since=ledger.start, now=self.end)
        longest = max((one for one in found if one.end < self.end), key=lambda one: one.hours, default=None)
        if longest is None or longest.hours * HOUR < _TELLING_GAP * self.clock:
            return None
        return local_date(longest.start, self.record.plant.zone), local_date(longest.end, self.record.plant.zone)

    @cached_property
    def names_components(self) -> bool:
        return bool(((self.log.component != "") & self._of_kind(Kind.REPAIR)).any())

    @cached_property
    def tells_components(self) -> bool:
        """Whether a component that no failure names can be taken to have lasted."""
        return self.names_components or not self._of_kind(Kind.REPAIR).any()

    @cached_property
    def mostly_unnamed(self) -> bool:
        unnamed = self.log.component[self._of_kind(Kind.REPAIR)] == ""
        return bool(2 * unnamed.sum() > unnamed.size)

    @cached_property
    def by_reason(self) -> bool:
        """Its failures name reasons but no components."""
        return not self.names_components and any(subject.kind == "reason" for subject in self.subjects())

    def subjects(self) -> list[Subject]:
        """The components, reasons and tools that have failed, each kind from the most frequent.

        A component that maintenance has always replaced in time is among them.
        """
        return self._subjects

    @cached_property
    def _subjects(self) -> list[Subject]:
        first = self.ledger.failures.starting_in(self.ledger.start, self.end).first_record
        tools = self._of_kind(Kind.TOOL) & (self.log.start >= self.ledger.start)
        renewals = self._of_kind(Kind.MAINTENANCE) & self.log.renews & self.tells_components
        names: dict[SubjectKind, NDArray[np.object_]] = {
            "component": np.append(self.log.component[first], self.log.component[renewals]),
            "reason": self.log.reason[first],
            "tool": self.log.tool[tools],
        }
        return [
            Subject(kind, name)
            for kind, column in names.items()
            for name, _ in Counter(column[column != ""]).most_common(MOST_OF_A_KIND)
        ]

    def spelt_here(self, subject: Subject) -> Subject | None:
        """The subject as this log spells it; None if no record names it."""
        if subject.kind == "machine":
            return WHOLE_MACHINE
        wanted = match_key(subject.name)
        names = (name for name in set(getattr(self.log, subject.kind)) if name and match_key(name) == wanted)
        return min((Subject(subject.kind, name) for name in names), default=None)

    def lives(self, subject: Subject = WHOLE_MACHINE) -> Lives:
        """The time before the first renewal is left out, since the age at which the record began is not known."""
        if subject not in self._lives:
            self._lives[subject] = self._find_lives(subject)
        return self._lives[subject]

    def _find_lives(self, subject: Subject) -> Lives:
        log, counted = self.log, self.log.start >= self.ledger.start
        failing = self._failure_records(subject)
        maintaining = self._in_record & log.renews & self._maintained_by(subject, failing)
        renewing = maintaining | (failing & log.replaced if subject.kind == "tool" else failing)
        failures = self._events(failing & counted, Kind.TOOL if subject.kind == "tool" else Kind.REPAIR)
        maintenances = self._events(maintaining & counted, Kind.MAINTENANCE)

        renewals = np.unique(self._record_clock[renewing], return_index=True)[0]  # sorts, where the plain call hashes
        # Sorted so that, of a failure and maintenance at one reading of the clock, the failure ends the life.
        clocks, first = np.unique(np.concatenate([failures.clock, maintenances.clock, [self.clock]]), return_index=True)
        begun, maintained = renewals[renewals < self.clock], self._record_clock[maintaining]
        following = np.searchsorted(clocks, begun, side="right")
        latest = maintenances.first_record[-_RECENT_MAINTENANCES:]
        apart = (log.component[latest] != "") | (log.tool[latest] != "")
        ending = first[following]
        return Lives(
            hours=(clocks[following] - begun) / HOUR,
            failed=ending < len(failures),
            ended=np.concatenate([failures.start, maintenances.start, [self.end]])[ending],
            running=bool(ending.size and ending[-1] == len(failures) + len(maintenances)),
            age_hours=float(self.clock - renewals[-1]) / HOUR if renewals.size else None,
            failures=failures,
            maintenances=maintenances,
            withheld=self._too_rough(subject),
            subject=subject,
            begun=begun,
            renewed=log.start[renewing],
            after_maintenance=_among(begun, maintained),
            hours_since_maintenance=float(self.clock - maintained.max(initial=0)) / HOUR,
            maintained_apart=bool(2 * apart.sum() > apart.size),
        )

    @cached_property
    def _in_record(self) -> Flags:
        begun_or_reaching_in = (self.log.start >= self.ledger.start) | (self.log.end > self.ledger.start)
        return begun_or_reaching_in & (self.log.start < self.end)

    @cached_property
    def _record_clock(self) -> Instants:
        return self.ledger.operating.before(self.log.start)

    def _too_rough(self, subject: Subject) -> bool:
        """Judged on the subject's own failures: one that fails seldom needs no clock times."""
        failures = self.ledger.tool_failures if subject.kind == "tool" else self.ledger.failures
        first = self._own(failures.first_record, subject)
        return too_rough(self.log.start[first], self.log.estimated[first], self.ledger.start, self.end)

    def _own(self, records: NDArray[np.intp], subject: Subject) -> NDArray[np.intp]:
        if subject.kind == "machine":
            return records
        return records[self._named(subject.kind, {subject.name})[records]]

    def _failure_records(self, subject: Subject) -> Flags:
        if subject.kind == "tool":
            return self._of_kind(Kind.TOOL) & self._named("tool", {subject.name})
        # A joined failure has the reason and component of its first record.
        first = self._own(self.ledger.failures.first_record, subject)
        own = _among(self._record_clock, self._record_clock[first])
        if subject.kind == "machine":
            own |= self.log.start < self.ledger.start  # not counted as a failure, but its end is a renewal
        return own & self._of_kind(Kind.REPAIR)

    def _named(self, kind: SubjectKind, names: set[str]) -> Flags:
        """The records that name one of these. Each of a log's subjects asks, and numbers compare faster than texts."""
        if kind not in self._numbered:
            self._numbered[kind] = numbered(getattr(self.log, kind))
        texts, places = self._numbered[kind]
        return np.array([text in names for text in texts], np.bool_)[places]

    def _of_kind(self, kind: Kind) -> Flags:
        return self._in_record & np.equal(self.log.kind, kind)

    def _maintained_by(self, subject: Subject, failing: Flags) -> Flags:
        """The records whose maintenance would reach the subject."""
        log = self.log
        if subject.kind == "machine":
            # Where failures name no components, any of them may be of the one that was replaced.
            return self._named("tool", {""}) & (self._named("component", {""}) | (not self.tells_components))
        if subject.kind == "tool":
            return self._named("tool", {subject.name})
        components = (
            {subject.name}
            if subject.kind == "component"
            else set(log.component[failing & self._named("reason", {subject.name})]) - {""}
        )
        return self._named("component", components) | (self._named("component", {""}) & self._named("tool", {""}))

    def _events(self, records: Flags, kind: Kind) -> Events:
        rows = np.flatnonzero(records)
        rows = rows[np.argsort(self.log.start[rows], kind="stable")]
        start, end = self.log.start[rows], self.log.end[rows]
        clock, first = np.unique(self._record_clock[rows], return_index=True)
        lost = np.add.reduceat(self.ledger.downtime[kind].within(*first_claims(start, end)), first) / HOUR
        known = np.logical_or.reduceat(end > start, first) & ~np.logical_or.reduceat(end > self.end, first)
        return Events(start[first], clock, np.where(known, lost, np.nan), rows[first])


def _among(readings: Instants, rising: Instants) -> Flags:
    """As `np.isin`, without its sorting."""
    found: Flags = np.append(rising, -1)[rising.searchsorted(readings)] == readings
    return found
