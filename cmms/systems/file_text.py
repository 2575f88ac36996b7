"""The answers about a system file, for a terminal."""

from collections.abc import Iterable, Iterator
from typing import Any

from rich import box
from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

_SETS_SHOWN = 20
_FIGURES = {
    "reliability": "Reliability at {at:g} h",
    "availability": "Availability, long run",
    "availability_at": "Availability at {at:g} h",
    "mttf": "Mean time to failure, h",
    "mean_up_time": "Mean run between stops, h",
    "mean_down_time": "Mean stop, h",
    "order_probability": "Chance of an order of {at:g} h, with repairs",
    "expected_output": "Mean share of full output",
    "bottleneck": "Bottleneck",
}
_MEASURES = {
    "block": "Block",
    "birnbaum": "Birnbaum",
    "improvement_potential": "Gain if perfect",
    "criticality": "Criticality",
    "risk_achievement_worth": "RAW",
    "risk_reduction_worth": "RRW",
}


def as_text(results: dict[str, Any]) -> Iterator[RenderableType]:
    at = results["at_hours"]
    yield _table(
        ["Figure", "Value"], ([label.format(at=at), results[key]] for key, label in _FIGURES.items() if key in results)
    )
    if "states_at" in results:
        steady = results["steady_state"] or {}
        yield _table(
            ["State", f"At {at:g}", "Long run"], ([s, p, steady.get(s)] for s, p in results["states_at"].items())
        )
        return
    if len(results["output_levels"] or ()) > 2:
        yield _table(["Output", "Probability"], (row.values() for row in results["output_levels"]))
    if groups := results["standby_groups"]:
        yield _table(["With spares", "MTTF with repair, h"], ([name, *row.values()] for name, row in groups.items()))
    yield Text("Importance for availability" if results["importance"] else f"Importance for reliability at {at:g} h")
    ranking = results["importance"] or results["importance_at"]
    yield _table(list(_MEASURES.values()), ([row[key] for key in _MEASURES] for row in ranking))
    for name in ("cut", "path"):
        count = results[f"minimal_{name}_count"]
        yield Text(f"Minimal {name}s: {count}" + (f" (the {_SETS_SHOWN} smallest)" if count > _SETS_SHOWN else ""))
        yield Text("".join(f"  {', '.join(names)}\n" for names in results[f"minimal_{name}s"][:_SETS_SHOWN]))
    if simulation := results["simulation"]:
        yield Text("Simulation: {runs} runs of {hours:g} h, limits at {confidence:.0%}".format(**simulation))
        rows = ([key.replace("_", " "), *row.values()] for key, row in simulation.items() if isinstance(row, dict))
        yield _table(["Figure", "Mean", "Lower", "Upper"], rows)


def _table(headings: list[str], rows: Iterable[Iterable[object]]) -> Table:
    table = Table(box=box.SIMPLE_HEAD)
    for number, heading in enumerate(headings):
        table.add_column(heading, justify="right" if number else "left", overflow="fold")
    for row in rows:
        table.add_row(*(Text(f"{v:.6g}" if isinstance(v, float) else "-" if v is None else str(v)) for v in row))
    return table
