"""One subject of one stored machine: its advice, and what its pages and the API say about it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property

import numpy as np
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from cmms.core.errors import InputError
from cmms.core.text import match_key
from cmms.downtime.models import Category
from cmms.figures.freshness import machines_by_type
from cmms.figures.lives import advice_context
from cmms.figures.packed_logs import packed_record
from cmms.plant.models import Component, Machine, Tool
from cmms.reports.advice import (
    WHOLE_MACHINE,
    AdviceContext,
    Adviser,
    MachineAdvice,
    MachineHistory,
    Subject,
    Wording,
    describe,
)
from cmms.reports.advice.lives import Floats, Lives
from reliability.clock import HOUR, instant
from reliability.safe_interval import SafeInterval, safe_interval


@dataclass(frozen=True, eq=False)
class Study:
    machine: Machine
    adviser: Adviser
    context: AdviceContext
    subject: Subject

    @property
    def history(self) -> MachineHistory:
        return self.adviser.history

    @cached_property
    def of_lead(self) -> "Study":
        """Of what the first task is about, which for a machine can be one of its components."""
        return replace(self, subject=self.advice.lead.subject) if self.advice.lead else self

    @cached_property
    def lives(self) -> Lives:
        return self.history.observed.lives(self.subject)

    @cached_property
    def advice(self) -> MachineAdvice:
        return self.adviser.about(self.subject)

    @cached_property
    def times_between_failures(self) -> Floats:
        return np.empty(0) if self.lives.withheld else np.diff(self.lives.failures.clock) / HOUR

    @cached_property
    def safe_interval(self) -> SafeInterval | None:
        """From the whole history, at the default coverage and confidence."""
        return safe_interval(self.times_between_failures)

    @cached_property
    def wording(self) -> Wording:
        return describe(self.advice)


def study(machine: Machine, now: datetime, parameters: Mapping[str, object] | None = None) -> Study:
    """Of the whole machine, unless `parameters` name a `component`, a `reason` or a `tool`."""
    given = parameters or {}
    named = [Subject(kind, str(given[kind])) for kind in ("component", "reason", "tool") if given.get(kind)]
    if len(named) > 1:
        raise InputError(_("Name only one of a component, a reason and a tool."), field=named[1].kind)
    history = MachineHistory(packed_record(machine, now), instant(now))
    context = advice_context(machine.site, [machine.pk], now)
    subject = _stored(machine, named[0]) if named else WHOLE_MACHINE
    return Study(machine, Adviser(history, context), context, history.spelt_here(subject) or subject)


def same_type(machine: Machine) -> list[Machine]:
    """The other machines of its type. Retired ones count too: their lives were as real."""
    ids = machines_by_type(machine.site.machines.all()).get((machine.site_id, match_key(machine.type)), [])
    return list(Machine.objects.filter(pk__in=ids).exclude(pk=machine.pk))


def subjects_of_type(machine: Machine) -> list[Subject]:
    """The components and tools of the machine and of those of its type, each name once."""
    machines = [machine, *same_type(machine)]
    subjects = [
        *(Subject("component", row.name) for row in Component.objects.filter(machine__in=machines)),
        *(Subject("tool", row.name) for row in Tool.objects.filter(machine__in=machines)),
    ]
    return list({subject.key: subject for subject in subjects}.values())


def _stored(machine: Machine, subject: Subject) -> Subject:
    """What has never failed on this machine can still take advice from the machines of its type."""
    if subject.kind == "reason":
        reasons = machine.site.reasons.filter(category=Category.REPAIR)
        return Subject("reason", get_object_or_404(reasons, name_key=subject.key.name).name)
    for known in subjects_of_type(machine):
        if known.key == subject.key:
            return known
    raise Http404
