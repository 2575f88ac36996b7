"""Tables whose rows are not one stop each: a column for each cause, changes of state, samples of a state."""

from collections.abc import Iterator

import numpy as np
from django.utils.translation import gettext as _

from cmms.core.sheets.cells import Labels
from cmms.core.sheets.durations import unit_in
from cmms.core.sheets.numbers import Floats
from cmms.core.sheets.words import truth
from cmms.exchange.logs.columns.contents import Holds
from cmms.exchange.logs.columns.mapping import named_columns
from cmms.exchange.logs.doubts.meanings import machine_merit, sounds_like, sounds_running
from cmms.exchange.logs.doubts.points import Point
from cmms.exchange.logs.doubts.profiles import ColumnProfile
from cmms.exchange.logs.findings import listed
from cmms.exchange.logs.options import ReaderOptions

__all__ = ["cause_layouts", "state_layouts"]

Layouts = Iterator[tuple[float, str, ReaderOptions]]
_MOST_STATES = 15


def cause_layouts(columns: list[ColumnProfile]) -> Layouts:
    """Several columns of lengths that are often empty, or whose headers name kinds of stop."""
    lengths = [
        column
        for column in columns
        if np.isfinite(column.lengths).sum() > 0.7 * sum(n for text, n in column.counts.items() if text != "-")
        and np.nansum(column.lengths) > 0
        and not column.is_flag
        and (column.is_number or column.holds != Holds.DATES)
        and not column.hints("quantity", "running", "start", "end")
        and not column.words & {"cost", "costs", "id", "code", "percent", "shift", "production", "available"}
    ]
    sparse = [column for column in lengths if (column.lengths > 0).mean() < 0.9]
    named = [
        column
        for column in lengths
        # "Planned time" is the same every day, and is the shift's length.
        if np.nanstd(column.lengths) > 0.2 * np.nanmean(column.lengths)
        and sounds_like(column.header)
        and (unit_in(column.header) or column.hints("duration") or column in sparse)
    ]
    stopped = np.any([one.lengths > 0 for one in sparse + named], axis=0).sum()
    groups = {tuple(group): None for group in (sorted({*sparse, *named}, key=lambda one: one.at), named)}
    for place, group in enumerate(groups):
        values = np.nan_to_num([column.lengths for column in group])
        causes = [one for one, own in zip(group, values, strict=True) if not _is_total(own, values)]
        if len(causes) < 2 or not any(one in sparse or sounds_like(one.header) != "repair" for one in causes):
            continue
        worded = sum(bool(sounds_like(one.header) or unit_in(one.header)) for one in causes) / len(causes)
        covered = np.any([one.lengths > 0 for one in causes], axis=0).sum() / stopped
        mixed = any(sounds_like(one.header) in ("standby", "maintenance") for one in causes)
        label = _("Each of these columns holds the time lost to one cause: %(columns)s")
        yield (
            3 * covered + 1.5 * worded + mixed - place / 10,
            label % {"columns": listed(map(str, causes), most=8)},
            ReaderOptions(causes=[column.name for column in causes]),
        )


def _is_total(own: Floats, values: Floats) -> bool:
    return len(values) > 2 and bool(np.isclose(2 * own, values.sum(axis=0), rtol=0.02).mean() > 0.9)


def state_layouts(start: Point, columns: list[ColumnProfile], options: ReaderOptions) -> Layouts:
    """A column of states, of which one is running: by its word, or because it holds for most of the time."""
    others = [one for one in columns if one not in start.columns and not one.is_time]
    told = named_columns(options).get("machine")
    machine = max(others, key=lambda one: (one.name == told, machine_merit(one)), default=None)
    if machine and machine.name != told and machine_merit(machine) < 0.45:
        machine = None
    lanes = Labels.of(machine.cells).codes if machine else np.zeros(len(start.minutes), np.int64)
    order = np.lexsort((start.minutes, lanes))
    held = np.where(np.diff(lanes[order]) == 0, np.diff(start.minutes[order]), np.nan)
    steps = held[held > 0]
    if len(steps) < 2:
        return
    sampled = np.isclose(steps, np.median(steps), rtol=0.05).mean() > 0.6
    for column in others:
        if column is machine or not 1 < len(set(column.cells)) <= _MOST_STATES:
            continue
        if len(column.counts) > 4 and column.variety > 0.7:
            continue  # States come back.
        labels = Labels.of(column.cells[order])
        time = np.bincount(labels.codes[:-1], np.nan_to_num(held), len(labels.values)) / steps.sum()
        running = [value for value in labels.values if sounds_running(value)]
        if column.is_flag and column.hints("stopped", "running"):
            running = [value for value in labels.values if bool(truth(value)) != column.hints("stopped")]
        by_word = 0 < len(running) < len(labels.values)
        longest = labels.values[int(time.argmax())]
        # In a plain list of failures too some reason is followed by the longest wait, but it is not every other row.
        takes_turns = time.max() > 0.75 and (labels.codes == time.argmax()).mean() < 0.55 and len(labels.values) < 5
        if not (by_word or takes_turns or column.hints("state") or (sampled and not column.is_aside)):
            continue
        merit = 1 + 2 * by_word + 0.7 * column.hints("state") + takes_turns + sampled + time.max() / 2
        merit -= 1.5 * (column.is_aside and not column.hints("state"))
        merit -= 2 * (not (by_word or sampled or takes_turns))
        ways = [(f"{column.name}!", running if by_word else [longest])]
        rest = [value for value in labels.counts() if value not in ways[0][1]]
        stopped = sorted(rest, key=lambda value: sounds_like(value) != "repair")
        ways += [(column.name, [value]) for value in stopped[:3] if len(rest) > 1]
        ways += [(column.name, [longest])] * (not by_word)
        for place, (header, values) in enumerate(ways):
            yield (
                merit - 0.4 * place,
                _state_label(column, values, excluded=header != column.name, sampled=bool(sampled)),
                ReaderOptions(layout="samples" if sampled else "events", where={header: values}),
            )


def _state_label(column: ColumnProfile, values: list[str], *, excluded: bool, sampled: bool) -> str:
    rows = (
        _("The rows are samples of the machine's state.") if sampled else _("Each row holds until the machine's next.")
    )
    state = _("It runs while %(column)s is %(values)s") if excluded else _("It is down while %(column)s is %(values)s")
    return f"{rows} {state % {'column': column, 'values': listed(values, quoted=True)}}"
