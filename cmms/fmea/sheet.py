"""A machine type's FMEA sheet: the assessed modes, with how often the log has each."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cache

from cmms.core.text import match_key
from cmms.downtime.starter_reasons import shown_reason
from cmms.figures.reading import CountedFailure, SiteFigures, site_figures
from cmms.fmea.models import ASPECTS, FailureClass, FailureMode
from cmms.plant.models import Site
from cmms.reports.periods import Period
from reliability.clock import to_datetime

WINDOW = timedelta(days=730)
# Operating hours per failure from which the occurrence is 9, 8, ... 1; below the first it is 10.
OCCURRENCE_HOURS = (10, 30, 100, 300, 1000, 2500, 5000, 10_000, 25_000)


@dataclass(frozen=True)
class Row:
    """Without a `mode`, failures that the log has and nobody has assessed."""

    mode: FailureMode | None
    component: str
    reason: str
    failures: int
    down_hours: float
    occurrence: int | None

    @property
    def shown_reason(self) -> str:
        return shown_reason(self.reason)

    @property
    def risk(self) -> int | None:
        return self.mode.severity * self.occurrence * self.mode.detection if self.mode and self.occurrence else None


@dataclass(frozen=True)
class FmeaSheet:
    operating_hours: float
    failures: int
    assessed: tuple[Row, ...]
    """The highest risk first."""
    unassessed: tuple[Row, ...]
    classes: dict[str, dict[str, int]]
    """Failures by aspect and value; those not classified are under ""."""


def occurrence(failures: int, operating_hours: float) -> int | None:
    """From 1 to 10. A mode not seen yet ranks as if seen once: a short record cannot show that it is rare."""
    if not operating_hours:
        return None
    return 10 - sum(operating_hours / max(failures, 1) >= hours for hours in OCCURRENCE_HOURS)


def fmea_sheet(site: Site, machine_type: str, now: datetime) -> FmeaSheet:
    """For the machines of one type, over the last two years. A failure counts for the closest mode that fits it."""
    machines, today = site.machines.of_type(machine_type), site.today(now)
    figures = site_figures(site, Period(today - WINDOW, today), now, machines=machines)
    failures, operating_hours = figures.failures, figures.tally.hours.operating
    stored = site.failure_modes.filter(type_key=match_key(machine_type)).select_related("reason")
    modes = {
        (mode.component_key, mode.reason.name if mode.reason else ""): mode
        for mode in stored.prefetch_related("orders__machine")
    }
    groups: dict[tuple[str, str], list[CountedFailure]] = defaultdict(list, {key: [] for key in modes})

    @cache
    def closest(component: str, reason: str) -> tuple[str, str]:
        fitting = ((match_key(component), reason), (match_key(component), ""), ("", reason))
        return next((key for key in fitting if key in modes), fitting[0])

    for failure in failures:
        groups[closest(failure.component, failure.reason)].append(failure)

    rows = [
        Row(
            mode=modes.get(key),
            component=modes[key].component if key in modes else group[0].component,
            reason=key[1],
            failures=len(group),
            down_hours=sum(failure.down_hours for failure in group),
            occurrence=occurrence(len(group), operating_hours),
        )
        for key, group in groups.items()
    ]
    rows.sort(key=lambda row: (-(row.risk or 0), -row.down_hours, -row.failures))
    assessed, unassessed = (tuple(row for row in rows if bool(row.mode) is wanted) for wanted in (True, False))
    return FmeaSheet(operating_hours, len(failures), assessed, unassessed, _classes(figures))


def _classes(figures: SiteFigures) -> dict[str, dict[str, int]]:
    """A failure that was logged in several records has the class of its first."""
    first_stops = {failure.stop_id for failure in figures.failures}
    since = to_datetime(figures.period.bounds(figures.site.zone)[0])
    stored = FailureClass.objects.filter(stop__machine__in=figures.chosen, stop__start__gte=since).order_by()
    classes = [row for row in stored.values("stop", *ASPECTS) if row["stop"] in first_stops]
    counts = {}
    for aspect, choices in ASPECTS.items():
        found = Counter(row[aspect] for row in classes)
        counts[aspect] = {value: found[value] for value in choices.values}
        counts[aspect][""] = len(first_stops) - sum(counts[aspect].values())
    return counts
