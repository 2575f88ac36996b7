"""The answers about a system file, in the shape that `cmms system` prints."""

import math
from collections.abc import Callable
from dataclasses import asdict, replace
from typing import Any

from cmms.core.errors import InputError
from cmms.systems.errors import refusing
from cmms.systems.system_file import MarkovFile, SystemFile
from reliability.systems import (
    ContinuousChain,
    Diagram,
    DiscreteChain,
    ModelError,
    System,
    format_structure,
    minimal_cuts,
    minimal_paths,
    simulate,
)
from reliability.systems.errors import check_positive
from reliability.systems.simulation import Run

MAX_LISTED_SETS = 10_000
SAMPLE_OF_SETS = 100


def file_results(file: SystemFile | MarkovFile, at: float, progress: Callable[[int, int], None]) -> dict[str, Any]:
    with refusing():
        check_positive("--at", at, or_zero=True)
        return _markov(file, at) if isinstance(file, MarkovFile) else _system(file, at, progress)


def _system(file: SystemFile, at: float, progress: Callable[[int, int], None]) -> dict[str, Any]:
    system = file.system
    repairable = system.has_availability
    warnings = [f"Block {name!r} is not in the structure." for name in file.unused]
    if not repairable:
        lacking = ", ".join(name for name, block in system.blocks.items() if not block.has_availability)
        warnings.append(f"There is no availability without an mttr for: {lacking}.")
    if system.crews:
        warnings.append("crews counts in availability, output and simulation; in the other figures no repair waits.")
    if file.behaviours:
        warnings.append(
            f"Distributions, fading and service of {', '.join(file.behaviours)} count only in [simulation]."
        )
    return {
        "at_hours": at,
        "reliability": system.reliability(at),
        "availability": system.availability() if repairable else None,
        "availability_at": system.availability(at) if repairable else None,
        "mttf": system.mttf() if system.has_rates else None,
        **_stops(system, at, file.buffer),
        "expected_output": system.expected_output() if repairable else None,
        "output_levels": [{"output": level, "probability": p} for level, p in system.output_levels().items()]
        if repairable
        else None,
        "bottleneck": next((name for name, loss in system.output_losses().items() if loss), None)
        if repairable
        else None,
        "importance": [asdict(row) for row in system.importance()] if repairable else None,
        "importance_at": [asdict(row) for row in system.importance(at)],
        "standby_groups": {
            name: {"mttf_with_repair": _finite(replace(block.group, crews=system.crews).mttf())}
            for name, block in system.blocks.items()
            if block.group and block.mttr
        },
        **_sets(system, warnings),
        "structure": format_structure(system.structure),
        "fault_tree": format_structure(system.structure, fault_tree=True),
        "simulation": _simulation(file, at, progress),
        "warnings": warnings,
    }


def _stops(system: System, at: float, buffer: float) -> dict[str, float | None]:
    if not (system.has_rates and system.has_availability):
        return dict.fromkeys(["stops_per_hour", "mean_up_time", "mean_down_time", "order_probability"])
    frequency = system.stop_frequency()
    down = system.unavailability()
    return {
        "stops_per_hour": frequency,
        "mean_up_time": _finite((1 - down) / frequency) if frequency else None,
        "mean_down_time": _finite(down / frequency) if frequency else None,
        "order_probability": system.order_probability(at, buffer=buffer),
    }


def _sets(system: System, warnings: list[str]) -> dict[str, Any]:
    diagram, results = Diagram.of(system.structure), dict[str, Any]()
    for name, find in (("path", minimal_paths), ("cut", minimal_cuts)):
        found = find(diagram, limit=SAMPLE_OF_SETS)
        if found.count > MAX_LISTED_SETS:
            warnings.append(f"Only the {SAMPLE_OF_SETS} smallest of {found.count} minimal {name}s are listed.")
        elif not found.complete:
            found = find(diagram, limit=MAX_LISTED_SETS)
        results[f"minimal_{name}s"] = sorted(map(sorted, found.sets), key=lambda names: (len(names), names))
        results[f"minimal_{name}_count"] = found.count
    return results


def _simulation(file: SystemFile, at: float, progress: Callable[[int, int], None]) -> dict[str, Any] | None:
    if file.simulation is None:
        return None
    options = {"hours": at, **file.simulation}
    result = simulate(file.system, behaviours=file.behaviours, buffer=file.buffer, progress=progress, **options)
    estimates = {name: asdict(getattr(result, name)) for name in Run._fields}
    return {"hours": options["hours"], "runs": len(result.runs), "confidence": result.confidence, **estimates}


def _markov(file: MarkovFile, at: float) -> dict[str, Any]:
    if file.discrete and not float(at).is_integer():
        raise InputError("For a chain of probabilities, --at is a whole number of steps.")

    def after(transitions: dict[tuple[str, str], float]) -> dict[str, float]:
        if file.discrete:
            return DiscreteChain(transitions).transient(file.start, int(at))
        return ContinuousChain(transitions).transient(file.start, at)

    def up(shares: dict[str, float]) -> float:
        return min(1.0, sum(share for state, share in shares.items() if state not in file.down))

    chain = (DiscreteChain if file.discrete else ContinuousChain)(file.transitions)
    mttf = chain.time_to_absorption(file.start, file.down)
    warnings, steady = [], None
    try:
        steady = chain.steady_state()
    except ModelError as error:
        warnings.append(str(error))
    unrepaired = {pair: value for pair, value in file.transitions.items() if pair[0] not in file.down}
    states = after(file.transitions)
    return {
        "at_hours": at,
        "reliability": up(after(unrepaired | {(state, state): 1.0 for state in file.down})),
        "availability": up(steady) if steady else None,
        "availability_at": up(states),
        "mttf": _finite(mttf),
        "states_at": states,
        "steady_state": steady,
        "absorption_probabilities": chain.absorption_probabilities(file.start),
        "minimal_paths": None,
        "minimal_cuts": None,
        "warnings": warnings,
    }


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
