from datetime import UTC, date, datetime, timedelta

import pytest

from cmms.downtime.log import StopLog
from cmms.plant.spec import MachineSpec, PlantSpec
from cmms.reports.build import report_from_log
from cmms.reports.options import Depth, ReportOptions
from cmms.reports.periods import Period
from reliability.clock import instant

MARCH = datetime(2025, 3, 1, tzinfo=UTC)


@pytest.fixture(scope="session")
def report_of():
    """report_of({"A": [(run, repair), ...]}): from 1 March 2025, each machine runs and is repaired for these hours.

    No machine has a calendar, so March has 744 required hours. Its failures' reasons take turns.
    """

    def build(histories, *, period="2025-03", reasons=("Belt", "Pump"), name="", site="", **options):
        rows = []
        for code, history in histories.items():
            moment = MARCH
            for number, (run, repair) in enumerate(history):
                start = moment + timedelta(hours=run)
                moment = start + timedelta(hours=repair)
                rows.append((code, instant(start), instant(moment), reasons[number % len(reasons)]))
        machines = tuple(MachineSpec(code, name, since=date(2025, 3, 1)) for code in histories)
        *columns, reason = zip(*rows, strict=True) if rows else ((),) * 4
        wanted = ReportOptions(Period.parse(period), as_of=datetime(2028, 1, 1), **{"depth": Depth.FULL} | options)
        return report_from_log(PlantSpec(site, machines=machines), StopLog.of(*columns, reason=reason), wanted)

    return build


@pytest.fixture(scope="session")
def steady():
    """Ten failures with 24 h of repair, so 720 h of operation in March; nine runs of 46 to 54 h lie between them."""
    return list(zip([265, 46, 53, 49, 50, 47, 54, 51, 48, 52], [1, 1, 1, 1, 1, 1, 1, 1, 1, 15], strict=True))


@pytest.fixture(scope="session")
def awkward():
    """Text that HTML, Typst, matplotlib or a spreadsheet would act on if they were allowed to."""
    return ["=1+1 <b>&amp;", "#panic() *x* $\\frac$", "{=SUM(A1)}", "<r>&</r>", "_x0000_ 刀具 \x1b[2J"]
