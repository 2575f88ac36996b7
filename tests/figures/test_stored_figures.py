"""The oracle is the report, which is computed from the whole log each time and shares no cache code."""

from collections import Counter
from contextlib import suppress
from dataclasses import asdict, replace
from datetime import UTC, date, datetime, time, timedelta
from random import Random

import numpy as np
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from cmms.advice.in_short import read_advice
from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.core.sweeps import SweepError
from cmms.dashboard.tools import tools_of
from cmms.downtime.models import Reason, Stop
from cmms.downtime.services.reasons import save_reason
from cmms.downtime.services.stops import correct_stop, log_stop, void_stop
from cmms.figures import freshness, reading, refresh
from cmms.figures.analyses import analyse_due, read_analyses
from cmms.figures.models import Freshness, PeriodAnalysis, PeriodSteps
from cmms.figures.reading import site_figures
from cmms.figures.refresh import refresh_due
from cmms.figures.steps import StepSums
from cmms.figures.sums import ALL_SERIES, TALLIES
from cmms.figures.tally import FigureSums
from cmms.plant.from_database import stored_calendar
from cmms.plant.models import Calendar, Machine, Outdated
from cmms.plant.services.calendars import save_calendar
from cmms.plant.services.machines import save_machine, set_calendar_changes
from cmms.plant.services.sites import save_site
from cmms.reports.advice import MachineHistory, Subject
from cmms.reports.from_database import stored_record, stored_report
from cmms.reports.options import ReportOptions
from cmms.reports.periods import Period
from reliability import shifts
from reliability.stops import Kind

ACTOR = Actor(via="test")
TABLES = (PeriodSteps, PeriodAnalysis)
BEGINNING = datetime(2024, 10, 1, tzinfo=UTC)
WEEKDAYS = frozenset(range(5))
TWO_SHIFTS = shifts.Calendar(
    (
        shifts.Pattern(
            (
                shifts.Shift(
                    "Day", WEEKDAYS, time(6), time(14), ((time(10), time(10, 30)),), ((time(6), time(6, 10)),)
                ),
                shifts.Shift("Night", WEEKDAYS, time(22), time(6)),
            )
        ),
    )
)


