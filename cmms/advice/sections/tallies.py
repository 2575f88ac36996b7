"""Two ways of running a machine, side by side."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from cmms.reports.advice.amounts import amount
from cmms.reports.advice.costs import Costs
from cmms.reports.document import Cell, Column, Table
from reliability.policy import Tally

PER_HOURS = 1000


def tally_table(tallies: Sequence[tuple[str, Tally]], costs: Costs) -> Table:
    columns = [
        Column("", numeric=False),
        Column(_("Cost of 1,000 operating hours")),
        Column(_("Operating hours")),
        Column(_("Failures")),
        Column(_("Renewing maintenances")),
    ]
    rows = []
    for name, tally in tallies:
        cost = PER_HOURS * tally.cost_rate(maintenance_cost=costs.maintenance, failure_cost=costs.failure)
        counts = (tally.hours, tally.failures, tally.maintenances)
        rows.append([Cell(name), Cell(amount(cost, costs)), *map(Cell.number, counts)])
    return Table(columns, rows)
