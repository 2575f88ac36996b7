"""What-if simulations: asked for as rows, and run as jobs."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from functools import partial
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.jobs.models import BackgroundJob
from cmms.jobs.queue import enqueue, open_job
from cmms.jobs.running import run_inline
from cmms.jobs.work import Work
from cmms.reports.periods import Period
from cmms.systems.errors import refusing
from cmms.systems.evidence import gather, recent_year
from cmms.systems.from_database import behaviour_of, block_of, system_of
from cmms.systems.jobs import SIMULATIONS
from cmms.systems.models import Comparison, Line
from reliability.systems import Behaviour, Block, CommonCause, System, format_structure, parse_structure, simulate
from reliability.systems.errors import check_count, check_probability
from reliability.systems.simulation import Run, check_simulation

DEFAULT_HOURS = 4000.0
DEFAULT_RUNS = 200
MAX_PENDING = 5
_SECONDS_BETWEEN_CHECKS = 0.5


class _DeletedError(Exception):
    """The comparison was deleted while it ran."""


def ask_comparison(
    line: Line,
    variant: Line,
    *,
    actor: Actor,
    period: Period | None = None,
    hours: float = DEFAULT_HOURS,
    runs: int = DEFAULT_RUNS,
    seed: int = 1,
    demand: float = 1.0,
) -> Comparison:
    """Queue a simulation of both lines, with their rates and distributions as the log gives them now."""
    if variant.site_id != line.site_id or variant == line:
        raise InputError(_("Compare the line with another line of the same site."), field="variant")
    if Comparison.objects.filter(line__site=line.site, state__in=Comparison.PENDING).count() >= MAX_PENDING:
        raise InputError(_("Several simulations are waiting already. Try again when they are done."))
    period = period or recent_year(line)
    inputs = [_snapshot(side, period) for side in (line, variant)]
    with refusing():
        check_probability("demand", demand)
        check_count("seed", seed, 0, 2**31 - 1)
        for side in inputs:
            system, behaviours = _restored(side)
            check_simulation(system, hours, behaviours=behaviours, runs=runs, warm_up=hours)
    with transaction.atomic():
        comparison = Comparison.objects.create(
            line=line,
            variant=variant,
            period=str(period),
            hours=hours,
            runs=runs,
            seed=seed,
            demand=demand,
            inputs=inputs,
            asked_by_id=actor.user.pk if actor.user else None,
        )
        enqueue(SIMULATIONS, line.site_id, {"comparison": comparison.pk}, actor=actor)
    return comparison


def progress_of(comparison: Comparison) -> float:
    if comparison.state != Comparison.State.RUNNING:
        return float(comparison.state == Comparison.State.DONE)
    job = _job_of(comparison)
    return (job and job.progress) or 0.0


def run_comparison(comparison: Comparison) -> None:
    """Simulate it now, in this process."""
    if job := _job_of(comparison):
        run_inline(job)


def _job_of(comparison: Comparison) -> BackgroundJob | None:
    return open_job(SIMULATIONS, comparison.line.site_id, {"comparison": comparison.pk})


def carry_out(work: Work) -> None:
    pending = Comparison.objects.filter(pk=work.arguments["comparison"], state__in=Comparison.PENDING)
    if not pending.update(state=Comparison.State.RUNNING) or not (comparison := pending.first()):
        return
    checked_at = time.monotonic()

    def show_progress(side: int, done: int, runs: int) -> None:
        nonlocal checked_at
        work.progress(side + done / runs, 2)
        if time.monotonic() - checked_at >= _SECONDS_BETWEEN_CHECKS:
            checked_at = time.monotonic()
            if not pending.exists():
                raise _DeletedError

    with suppress(_DeletedError):
        pending.update(state=Comparison.State.DONE, result=_simulated(comparison, show_progress))


def _simulated(job: Comparison, show_progress: Callable[[int, int, int], None]) -> dict[str, Any]:
    sides = []
    for number, side in enumerate(job.inputs):
        system, behaviours = _restored(side)
        sides.append(
            simulate(
                system,
                job.hours,
                behaviours=behaviours,
                runs=job.runs,
                seed=job.seed,
                # The plant's machines are not new, so as long again is run first and not counted.
                warm_up=job.hours,
                demand=job.demand,
                buffer=side["buffer"],
                progress=partial(show_progress, number),
            )
        )
    line, variant = sides
    gain = variant.gain_over(line)
    return {
        name: {
            "line": asdict(getattr(line, name)),
            "variant": asdict(getattr(variant, name)),
            "difference": asdict(gain[name]),
        }
        for name in Run._fields
    }


def _snapshot(line: Line, period: Period) -> dict[str, Any]:
    rated = [(found.row, found.rates()) for found in gather(line, period, fitted=True).values()]
    with refusing():
        blocks = {row.name: block_of(row, rates, wearing=True) for row, rates in rated}
        behaviours = {row.name: behaviour_of(row, rates) for row, rates in rated}
    system = system_of(line, blocks, line.common_causes.all())
    return {
        "name": line.name,
        "structure": format_structure(system.structure),
        "crews": line.crews,
        "buffer": line.buffer_hours,
        "blocks": {name: asdict(block) for name, block in blocks.items()},
        "behaviours": {name: asdict(behaviour) for name, behaviour in behaviours.items()},
        "common_causes": [asdict(cause) for cause in system.common_causes],
    }


def _restored(side: dict[str, Any]) -> tuple[System, dict[str, Behaviour]]:
    system = System(
        parse_structure(side["structure"]),
        {name: Block(**values) for name, values in side["blocks"].items()},
        tuple(CommonCause(**{**values, "blocks": tuple(values["blocks"])}) for values in side["common_causes"]),
        side["crews"],
    )
    return system, {name: Behaviour(**values) for name, values in side["behaviours"].items()}