def at(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


def breakdown(machine, start, end, **details):
    stop = Stop(machine=machine, category="repair", start=at(start), end=end and at(end), **details)
    return log_stop(stop, actor=ACTOR).stop


def sweep(now):
    refresh_due(now)
    analyse_due(now)


def rounded(value):
    if isinstance(value, dict):
        return {key: rounded(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [rounded(item) for item in value]
    return pytest.approx(value, rel=1e-9, abs=1e-7) if isinstance(value, float) else value


def stored_rows():
    widths, steps = {series.key: len(series.units) for series in ALL_SERIES}, {}
    for row in PeriodSteps.objects.all():
        sums, _parts = StepSums.unpacked([(row.names, row.table)], widths[row.series])
        for start, end, place, *values in sums.table.tolist():
            # A shift's name has its starting time beside it, which only puts the shifts in order.
            name = sums.names[int(place)][: 1 if row.series == "shifts" else None]
            steps[row.period, row.series, start, end, name] = values
    return [steps, dict(PeriodAnalysis.objects.values_list("period", "content"))]


def stored_tally(machine, month):
    row = PeriodSteps.objects.get(machine=machine, period=month, series="tallies")
    sums = StepSums.unpacked([(row.names, row.table)], len(TALLIES.units))[0].values.sum(axis=0, keepdims=True)
    return FigureSums.from_columns(TALLIES.in_hours(sums)[0])


def row_ids(table, **where):
    return dict(table.objects.filter(**where).order_by("pk").values_list("period", "pk"))


def tools_in_the_log(record, period):
    log, (start, end) = record.log, period.bounds(record.plant.zone)
    failed = record.ledger.tool_failures.starting_in(start, end).first_record
    lost = np.where(log.kind == Kind.TOOL, record.ledger.lost_hours(start, end), 0)
    found = {}
    for tool in {*log.tool[failed], *log.tool[lost > 0]}:
        own, lives = failed[log.tool[failed] == tool], MachineHistory(record, end).lives(Subject("tool", tool))
        hours = lives.hours[lives.failed & (lives.ended >= start)].tolist() if tool else []
        found[tool] = {
            "tool": tool,
            "failures": len(own),
            "replaced": log.replaced[own].sum(),
            "lost_hours": float(lost[log.tool == tool].sum()),
            "damage": Counter(filter(None, log.reason[own])),
            "lives": len(hours),
            "mean_life": sum(hours) / len(hours) if hours else None,
            "shortest_life": min(hours, default=None),
            "longest_life": max(hours, default=None),
            "age": lives.age_hours if tool else None,
        }
    return found


def assert_reads_as_the_report(site, period, as_of):
    figures, report = site_figures(site, period, as_of), stored_report(site, ReportOptions(period, as_of=as_of))

    def totals(tally):
        return {name: value for name, value in asdict(tally).items() if not name.endswith("squares")}

    def by_name(parts):
        return sorted(map(asdict, parts), key=lambda part: [part.get(key) for key in ("name", "category", "routine")])

    expected = {part.machine.id: totals(part.figures.totals) for part in report.machines if part.covered}
    assert {pk: totals(tally) for pk, tally in figures.machines.items()} == rounded(expected)
    assert totals(figures.tally) == rounded(totals(report.total.totals))
    for name in ("by_reason", "by_component", "by_shift"):
        assert by_name(getattr(figures, name)) == rounded(by_name(getattr(report, name)))
    assert len(figures.failures) == report.total.totals.failures
    for machine, tools in tools_of(site, list(figures.machines), period, as_of):
        expected = tools_in_the_log(stored_record(machine, as_of), period)
        assert {each.tool: asdict(each) for each in tools} == rounded(expected)
    months = report.months or [report.total]
    assert [totals(month.totals) for month in figures.months] == rounded([totals(month.totals) for month in months])


class Plant:
    """Makes random edits, crowded around the ends of months, where joins and repair times cross periods."""

    def __init__(self, site, seed):
        self.site, self.random, self.now = site, Random(seed), at("2025-01-20 09:00")
        self.calendar = Calendar(site=site, name="Two shifts")
        save_calendar(self.calendar, TWO_SHIFTS, actor=ACTOR)
        self.machine = Machine(
            site=site, code="A", calendar=self.calendar, since=self.random.choice([None, date(2024, 11, 3)])
        )
        save_machine(self.machine, actor=ACTOR)
        self.reasons = {
            category: save_reason(Reason(site=site, category=category, name=category.title()), actor=ACTOR)
            for category in ("repair", "maintenance", "standby", "tool")
        }
        self.tools = [self.machine.tools.create(name=name) for name in ("Drill", "Tap")]
        for week in range(1, 14):
            start = BEGINNING + timedelta(weeks=week, hours=self.random.uniform(5, 12))
            self._log("repair", start, start + timedelta(minutes=30))
            self._log("tool", start + timedelta(days=1), start + timedelta(days=1, hours=1))

    def _moment(self):
        edge = at(self.random.choice(["2024-11-01", "2024-12-01", "2025-01-01", "2025-02-01", "2025-03-01"]))
        return edge + timedelta(minutes=30 * self.random.randint(-200, 200))

    def _length(self):
        return timedelta(hours=self.random.choice([0, 1, 8, 60, 24 * 25]))

    def _log(self, category, start, end):
        reason = self.random.choice([None, self.reasons[category]])
        stop = Stop(machine=self.machine, category=category, start=start, end=end, reason=reason)
        if category == "tool":
            stop.tool, stop.tool_replaced = self.random.choice([None, *self.tools * 2]), self.random.random() < 0.7
        log_stop(stop, actor=ACTOR)

    def _stop(self):
        return self.random.choice(list(Stop.objects.filter(voided=False).order_by("pk")))

    def log(self):
        start, category = self._moment(), self.random.choice(["repair", "repair", "maintenance", "standby", "tool"])
        self._log(category, start, None if self.random.random() < 0.1 else start + self._length())

    def move(self):
        start = self._moment()
        correct_stop(self._stop(), {"start": start, "end": start + self._length()}, actor=ACTOR)

    def void(self):
        void_stop(self.random.choice([self._stop(), Stop.objects.filter(voided=False).earliest("start")]), actor=ACTOR)

    def close_the_plant(self):
        day, rules = self._moment().date(), stored_calendar(self.calendar)
        closed = (*rules.closed[-1:], (day, day + timedelta(days=self.random.choice([1, 20]))))
        save_calendar(self.calendar, replace(rules, closed=closed), actor=ACTOR)

    def change_calendar(self):
        set_calendar_changes(self.machine, {self._moment().date(): None}, actor=ACTOR)

    def change_costs(self):
        self.machine.failure_cost, self.machine.maintenance_cost = self.random.choice([300, 5000]), 100
        save_machine(self.machine, actor=ACTOR)

    def retire(self):
        self.machine.retired = self.random.choice([None, date(2025, 1, 30)])
        save_machine(self.machine, actor=ACTOR)

    def let_maintenance_renew(self):
        self.reasons["maintenance"].renews ^= True
        save_reason(self.reasons["maintenance"], actor=ACTOR)

    def pass_time(self):
        self.now += timedelta(days=self.random.choice([1, 1, 4, 12, -6]))

    def edit(self):
        usual = [self.log, self.log, self.move, self.void, self.pass_time] * 3
        rare = [self.close_the_plant, self.change_calendar, self.change_costs, self.retire, self.let_maintenance_renew]
        with suppress(InputError):  # such as a stop after retirement, or a second open one
            self.random.choice(usual + rare)()


@pytest.mark.parametrize("seed", range(6))
def test_after_any_edits_the_stored_figures_equal_a_rebuild_from_nothing(site, seed):
    plant = Plant(site, seed)
    periods = ["2024", "2025", "2024-12", "2025-01", "2025-02", "2024-11-29..2025-02-02", "2025-01-01..2025-03-20"]
    for _ in range(4):
        for _ in range(4):
            plant.edit()
            if plant.random.random() < 0.7:
                refresh_due(plant.now)
        assert_reads_as_the_report(site, Period.parse(plant.random.choice(periods)), plant.now)
        sweep(plant.now)
        assert_reads_as_the_report(site, Period.parse(plant.random.choice(periods)), plant.now)
        later = plant.now + timedelta(minutes=plant.random.uniform(0, 3 * 24 * 60))
        for period in (plant.random.choice(periods), f"{plant.now:%Y-%m-%d}", f"2024-12-30..{later:%Y-%m-%d}"):
            with suppress(InputError):  # the clock was turned back before the period
                assert_reads_as_the_report(site, Period.parse(period), later)
        kept = stored_rows()
        for table in (Freshness, *TABLES):
            table.objects.all().delete()
        sweep(plant.now)
        assert kept == rounded(stored_rows())
        assert all(kept)


def test_a_repair_joined_in_march_lengthens_the_failure_that_began_in_february(site, machine):
    breakdown(machine, "2025-02-28 20:00", "2025-03-01 02:00")
    sweep(at("2025-04-10"))
    breakdown(machine, "2025-03-01 02:00", "2025-03-01 06:00")
    sweep(at("2025-04-10"))
    assert stored_tally(machine, 202502).repair_time == 10
    assert stored_tally(machine, 202503).failures == 0


def test_an_edit_recomputes_later_times_between_failures_and_leaves_the_rest(site, machine):
    neighbour = Machine.objects.create(site=site, code="R6", since=date(2025, 1, 1))
    first = breakdown(machine, "2025-02-10 00:00", "2025-02-10 01:00")
    breakdown(machine, "2025-03-02 01:00", "2025-03-02 02:00")
    sweep(at("2025-04-10"))
    before, others = row_ids(PeriodAnalysis, machine=machine), row_ids(PeriodSteps, machine=neighbour)
    correct_stop(first, {"end": at("2025-02-10 11:00")}, actor=ACTOR)
    sweep(at("2025-04-10"))
    after = row_ids(PeriodAnalysis, machine=machine)
    assert [key for key in before if before[key] == after[key]] == [202501]
    assert row_ids(PeriodSteps, machine=neighbour) == others
    march = PeriodAnalysis.objects.get(machine=machine, period=202503).content
    assert march["time_between_failures"]["mean"] == 20 * 24 - 10


def test_a_stop_that_ends_after_the_present_gets_its_repair_time_once_time_has_passed(site, machine):
    breakdown(machine, "2025-01-31 12:00", "2025-03-02 12:00")
    sweep(at("2025-03-01"))
    assert stored_tally(machine, 202501).repairs == 0
    assert site_figures(site, Period.month(2025, 1), at("2025-03-03")).tally.repair_time == 30 * 24
    sweep(at("2025-03-03"))
    assert stored_tally(machine, 202501).repair_time == 30 * 24


def test_a_calendar_changed_from_a_later_date_renews_nothing_that_is_stored_for_earlier_months(site, machine):
    calendar = Calendar(site=site, name="Two shifts")
    save_calendar(calendar, TWO_SHIFTS, actor=ACTOR)
    sweep(at("2025-03-10"))
    hours, analyses = row_ids(PeriodSteps), row_ids(PeriodAnalysis)
    set_calendar_changes(machine, {date(2025, 3, 20): calendar}, actor=ACTOR)
    sweep(at("2025-03-10"))
    assert row_ids(PeriodSteps)[202501] == hours[202501]
    assert row_ids(PeriodAnalysis)[202501] == analyses[202501]


def test_a_running_month_is_exact_with_no_sweep_and_is_renewed_after_midnight(site, machine):
    march, computed = Period.month(2025, 3), at("2025-03-01 09:00")
    sweep(computed)
    before = Freshness.objects.get()
    for minutes, hours in ((6, 10.1), (30, 10.5), (47 * 60, 57), (72 * 60, 82)):
        assert site_figures(site, march, computed + timedelta(minutes=minutes)).tally.hours.operating == hours
    refresh_due(at("2025-03-01 22:59"))
    assert Freshness.objects.get().turn == before.turn
    refresh_due(at("2025-03-01 23:00"))
    after = Freshness.objects.get()
    assert (after.computed_for, after.revision) == (at("2025-03-01 23:00"), before.revision)


@pytest.mark.parametrize("computed", ["2024-12-30 09:17", "2025-01-30 23:00", "2025-03-29 05:00"])
@pytest.mark.parametrize("category", ["repair", "maintenance", None])
def test_with_no_sweep_any_days_are_the_reports_and_come_from_no_stop(site, computed, category):
    """Across breaks, nights, the end of a year and of a month, and a change of the clocks."""
    plant, now = Plant(site, 0), at(computed)
    if category:
        log_stop(Stop(machine=plant.machine, category=category, start=now - timedelta(days=1)), actor=ACTOR)
    Stop.objects.filter(end__gt=now).delete()
    refresh_due(now)
    for hours in (0.01, 3.3, 20.25, 47.9):
        later = now + timedelta(hours=hours)
        period = Period(date(2024, 10, 20), later.date() + timedelta(days=1))
        assert_reads_as_the_report(site, period, later)
        with CaptureQueriesContext(connection) as queries:
            assert site_figures(site, period, later).by_shift
        assert not any("downtime_stop" in query["sql"] for query in queries)


def test_a_failure_is_named_by_its_first_stop_and_weighs_as_one_event_in_each_month(site, machine):
    first = breakdown(machine, "2025-01-30 23:00", "2025-02-01 02:00")
    breakdown(machine, "2025-02-01 02:00", "2025-02-02 23:00")
    second = breakdown(machine, "2025-02-10 00:00", "2025-02-10 03:00")
    for _stored in (False, True):
        figures = site_figures(site, Period.parse("2025-01..2025-02"), at("2025-03-10"))
        assert sorted(figures.failures) == [(first.pk, "", "", 72), (second.pk, "", "", 3)]
        assert figures.tally.downtime_squares == pytest.approx(24**2 + 48**2 + 3**2)
        assert site_figures(site, Period.month(2025, 2), at("2025-03-10")).failures == [(second.pk, "", "", 3)]
        refresh_due(at("2025-03-10"))


def test_reading_fresh_figures_touches_no_stop_and_writes_nothing(site, machine):
    breakdown(machine, "2025-02-10 00:00", "2025-02-10 01:00")
    sweep(at("2025-04-10"))
    with CaptureQueriesContext(connection) as queries:
        figures = site_figures(site, Period.parse("2025-01-01..2025-04-30"), at("2025-04-10"))
        assert (figures.tally.failures, figures.by_reason[0].hours, len(figures.months)) == (1, 1, 4)
    assert all(query["sql"].startswith("SELECT") and "downtime_stop" not in query["sql"] for query in queries)


def test_another_edition_of_the_formulas_is_neither_read_nor_kept(site, machine, monkeypatch):
    sweep(at("2025-02-10"))
    PeriodSteps.objects.update(table=b"")
    for module in (freshness, refresh):
        monkeypatch.setattr(module, "edition", lambda: "next")
    assert reading.site_figures(site, Period.month(2025, 1), at("2025-02-10")).tally.hours.operating == 744
    sweep(at("2025-02-10"))
    assert stored_tally(machine, 202501).hours.operating == 744


def test_a_write_during_a_refresh_keeps_its_mark(site, machine, monkeypatch):
    period_rows = refresh.period_rows

    def write_first(*arguments, **owners):
        breakdown(machine, "2025-01-10 00:00", "2025-01-10 01:00")
        return period_rows(*arguments, **owners)

    monkeypatch.setattr(refresh, "period_rows", write_first)
    refresh_due(at("2025-02-10"))
    assert (stored_tally(machine, 202501).failures, Outdated.objects.count()) == (0, 1)
    assert site_figures(site, Period.month(2025, 1), at("2025-02-10")).tally.failures == 1


def test_a_slower_runner_does_not_overwrite_a_faster_one(site, machine, monkeypatch):
    period_rows = refresh.period_rows
    sweep(at("2025-02-09"))

    def be_overtaken(*arguments, **owners):
        monkeypatch.undo()
        breakdown(machine, "2025-02-09 10:00", "2025-02-09 11:00")
        refresh_due(at("2025-02-10"))
        return period_rows(*arguments, **owners)

    monkeypatch.setattr(refresh, "period_rows", be_overtaken)
    refresh_due(at("2025-02-10"))
    assert stored_tally(machine, 202502).failures == 1


def test_one_failing_machine_does_not_hold_up_the_rest(site, machine, monkeypatch):
    healthy = Machine.objects.create(site=site, code="R6", since=date(2025, 1, 1))
    record = refresh.machine_record
    monkeypatch.setattr(refresh, "machine_record", lambda *args: 1 / 0 if args[1].code == "R5" else record(*args))
    with pytest.raises(SweepError, match="machine R5: ZeroDivisionError"):
        refresh_due(at("2025-02-10"))
    assert list(Freshness.objects.values_list("machine", flat=True)) == [healthy.pk]


def test_analyses_are_the_reports_and_are_never_stale(site, machine, api_as):
    for day in range(1, 28, 2):
        breakdown(machine, f"2025-02-{day:02} 0{day % 7}:00", f"2025-02-{day:02} 10:00")
    sweep(at("2025-03-10"))
    february = Period.month(2025, 2)
    report = stored_report(site, ReportOptions(february)).machines[0]
    stored = read_analyses(site, [machine.pk], february)[machine.pk]
    assert stored["computed_for"] == at("2025-03-10")
    assert stored["repair_times"]["tolerance"] == asdict(report.figures.statistics.repair_times.tolerance)
    advice = read_advice(site, [machine.pk], february, at("2025-03-10"))[machine.pk]
    assert advice["action"] == report.advice.action == "maintain"
    assert advice["interval_hours"] == pytest.approx(report.advice.interval_hours, rel=1e-9)

    breakdown(machine, "2025-02-28 08:00", "2025-02-28 09:00")
    answer = api_as("manager").get("/api/v1/figures/?period=2025-02").json()
    assert [(row["code"], row["figures"]["failures"]) for row in answer["results"]] == [("R5", 15)]
    assert "period" in api_as("manager").get("/api/v1/figures/?period=soon").json()


def test_stored_advice_follows_the_sites_currency(site, machine, api_as):
    machine.failure_cost, machine.maintenance_cost = 900, 100
    save_machine(machine, actor=ACTOR)
    breakdown(machine, "2025-02-03 08:00", "2025-02-03 09:00")
    client = api_as("manager")

    def shown():
        return client.get("/api/v1/figures/?period=2025-02").json()["results"][0]["figures"]["advice"]["costs"]

    for currency in ("EUR", "CZK"):
        site.currency = currency
        save_site(site, actor=ACTOR)
        assert shown()["currency"] == currency
        sweep(at("2025-03-10"))
        assert shown()["currency"] == currency
