"""One reading of a file, as its headers and the options say. Whether it is the right one is asked afterwards."""

from dataclasses import dataclass, field

import numpy as np
from django.utils.translation import gettext as _

from cmms.core.sheets.cells import Cells, Integers, Labels, Mask
from cmms.core.sheets.moments import ABSENT
from cmms.downtime.export import ID_PREFIX
from cmms.exchange.logs.checks.plausibility import warn_of_copies, warn_of_odd_dates
from cmms.exchange.logs.findings import Findings, listed
from cmms.exchange.logs.options import KINDS, ReaderOptions
from cmms.exchange.logs.questions import Question
from cmms.exchange.logs.records import Records
from cmms.exchange.logs.tables.clutter import find_clutter
from cmms.exchange.logs.tables.finding import LogTable
from cmms.exchange.logs.tables.source import Source, gather
from cmms.exchange.logs.values.categories import SKIP, explain_categories, read_categories
from cmms.exchange.logs.values.money import read_costs
from cmms.exchange.logs.values.names import read_flags, read_machines, unified, with_aliases
from cmms.exchange.logs.values.spreading import spread
from cmms.exchange.logs.values.states import hold_states, lay_causes_in_turn
from cmms.exchange.logs.values.times import Times, dated_rows, parse_times, read_times
from cmms.plant.spec import PlantSpec
from reliability.clock import DAY
from reliability.stops import OPEN, Kind

__all__ = ["LogReading", "read_tables"]

_STILL_DOWN = 90 * DAY
_MOST_CORRECTABLE = 200


@dataclass(frozen=True)
class LogReading:
    records: Records
    """The good rows."""
    findings: Findings
    columns: dict[str, str]
    """Field to header."""
    category_words: dict[str, int]
    """The words whose category was not known, and how many rows have each."""
    lacking_machines: list[str]
    """The codes for which rows were refused."""
    questions: tuple[Question, ...] = ()
    """Open ones, those with the largest effect first."""
    unused_columns: tuple[str, ...] = ()
    problem_cells: dict[str, dict[str, str]] = field(default_factory=dict)
    """For the first problems, by `Problem.place`: the row's cells in the columns that are read, by header."""


def read_tables(
    tables: list[LogTable],
    name: str,
    findings: Findings,
    *,
    plant: PlantSpec,
    now: int,
    new_machines: bool,
    options: ReaderOptions,
) -> LogReading:
    source = gather(tables, name, options, plant, findings)
    parsed, written_machines = parse_times(source), with_aliases(source.labels("machine"), options.aliases)
    good = ~find_clutter(source, written_machines, dated_rows(parsed), findings)
    categories = read_categories(source, options, plant)
    kind = categories.kind
    states = options.layout in ("events", "samples")
    if (skipped := good & (kind == SKIP)).any():
        findings.decide(_("Rows left out by their category: %(count)d.") % {"count": skipped.sum()})
        good &= states | ~skipped

    times = read_times(source, parsed, good, plant.zone, options, findings)
    del parsed
    if states:
        what = categories.reason.codes * len(KINDS) + kind
        stopped = source.wanted & ~skipped
        hold_states(times, unified(written_machines), stopped, what, good, sampled=options.layout == "samples")
    elif options.causes:
        lay_causes_in_turn(times, source.places, good)
    timed = good.copy()
    machines = read_machines(source, written_machines, good, plant, new_machines, findings)
    lacking = [code for code in machines.take(timed & ~good).values if code and not new_machines]
    renews = read_flags(source, "renews", kind == Kind.MAINTENANCE, good, findings)
    replaced = read_flags(source, "replaced", kind == Kind.TOOL, good, findings)
    marked = read_flags(source, "estimated", good.copy(), good, findings) == 1
    untimed = spread(
        times,
        machines,
        source.labels("shift"),
        good,
        plant,
        source.places,
        findings,
        spill=options.overnight == "next-day",
    )
    repair_start = _repair_starts(source, times, (kind == Kind.REPAIR) & ~untimed, good, findings)
    end = _settle_blank_ends(source, times, machines, kind, good, now, findings)
    repair_start[repair_start > end] = ABSENT

    explain_categories(categories, good, options, findings)
    warn_of_odd_dates(times.start, np.where(end == OPEN, times.start, end), good, now, source.places, findings)
    message = _("These rows have more cells than the header, so their texts may be cut short or shifted.")
    findings.warn_of_rows("extra_cells", message, source.places, good & source.overflows)
    written_start = np.where(untimed, times.day, times.start)
    warn_of_copies((machines.codes, written_start, kind), good, source.places, findings)
    cost, unread_cost = read_costs(source, good, plant.currency, findings)
    blank = Cells.repeated("", len(source))
    records = Records(
        places=source.places,
        machine=machines,
        start=times.start,
        end=end,
        has_end=times.end != ABSENT,
        kind=kind,
        kind_defaulted=categories.defaulted,
        repair_start=repair_start,
        reason=unified(categories.reason, (reason.name for reason in plant.reasons)),
        component=unified(source.labels("component"), (x for machine in plant.machines for x in machine.components)),
        tool=unified(source.labels("tool"), (tool for machine in plant.machines for tool in machine.tools)),
        renews=renews,
        replaced=replaced,
        estimated=untimed | marked,
        written_start=written_start,
        written_kind=categories.written_kind,
        displaced_word=categories.displaced_word,
        raw_note=source.cells.get("note", blank),
        raw_id=source.cells.get("id", blank),
        cost=cost,
        unread_cost=unread_cost,
        repaired_by=unified(source.labels("repaired_by")),
    )
    unknown_words = categories.words.take(good & categories.unknown).counts()
    if unused := _unused_columns(tables, options):
        findings.decide(_("Columns not used: %(headers)s.") % {"headers": listed(unused, quoted=True)})
    return LogReading(
        records if good.all() else records.take(good),
        findings,
        source.headers,
        unknown_words,
        lacking,
        unused_columns=unused,
        problem_cells=_problem_cells(tables, findings),
    )


