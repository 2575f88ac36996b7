"""Reads a system file: TOML that holds a block diagram, a fault tree or a Markov model."""

import tomllib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from cmms.core.errors import InputError
from cmms.core.text import did_you_mean
from cmms.systems.errors import refusing
from reliability.systems import Behaviour, Block, CommonCause, System, block_names, parse_fault_tree, parse_structure
from reliability.systems.errors import check_positive, check_probability

MAX_BYTES = 1_000_000

_PARSERS = {"structure": parse_structure, "fault_tree": parse_fault_tree}
_BEHAVIOUR_KEYS = {field.name for field in fields(Behaviour)}
_BLOCK_KEYS = {field.name for field in fields(Block)} | {"failure_rate", "failure_probability"} | _BEHAVIOUR_KEYS
_SIMULATION_KEYS = {"hours", "runs", "seed", "warm_up", "demand", "confidence"}


@dataclass(frozen=True)
class SystemFile:
    system: System
    buffer: float
    behaviours: dict[str, Behaviour]
    simulation: dict[str, Any] | None
    """Options of `simulate`, where the file asks for one."""
    unused: list[str]


@dataclass(frozen=True)
class MarkovFile:
    transitions: dict[tuple[str, str], float]
    start: str
    down: list[str]
    discrete: bool


def read_system_file(path: Path) -> SystemFile | MarkovFile:
    document = _load(path)
    kinds = [key for key in (*_PARSERS, "markov") if key in document]
    if len(kinds) != 1:
        raise InputError("A system file needs exactly one of structure, fault_tree and [markov], before [blocks].")
    if kinds == ["markov"]:
        return _markov(_table(document, "the file", {"markov"})["markov"])
    _table(document, "the file", {*_PARSERS, "blocks", "common_causes", "crews", "buffer", "simulation"})
    if not isinstance(text := document[kinds[0]], str):
        raise InputError(f"{kinds[0]} must be a text in quotes.")
    entries = _table(document.get("blocks", {}), "[blocks]")
    blocks, behaviours = {}, {}
    for name, entry in entries.items():
        with refusing(about=f"Block {name!r}"):
            _table(entry, f"block {name!r}", _BLOCK_KEYS)
            blocks[name] = _block(name, {key: value for key, value in entry.items() if key not in _BEHAVIOUR_KEYS})
            if given := {key: entry[key] for key in entry.keys() & _BEHAVIOUR_KEYS}:
                behaviours[name] = Behaviour(**given)
    with refusing():
        structure = _PARSERS[kinds[0]](text)
        for name in block_names(structure):
            if name not in blocks:
                raise InputError(f"Unknown block {name!r}: it is not in [blocks].{did_you_mean(name, blocks)}")
        causes = tuple(map(_cause, _list(document.get("common_causes", []), "common_causes", dict)))
        system = System(structure, blocks, causes, document.get("crews"))
        check_positive("buffer", buffer := document.get("buffer", 0.0), or_zero=True)
    simulation = _table(document["simulation"], "[simulation]", _SIMULATION_KEYS) if "simulation" in document else None
    used = {name: behaviour for name, behaviour in behaviours.items() if name in system.blocks}
    return SystemFile(system, buffer, used, simulation, [name for name in blocks if name not in system.blocks])


def _load(path: Path) -> dict[str, Any]:
    with path.open("rb") as file:
        content = file.read(MAX_BYTES + 1)
    if len(content) > MAX_BYTES:
        raise InputError(f"{path} is too large: the limit is {MAX_BYTES} bytes.")
    try:
        return tomllib.loads(content.decode("utf-8-sig"))
    except UnicodeDecodeError as error:
        raise InputError(f"{path} is not UTF-8 text. Save it as UTF-8.") from error
    except RecursionError as error:
        raise InputError(f"{path} is nested too deeply.") from error
    except ValueError as error:
        hint = "A block name with spaces, dots or accents needs quotes."
        raise InputError(f"{path} is not valid TOML: {error}. {hint}") from error


def _table(value: object, where: str, known: Collection[str] | None = None) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"Expected a table of keys and values for {where}.")
    for key in value:
        if known is not None and key not in known:
            raise InputError(f"Unknown key {key!r} in {where}.{did_you_mean(key, known)}")
    return value


def _list(value: object, where: str, kind: type) -> list[Any]:
    if not isinstance(value, list) or not all(isinstance(item, kind) for item in value):
        raise InputError(f"{where} must be a list of {'names in quotes' if kind is str else 'tables'}.")
    return value


def _block(name: str, entry: dict[str, Any]) -> Block:
    if len(entry.keys() & {"mtbf", "failure_rate", "reliability", "failure_probability"}) != 1:
        raise InputError(f"Block {name!r} needs exactly one of mtbf, failure_rate, reliability, failure_probability.")
    if (rate := entry.pop("failure_rate", None)) is not None:
        check_positive("failure_rate", rate)
        entry["mtbf"] = 1 / rate
    if (probability := entry.pop("failure_probability", None)) is not None:
        check_probability("failure_probability", probability)
        entry["reliability"] = 1 - probability
    return Block(**entry)


def _cause(entry: Mapping[str, Any]) -> CommonCause:
    _table(entry, "[[common_causes]]", {field.name for field in fields(CommonCause)})
    return CommonCause(**{**entry, "blocks": tuple(_list(entry.get("blocks"), "A common cause's blocks", str))})


def _markov(value: object) -> MarkovFile:
    table = _table(value, "[markov]", {"rates", "probabilities", "start", "down"})
    if ("rates" in table) == ("probabilities" in table):
        raise InputError("[markov] needs either rates (per hour) or probabilities (per step).")
    transitions = {}
    for start, row in _table(table.get("rates", table.get("probabilities")), "the transitions").items():
        for end, number in _table(row, f"state {start!r}").items():
            if isinstance(number, bool) or not isinstance(number, int | float):
                raise InputError(f"The transition {start} -> {end} must be a number, not {number!r}.")
            transitions[start, end] = number
    if not isinstance(table.get("start"), str):
        raise InputError("[markov] needs start: the name of the first state, in quotes.")
    return MarkovFile(transitions, table["start"], _list(table.get("down"), "down", str), "probabilities" in table)
