"""Machines, reasons and parts: one spelling for each, the plant's own where it has one."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cache

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from cmms.core.errors import InputError
from cmms.core.sheets.cells import Labels, Mask
from cmms.core.sheets.words import fold, quote, truth
from cmms.core.text import did_you_mean, match_key
from cmms.exchange.logs.findings import Findings, listed
from cmms.exchange.logs.tables.source import Source
from cmms.plant.spec import PlantSpec

__all__ = ["LONGEST_NAME", "UNSAID", "read_flags", "read_machines", "unified", "with_aliases"]

LONGEST_NAME = 200
UNSAID = -1
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_LONGEST_CODE = 100
_MOST_NEW_MACHINES = 5000


def unified(labels: Labels, known: Iterable[str] = ()) -> Labels:
    spellings = {match_key(name): name for name in known}

    def spelling(label: str) -> str:
        name = " ".join(_CONTROL.sub(" ", label).split())[:LONGEST_NAME].rstrip()
        return spellings.setdefault(match_key(name), name)

    return labels.renamed(spelling)


def with_aliases(written: Labels, aliases: Mapping[str, str]) -> Labels:
    meant = {match_key(code): machine for code, machine in aliases.items()}
    return written.renamed(lambda code: meant.get(match_key(code)) or code) if meant else written


def read_machines(
    source: Source, written: Labels, good: Mask, plant: PlantSpec, new_machines: bool, findings: Findings
) -> Labels:
    """Each row's machine code. A log may also call a machine by its name, if no other machine has that."""
    codes = [machine.code for machine in plant.machines]
    uses = Counter(match_key(machine.name) for machine in plant.machines)
    by_name = {match_key(m.name): m.code for m in plant.machines if m.name and uses[match_key(m.name)] == 1}
    machines = unified(written.renamed(lambda x: x if plant.machine(x) else by_name.get(match_key(x), x)), codes)

    @cache
    def lacking(code: str) -> str:
        return _("The plant has no machine %(code)s.") % {"code": quote(code)} + did_you_mean(code, codes)

    findings.reject(source.places, good, ~machines.map(bool), lambda row: _("It names no machine."))
    findings.reject(
        source.places,
        good,
        machines.map(lambda code: len(code) > _LONGEST_CODE),
        lambda row: _("The machine's code is longer than %(limit)d characters.") % {"limit": _LONGEST_CODE},
    )
    unknown = machines.map(lambda code: plant.machine(code) is None)
    if not new_machines:
        findings.reject(source.places, good, unknown, lambda row: lacking(machines[row]))
    elif len(new := machines.take(good & unknown).values) > _MOST_NEW_MACHINES:
        message = _("The column %(header)s names more than %(limit)d machines. Is it really the machine column?")
        raise InputError(
            message % {"header": quote(source.headers.get("machine", "")), "limit": _MOST_NEW_MACHINES}, field="columns"
        )
    else:
        _warn_of_near_twins(codes, new, findings)
    return machines


def _warn_of_near_twins(known: list[str], new: list[str], findings: Findings) -> None:
    def outline(code: str) -> str:
        return fold(code).lstrip("0")

    uses = Counter(map(outline, known + new))
    outlines = {outline(code) for code in new if uses[outline(code)] > 1}
    if twins := sorted((code for code in known + new if outline(code) in outlines), key=outline):
        message = _("These codes are nearly the same, but count as different machines: %(codes)s.")
        findings.warn("similar_machines", message % {"codes": listed(twins, quoted=True)})


def read_flags(source: Source, field: str, applies: Mask, good: Mask, findings: Findings) -> NDArray[np.int8]:
    """1 for yes, 0 for no, and UNSAID for a blank or a row to which the field does not apply."""
    if field not in source.cells:
        return np.full(len(source), UNSAID, np.int8)
    labels = source.labels(field)
    flags = labels.map(lambda text: {True: 1, False: 0, None: UNSAID}[truth(text)], np.int8)
    findings.reject(
        source.places,
        good,
        applies & (flags == UNSAID) & labels.map(lambda text: bool(fold(text))),
        lambda row: (
            _("%(text)s in the column %(header)s is neither yes nor no.")
            % {"text": quote(labels[row]), "header": quote(source.headers[field])}
        ),
    )
    return np.where(applies, flags, UNSAID).astype(np.int8)