def _unused_columns(tables: list[LogTable], options: ReaderOptions) -> tuple[str, ...]:
    names = []
    for log_table in tables:
        table = log_table.table
        used = log_table.used | {table.find(header.removesuffix("!")) for header in options.where}
        own = range(len(table.headers) - table.derived)
        names += [table.name(at) for at in own if at not in used and len(table.sample(at))]
    return tuple(dict.fromkeys(names))


def _problem_cells(tables: list[LogTable], findings: Findings) -> dict[str, dict[str, str]]:
    cells = {}
    for problem in findings.first_problems(_MOST_CORRECTABLE):
        for log_table in tables:
            table = log_table.table
            row = int(np.searchsorted(table.rows, problem.row))
            if table.sheet == problem.sheet and row < len(table.rows) and table.rows[row] == problem.row:
                own = sorted(at for at in log_table.used if at < len(table.headers) - table.derived)
                cells[problem.place] = {table.name(at): table.columns[at][row] for at in own}
    return cells


def _repair_starts(source: Source, times: Times, repairs: Mask, good: Mask, findings: Findings) -> Integers:
    given = np.where(repairs, times.repair_start, ABSENT)
    findings.reject(
        source.places,
        good,
        (given != ABSENT) & ((given < times.start) | ((times.end != ABSENT) & (given > times.end))),
        lambda row: (
            _("The repair start %(text)s is outside its stop.")
            % {"text": source.text(row, "repair_date", "repair_start")}
        ),
    )
    return given


def _settle_blank_ends(
    source: Source, times: Times, machines: Labels, kind: Integers, good: Mask, now: int, findings: Findings
) -> Integers:
    blank = good & (times.end == ABSENT)
    if not blank.any():
        return times.end
    latest = np.full(len(machines.values), ABSENT)
    np.maximum.at(latest, machines.codes[good], times.start[good])
    recent = (times.start == latest[machines.codes]) & (times.start >= now - _STILL_DOWN)
    if "id" in source.cells:
        # An exported log writes an unknown length as an end equal to the start, so there a blank is never in doubt.
        recent[blank] |= np.array([cell.startswith(ID_PREFIX) for cell in source.cells["id"][blank]])
    candidates = np.flatnonzero(blank & source.has_end_column & recent)
    # The same stop written twice is open once.
    first = np.unique(machines.codes[candidates] * len(Kind) + kind[candidates], return_index=True)[1]
    still_down = np.zeros(len(good), bool)
    still_down[candidates[first]] = True
    message = _("A blank end on a machine's latest stop means that it is still down.")
    findings.warn_of_rows("still_down", message, source.places, still_down)
    message = _(
        "These stops have neither an end nor a duration, so their length is unknown. "
        "Failures among them count for MTBF, but add no downtime and no repair time."
    )
    findings.warn_of_rows("unknown_length", message, source.places, blank & ~still_down)
    return np.where(still_down, OPEN, np.where(blank, times.start, times.end))
