"""Rows among the stops that are not stops: blanks, comments, sub-headings and totals."""

import re

import numpy as np
from django.utils.translation import gettext as _

from cmms.core.sheets.cells import Labels, Mask
from cmms.core.sheets.words import clean, fold, split_words, vocabulary
from cmms.exchange.logs.findings import Findings
from cmms.exchange.logs.tables.source import Source

__all__ = ["find_clutter"]

_TOTALS = vocabulary(
    "total, totals, subtotal, sum, grand total, average, mean, count, celkem, součet, mezisoučet, suma, průměr, summe, "
    "gesamt, gesamtsumme, zwischensumme, gesamtergebnis, ergebnis, durchschnitt, totales, promedio, soma, totais, média"
)
_SUMS = vocabulary("total, totals, subtotal, celkem, součet, mezisoučet, summe, zwischensumme, gesamt")
_DATE_OR_CLOCK = re.compile(r"##|\W*\d{1,4}[-./:]")
# Not "####" or "#REF!", which stand for a value that a spreadsheet could not show.
_COMMENT = re.compile(r"//|#(?!##|[A-Z/0]+[!?]?$)")
_TIMES = ("date", "start", "end_date", "end")
# Blank rows of a prepared sheet still show a running number, a formula's zero or a default.
_PREFILLED = ("id", "duration_unit", "renews", "replaced", "estimated")


def find_clutter(source: Source, machines: Labels, dated: Mask, findings: Findings) -> Mask:
    """Only a row without a readable date can be clutter, unless it is plainly a total or commented out."""
    clutter = machines.map(_is_no_machine)
    for field in () if "machine" in source.headers else ("reason", "category"):
        clutter |= source.labels(field).map(lambda text: fold(text) in _SUMS)
    blank = np.zeros(len(source), bool)
    undated = np.flatnonzero(~dated & ~clutter)
    fields = [field for field in source.headers if field not in _PREFILLED]
    blank[undated] = np.logical_and.reduce([~source.cells[field][undated].filled for field in fields])
    real_machines = set(machines.take(dated & ~clutter).values) if len(undated) else set()
    last_stop = np.flatnonzero(dated).max(initial=-1)
    for row in undated[~blank[undated]].tolist():
        filled = {field: text for field in fields if (text := clean(source.cells[field][row])).strip("-=_*0:., ")}
        blank[row] = not filled
        if filled:
            clutter[row] = _is_remark(filled, clean(source.first_cells[row]), real_machines, row > last_stop >= 0)
    if clutter.any():
        findings.decide(
            _("Skipped as titles, comments or totals (%(count)d): rows %(rows)s.")
            % {"count": clutter.sum(), "rows": source.places.name(clutter)}
        )
    return np.asarray(clutter | blank)


def _is_no_machine(code: str) -> bool:
    """ "Daily total" and "Celkem za březen" are totals, but "Total station" and "# 2" are machines."""
    words = split_words(code)
    is_sum = bool(words) and (words[-1] in _SUMS or (words[0] in _SUMS and words[0] != "total"))
    return is_sum or fold(code) in _TOTALS or (code.startswith(("# ", "//")) and not code[2:].isdecimal())


def _is_remark(filled: dict[str, str], first_cell: str, real_machines: set[str], is_footer: bool) -> bool:
    machine = filled.get("machine", "")
    times = [filled[field] for field in _TIMES if field in filled]
    if first_cell not in real_machines and _COMMENT.match(first_cell):
        return True
    for label in {first_cell, machine, *times} - real_machines if machine or times else filled.values():
        words = split_words(label)
        if words and (words[0] in _TOTALS or words[-1] in _TOTALS):
            return True
    if machine in real_machines or any(_DATE_OR_CLOCK.match(text) for text in times):
        return False
    return len(filled) == 1 or (is_footer and len(filled) == 2 and not filled.keys() & {"duration", "end", "category"})
