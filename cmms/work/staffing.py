"""The size of the crew, from a site's own rates of failure and repair."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import TYPE_CHECKING

from cmms.figures.reading import site_figures
from cmms.plant.models import Site
from cmms.reports.periods import Period
from cmms.work.models import Rates

if TYPE_CHECKING:
    from reliability.crew import Crew

__all__ = ["MAX_MACHINES", "CrewInputs", "CrewOption", "crew_options", "observed_inputs"]

MAX_MACHINES = 5000
_OBSERVED = ("required", "repair", "failures", "repairs", "repair_time", "waiting_time")
_ROWS = 12
_LEAST_ROWS = 4
_NEGLIGIBLE_WAIT = 0.001


@dataclass(frozen=True)
class CrewInputs:
    machines: int
    mtbf: float | None
    """Shift hours between one machine's failures: standby and maintenance count, since the fitters are there."""
    mrt: float | None
    fitter_cost: float | None
    downtime_cost: float | None
    fitter_availability: float = 1.0
    failures: int = 0
    observed_wait: float | None = None
    period: Period | None = None


@dataclass(frozen=True)
class CrewOption:
    fitters: int
    pooled: "Crew"
    dedicated: "Crew"
    pooled_cost: float | None
    dedicated_cost: float | None
    """Per hour: wages and lost production."""
    erlang_b: float
    erlang_c: float | None
    """None where the crew cannot keep up with machines that never stop failing."""
    cheapest: bool = False


def observed_inputs(site: Site) -> CrewInputs:
    """From this month and the eleven before it, for the machines that are in service."""
    today = site.today()
    first_day = (date(today.year - 1, today.month, 28) + timedelta(days=4)).replace(day=1)
    period = Period(first_day, today)
    in_service = list(site.machines.in_service_on(today).values_list("pk", flat=True))
    table = site_figures(site, period).machines.columns(_OBSERVED, in_service)
    table = table[table[:, 0] > 0]
    required, standing, failures, repairs, repair_time, waiting_time = table.sum(axis=0).tolist()
    rates = Rates.of(site)
    return CrewInputs(
        machines=len(table),
        mtbf=(required - standing) / failures if failures else None,
        mrt=repair_time / repairs if repairs else None,
        fitter_cost=rates.labour,
        downtime_cost=rates.downtime,
        failures=int(failures),
        observed_wait=waiting_time / repairs if repairs else None,
        period=period,
    )


def crew_options(inputs: CrewInputs) -> list[CrewOption]:
    """Twelve crews at most: from one fitter, or from just too few, until hardly a failure waits."""
    if not (inputs.machines and inputs.mtbf and inputs.mrt):
        return []
    busy = inputs.machines * inputs.mrt / (inputs.mtbf + inputs.mrt)
    first = max(1, int(busy) - 1)
    options: list[CrewOption] = []
    for fitters in range(first, min(first + _ROWS, inputs.machines + 1)):
        options.append(_option(inputs, fitters, inputs.mtbf, inputs.mrt))
        if len(options) >= _LEAST_ROWS and options[-1].pooled.wait_probability < _NEGLIGIBLE_WAIT:
            break
    if options[0].pooled_cost is None:
        return options
    best = min(options, key=lambda option: option.pooled_cost or 0)
    # At an edge of a table that was cut short, a still cheaper crew may lie beyond it.
    at_cut = (best is options[0] and first > 1) or (best is options[-1] and len(options) == _ROWS)
    return [replace(option, cheapest=option is best and not at_cut) for option in options]


def _option(inputs: CrewInputs, fitters: int, mtbf: float, mrt: float) -> CrewOption:
    from reliability.crew import dedicated_crew, erlang_b, erlang_c, pooled_crew

    def cost(crew: "Crew") -> float | None:
        if inputs.fitter_cost is None or inputs.downtime_cost is None:
            return None
        return crew.cost_rate(fitter_cost=inputs.fitter_cost, downtime_cost=inputs.downtime_cost)

    pooled, dedicated = (kind(inputs.machines, fitters, mtbf=mtbf, mrt=mrt) for kind in (pooled_crew, dedicated_crew))
    load, present = inputs.machines * mrt / mtbf, inputs.fitter_availability
    waits = erlang_c(fitters, load, channel_availability=present) if load < fitters * present else None
    lost = erlang_b(fitters, load, channel_availability=present)
    return CrewOption(fitters, pooled, dedicated, cost(pooled), cost(dedicated), lost, waits)
