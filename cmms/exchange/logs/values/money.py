"""What a row says its repair cost. A cost that cannot be read never loses the stop."""

import re
from functools import partial

import numpy as np
from django.utils.translation import gettext as _

from cmms.core.sheets.cells import Cells, Labels, Mask
from cmms.core.sheets.limits import OpenQuestionError
from cmms.core.sheets.numbers import Floats, parse_numbers, usual_decimal_mark
from cmms.core.sheets.words import clean, fold
from cmms.downtime.models import MAX_COST
from cmms.exchange.logs.findings import Findings, listed
from cmms.exchange.logs.options import JOINER
from cmms.exchange.logs.tables.source import Source

__all__ = ["read_costs"]

_CURRENCIES = {"€": "EUR", "eur": "EUR", "kč": "CZK", "czk": "CZK", "$": "USD", "usd": "USD", "£": "GBP", "gbp": "GBP"}
_CURRENCY = re.compile(r"[€$£]|(?<![^\W\d])(?:eur|kč|czk|usd|gbp)(?![^\W\d])", re.IGNORECASE)
_PLUS = re.compile(r"(?<!\S)\+(?!\S)")
_NO_CENTS = re.compile(r"(?<=\d)[,.]-+$")


def read_costs(source: Source, good: Mask, currency: str, findings: Findings) -> tuple[Floats, Labels]:
    """Each row's cost, or NaN; and for its note, the text that could not be read as one."""
    costs, count = np.full(len(source), np.nan), len(source)
    if "cost" not in source.cells:
        return costs, Labels.blank(count)
    header, written = source.headers["cost"], source.labels("cost")
    shares, unreadable = header.count(JOINER) + 1, np.zeros(count, bool)
    for place in range(shares):
        cells = written.renamed(partial(_share, place=place, shares=shares)).cells()
        amounts, garbled = _amounts(cells, source, findings)
        unreadable |= garbled | (amounts < 0)
        costs = np.where(np.isnan(amounts), costs, np.nan_to_num(costs) + amounts)
    unreadable |= costs > MAX_COST
    message = _("These costs are not amounts of 0 or more. They are not counted, and are kept in the stops' notes.")
    findings.warn_of_rows("unreadable_cost", message, source.places, good & unreadable)
    _warn_of_currencies([currency, header, *written.take(good).values], findings)
    # A row with several causes has become several stops, and was paid for once.
    rows = np.flatnonzero(good)
    again = (np.diff(source.places.sheets.codes[rows]) == 0) & (np.diff(source.places.rows[rows]) == 0)
    costs[rows[1:][again]] = np.nan
    costs[unreadable] = np.nan
    return costs, Labels.of(written.renamed(lambda text: f"{header}: {clean(text)}").cells().emptied(~unreadable))


def _share(text: str, place: int, shares: int) -> str:
    parts = _PLUS.split(text, shares - 1) if shares > 1 else [text]
    part = _CURRENCY.sub("", parts[place]).strip() if place < len(parts) else ""
    return _NO_CENTS.sub("", part) if fold(part) else ""


def _amounts(cells: Cells, source: Source, findings: Findings) -> tuple[Floats, Mask]:
    # Only a workbook's formulas give money three decimals.
    try:
        return parse_numbers(cells, usual=None if source.separator else usual_decimal_mark(""))
    except OpenQuestionError:
        findings.warn("cost_thousands", _("Costs such as 1.250 or 1,250 are read as thousands."))
        return parse_numbers(Labels.of(cells).renamed(lambda text: re.sub(r"[.,](?=\d{3}\b)", "", text)).cells())


def _warn_of_currencies(texts: list[str], findings: Findings) -> None:
    named = {_CURRENCIES[sign.lower()] for text in texts for sign in _CURRENCY.findall(text)}
    if len(named) > 1:
        message = _("The costs and the site name different currencies: %(names)s. Amounts are not converted.")
        findings.warn("cost_currencies", message % {"names": listed(sorted(named))})
