"""One subject of one stored machine: its advice, and what its pages and the API say about it."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from cmms.core.errors import InputError
from cmms.core.text import match_key
from cmms.downtime.models import Category
from cmms.plant.models import Machine
from cmms.reports.advice import WHOLE_MACHINE, History, MachineAdvice, Subject, Wording, advise_subject, describe
from cmms.reports.advice.lives import Floats, Lives
from cmms.reports.stored import stored_record
from reliability.clock import HOUR, instant
from reliability.safe_interval import SafeInterval, safe_interval


@dataclass(frozen=True, eq=False)
class Study:
    machine: Machine
    history: History
    subject: Subject

    @cached_property
    def lives(self) -> Lives:
        return self.history.lives(self.subject)

    @cached_property
    def advice(self) -> MachineAdvice:
        return advise_subject(self.history, self.subject)

    @cached_property
    def times_between_failures(self) -> Floats:
        return np.empty(0) if self.lives.withheld else np.diff(self.lives.failures.clock) / HOUR

    @cached_property
    def safe_interval(self) -> SafeInterval | None:
        """From the whole history, at the default coverage and confidence."""
        return safe_interval(self.times_between_failures)

    @cached_property
    def wording(self) -> Wording:
        return describe(self.advice, self.safe_interval)


def study(machine: Machine, now: datetime, parameters: Mapping[str, object] | None = None) -> Study:
    """Of the whole machine, unless `parameters` name a `component`, a `reason` or a `tool`."""
    given = parameters or {}
    named = [Subject(kind, str(given[kind])) for kind in ("component", "reason", "tool") if given.get(kind)]
    if len(named) > 1:
        raise InputError(_("Name only one of a component, a reason and a tool."), field=named[1].kind)
    history = History(stored_record(machine, now), instant(now))
    if not named:
        return Study(machine, history, WHOLE_MACHINE)
    subject = _stored(machine, named[0])
    return Study(machine, history, history.spelt_here(subject) or subject)


def _stored(machine: Machine, subject: Subject) -> Subject:
    """A part that is set up but has no record yet can still take advice from the machines of its type."""
    reasons = machine.site.reasons.filter(category=Category.REPAIR)
    rows: dict[str, QuerySet[Any]] = {
        "component": machine.components.all(),
        "reason": reasons,
        "tool": machine.tools.all(),
    }
    return Subject(subject.kind, get_object_or_404(rows[subject.kind], name_key=match_key(subject.name)).name)
