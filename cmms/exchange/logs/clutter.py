"""Rows among the stops that are not stops: blanks, comments, sub-headings and totals."""

import re

import numpy as np
from django.utils.translation import gettext as _

from cmms.core.sheets.grid import Labels, Mask
from cmms.core.sheets.words import clean, fold, split_words, vocabulary

from .findings import Findings
from .source import Source

__all__ = ["find_clutter"]

_TOTALS = vocabulary(
    "total, totals, subtotal, sum, grand total, average, mean, count, celkem, součet, mezisoučet, suma, průměr, summe, "
    "gesamt, gesamtsumme, zwischensumme, gesamtergebnis, ergebnis, durchschnitt, totales, promedio, soma, totais, média"
)
_DATE_OR_CLOCK = re.compile(r"\W*\d{1,4}([-./:] ?\d{1,2})+\b")
_TIMES = ("date", "start", "end_date", "end")
# Blank rows of a prepared sheet still show a running number, a formula's zero or a default.
_PREFILLED = ("id", "duration_unit", "renews", "replaced", "estimated")


def find_clutter(source: Source, machines: Labels, dated: Mask, findings: Findings) -> Mask:
    """Only a row without a readable date can be clutter, unless it is plainly a total or commented out."""
    clutter = machines.map(lambda code: fold(code) in _TOTALS or code.startswith(("# ", "//")))
    if source.separator and source.first_cells is not source.cells.get("machine"):
        undated = np.flatnonzero(~dated)
        clutter[undated] |= np.array([cell.startswith(("#", "//")) for cell in source.first_cells[undated]], bool) & (
            np.array([not cell.startswith("##") for cell in source.first_cells[undated]], bool)
        )
    blank = np.zeros(len(source), bool)
    real_machines = set(machines.take(dated & ~clutter).values)
    fields = [field for field in source.cells if field not in _PREFILLED]
    if "machine" not in source.headers:
        fields.remove("machine")
    for row in np.flatnonzero(~dated & ~clutter).tolist():
        filled = {field: text for field in fields if (text := clean(source.cells[field][row])).strip("-=_*0:.,# ")}
        if not filled:
            blank[row] = not any("##" in source.cells[field][row] for field in fields)
        else:
            clutter[row] = _is_remark(filled, clean(source.first_cells[row]), real_machines)
    if clutter.any():
        findings.decide(
            _("Skipped as titles, comments or totals (%(count)d): rows %(rows)s.")
            % {"count": clutter.sum(), "rows": source.places.name(clutter)}
        )
    return np.asarray(clutter | blank)


def _is_remark(filled: dict[str, str], first_cell: str, real_machines: set[str]) -> bool:
    times = [filled[field] for field in _TIMES if field in filled]
    labels = [first_cell, *times, filled.get("machine", "")]
    if filled.get("machine") not in real_machines:
        labels += filled.values()
    for label in labels:
        words = split_words(label)
        if words and (words[0] in _TOTALS or words[-1] in _TOTALS):
            return True
    if any(_DATE_OR_CLOCK.match(text) for text in times) and filled.get("machine", "") in {*real_machines, ""}:
        return False
    if filled.get("machine") in real_machines:
        return False
    return len(filled) == 1 or (len(filled) == 2 and "duration" not in filled)
