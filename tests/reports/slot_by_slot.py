"""The method of docs/method.md done the slow way, a quarter of an hour at a time, sharing no code with the product."""

from datetime import UTC, datetime, time, timedelta
from itertools import pairwise

SLOT = timedelta(minutes=15)
ORIGIN = datetime(2000, 1, 1, tzinfo=UTC)
PRECEDENCE = ("repair", "maintenance", "tool", "standby")


def slot(moment, zone=None):
    return (moment.replace(tzinfo=moment.tzinfo or zone).astimezone(UTC) - ORIGIN) // SLOT


def day_slot(day, zone):
    return slot(datetime.combine(day, time()), zone)


def _window(day, shift, window, zone):
    start = datetime.combine(day + timedelta(days=window[0] < shift.start), window[0])
    end = datetime.combine(start.date() + timedelta(days=window[1] <= window[0]), window[1])
    return set(range(slot(start, zone), slot(end, zone)))


def required_and_routine(calendar, zone, days):
    required, routine = set(), set()
    for day in days:
        if any(first <= day <= last for first, last in calendar.closed):
            continue
        pattern = [p for p in calendar.patterns if p.valid_from is None or p.valid_from <= day][-1]
        place = (day - pattern.cycle_start).days % pattern.cycle_days if pattern.cycle_start else day.weekday()
        for shift in (shift for shift in pattern.shifts if place in shift.days):
            worked = _window(day, shift, (shift.start, shift.end), zone)
            required |= worked.difference(*(_window(day, shift, window, zone) for window in shift.breaks))
            routine = routine.union(*(_window(day, shift, window, zone) for window in shift.routine))
    for start, end in calendar.extra:
        required |= set(range(slot(start, zone), slot(end, zone)))
    return required, routine


def figures(stops, required, routine, record, present, period):
    """`stops` are (category, start, end, repair_start) in slots; `record` and `period` are ranges of slots."""
    required = required & set(record)
    state = {}
    for moment in required:
        causes = {category for category, start, end, _ in stops if start <= moment < end}
        causes |= {"maintenance"} if moment in routine else set()
        state[moment] = next((category for category in PRECEDENCE if category in causes), "operating")

    def running(start, end):
        return sum(state.get(moment) == "operating" for moment in range(start, min(end, record.stop)))

    def joined(category):
        groups = []
        for stop in sorted(s for s in stops if s[0] == category and s[1] in record):
            if groups and not running(max(earlier[2] for earlier in groups[-1]), stop[1]):
                groups[-1].append(stop)
            else:
                groups.append([stop])
        return groups

    failures = joined("repair")
    repairs, waits = [], []
    for group in (group for group in failures if group[0][1] in period):
        if all(end <= present for _, _, end, _ in group) and any(end > start for _, start, end, _ in group):
            spans = {moment for _, _, end, repair_start in group for moment in range(repair_start, end)}
            covered = {moment for _, start, end, _ in group for moment in range(start, end)}
            repairs.append(len(spans & required or spans) / 4)
            waits.append(len((covered - spans) & required) / 4)

    def hours(*states):
        return sum(state.get(moment) in states for moment in period) / 4

    return {
        "calendar": len(set(period) & set(record)) / 4,
        "operating": hours("operating"),
        "repair": hours("repair"),
        "maintenance": hours("maintenance"),
        "standby": hours("standby", "tool"),
        "tool_failure": hours("tool"),
        "failures": sum(group[0][1] in period for group in failures),
        "tool_failures": sum(group[0][1] in period for group in joined("tool")),
        "between": [
            running(max(stop[2] for stop in earlier), later[0][1]) / 4
            for earlier, later in pairwise(failures)
            if later[0][1] in period
        ],
        "repairs": repairs,
        "waiting": sum(waits),
    }
