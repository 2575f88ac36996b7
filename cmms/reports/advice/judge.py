"""Judging one subject alone: from its lives, costs and plans, and the lives of its type, to its advice."""

from dataclasses import replace
from functools import cached_property
from typing import Any

from cmms.reports.advice import beside
from cmms.reports.advice.amounts import scaled
from cmms.reports.advice.context import ENOUGH_ALONE, AdviceContext, TypeLives
from cmms.reports.advice.costs import Costs, find_costs
from cmms.reports.advice.lives import WHOLE_MACHINE, Lives, MachineHistory, Subject, SubjectKind
from cmms.reports.advice.outlook import Outlook
from cmms.reports.advice.plans import PlannedPractice, RenewingPlan, practices
from cmms.reports.advice.result import COVERED, ESTIMATED_TIMES, RETIRED, MachineAdvice, Task
from cmms.reports.advice.timing import Timing, timing
from reliability.clock import HOUR, local_date
from reliability.policy import (
    FAILURES_FOR_A_PLAN,
    Action,
    Advice,
    Finding,
    IntervalCounting,
    LifeSummary,
    PlanChange,
    Practice,
    TypePool,
    advise,
    summarise,
)
from reliability.policy.advice import stands_out

OTHER_RATIOS = (2.0, 3.0, 5.0, 10.0, 20.0)
RIVAL_KINDS = ("component", "reason")
"""Of these a machine has many, and one of them will look worn by chance."""
_MISSED_FAILURES = 5  # where so many are expected, to see none has a chance below 1%
_LESS_MAINTENANCE = (PlanChange.LENGTHEN, PlanChange.DROP)


class Judge:
    """Call it with a subject. Each is judged once, and a list needs no `detail`."""

    def __init__(self, history: MachineHistory, context: AdviceContext) -> None:
        self.history, self.context = history, context
        self._machine = history.record.machine
        self._outlook = Outlook(history.record, history.end)
        self._judged: dict[tuple[Subject, bool], MachineAdvice] = {}
        self.borrows = False
        """Whether anything asked so far depends on the other machines of the type."""

    def __call__(self, subject: Subject, detail: bool = False) -> MachineAdvice:
        known = self._judged.get((subject, True)) or self._judged.get((subject, detail))
        if known is None:
            known = self._judged[subject, detail] = self._judge_anew(subject, detail)
        return known

    def pools(self, subject: Subject) -> bool:
        """Reasons are pooled only where they stand in for components."""
        return bool(self._machine.type.strip()) and not (subject.kind == "reason" and self.history.names_components)

    def needs_its_type(self, subject: Subject) -> bool:
        return self.pools(subject) and bool(self._lives(subject).failed.sum() < ENOUGH_ALONE)

    def type_lives(self, subject: Subject) -> TypeLives | None:
        """None unless the subject needs the lives of other machines, and there are some."""
        if not self.needs_its_type(subject):
            return None
        self.borrows = True
        return self._type_lives

    def practices(self, subject: Subject) -> list[PlannedPractice]:
        if not self._plans:
            return []
        return practices(self._plans, subject, self._lives(subject).history.rhythm(), self._outlook)

    def timing(self, subject: Subject, every_hours: float, counting: IntervalCounting) -> Timing:
        adoptions = [plan.adopted_at for plan in self._plans if plan.adopted_at and plan.subject.key == subject.key]
        return timing(self.history.lives(subject), self._outlook, every_hours, counting, adoptions)

    @cached_property
    def _type_lives(self) -> TypeLives | None:
        return self.context.type_lives(self._machine)

    @cached_property
    def _plans(self) -> list[RenewingPlan]:
        """Where failures name no components, a component's plan can be judged only as the machine's."""
        plans = self.context.plans.get(self._machine.code, ())
        as_machines = () if self.history.tells_components else ("component",)
        return [replace(plan, subject=WHOLE_MACHINE) if plan.subject.kind in as_machines else plan for plan in plans]

    @cached_property
    def _retired(self) -> bool:
        record = self.history.record
        return not self._machine.in_service_on(record.as_of.astimezone(record.plant.zone).date())

    def _lives(self, subject: Subject) -> Lives:
        return self.history.observed.lives(subject)

    def known(self, kind: SubjectKind) -> list[Subject]:
        """The machine's own subjects of a kind, and those that only its plans or its type name."""
        of_type = None if self._retired else self.type_lives(WHOLE_MACHINE)
        known = {one.key: one for one in self.history.subjects() if one.kind == kind}
        for one in (*(plan.subject for plan in self._plans), *(of_type.subjects(kind) if of_type else ())):
            if one.kind == kind and one.key not in known:
                known[one.key] = self.history.spelt_here(one) or one
        return list(known.values())

    def _judge_anew(self, subject: Subject, detail: bool) -> MachineAdvice:
        observed, lives = self.history.observed, self._lives(subject)
        costs = find_costs(self.history, subject, lives)
        if self._retired:
            return MachineAdvice(subject, costs, None, withheld=RETIRED)
        trend = None if lives.withheld else beside.trend(observed, lives.failures)
        silent = observed is not self.history
        advice = MachineAdvice(
            subject,
            costs,
            None,
            withheld=ESTIMATED_TIMES if lives.withheld else "",
            utilisation=self._outlook.utilisation,
            yearly_hours=self._outlook.yearly_hours,
            trend=trend,
            forecast=beside.forecast(observed, lives.failures, self._outlook, trend) if detail and not silent else None,
            names_components=self.history.names_components,
            silent_since=local_date(observed.end, observed.record.plant.zone) if silent else None,
            gap=observed.gap,
        )
        if lives.withheld:
            return advice
        policy, plan = self._decide(subject, costs, detail)
        if trend and trend.direction == "worsening" and policy.action is Action.RUN_TO_FAILURE:
            policy = undecided(policy, Finding.WORSENING)
        inherited = subject != WHOLE_MACHINE and plan is None and not lives.maintained_apart
        if inherited and policy.change is PlanChange.DROP:
            policy = replace(policy, change=None)
        elif policy.change in _LESS_MAINTENANCE and subject.kind == "component" and self.history.mostly_unnamed:
            policy = undecided(policy, Finding.WEAR_OUT_UNCERTAIN)  # its failures may be among the unnamed
        elif policy.change is PlanChange.FIRST_PLAN and not self._stands_out(subject, policy):
            policy = undecided(policy, Finding.WEAR_OUT_UNCERTAIN)
        # The machine's own maintenance sets that rhythm, and one component cannot speak for lengthening it.
        covered = inherited and policy.change is PlanChange.LENGTHEN
        task = None if covered else self._task(subject, costs, policy, plan, inherited)
        return replace(
            advice,
            policy=policy,
            plan=plan,
            tasks=(task,) if task else (),
            withheld=COVERED if covered else "",
            renewed_hours_ago=self.history.lives(subject).age_hours,
            life=beside.life_fit(self.history, lives) if detail else None,
            repeats=beside.repeats(observed, lives, policy.repeats) if policy.repeats else None,
        )

    def _decide(self, subject: Subject, costs: Costs, detail: bool) -> tuple[Advice, RenewingPlan | None]:
        summary, pool = self._evidence(subject)
        if pool and not summary.hours and self._has_outlived(subject, summary, pool):
            pool = None

        def against(present: Practice | None) -> Advice:
            return advise(
                summary,
                maintenance_cost=costs.maintenance,
                failure_cost=costs.failure,
                overhaul_cost=costs.overhaul,
                present=present,
                pool=pool,
                other_ratios=OTHER_RATIOS if detail else (),
                always_curve=detail,
            )

        planned = self.practices(subject)
        if not planned:
            return against(None), None
        policy = against(planned[0].practice)
        for other in planned[1:]:
            if _gives_way(policy, other.practice):
                return against(other.practice), other.plan
        goes_on_beside = policy.change is PlanChange.OVERHAUL and planned[0].practice.required
        return policy, None if goes_on_beside else planned[0].plan

    def _evidence(self, subject: Subject) -> tuple[LifeSummary, TypePool | None]:
        """A pool knows a member by its summary, so the machine is advised from the very one that it lent."""
        lives, of_type = self._lives(subject), self.type_lives(subject)
        summary = (of_type.summary(self._machine.code, subject) if of_type else None) or summarise(lives.history)
        return summary, of_type.pool(subject) if of_type else None

    def _has_outlived(self, subject: Subject, summary: LifeSummary, pool: TypePool) -> bool:
        """What has never failed or been renewed here has no life to show that it is unlike its type. The hours do."""
        if len(self._lives(subject).failures):
            return False
        as_its_type = advise(summary, maintenance_cost=1, failure_cost=1, always_curve=False, pool=pool)
        return (as_its_type.run_to_failure_cost_rate or 0) * self.history.observed.clock / HOUR > _MISSED_FAILURES

    def _stands_out(self, subject: Subject, policy: Advice) -> bool:
        if subject.kind not in RIVAL_KINDS:
            return True
        return stands_out(policy, sum(self._failures(one) >= FAILURES_FOR_A_PLAN for one in self.known(subject.kind)))

    def _failures(self, subject: Subject) -> int:
        of_type = self.type_lives(subject)
        return of_type.failures(subject) if of_type else int(self._lives(subject).failed.sum())

    def _task(
        self, subject: Subject, costs: Costs, policy: Advice, plan: RenewingPlan | None, inherited: bool
    ) -> Task | None:
        if policy.interval is None or policy.counting is None or policy.change is None:
            return None
        outlook, when = self._outlook, self.timing(subject, policy.interval, policy.counting)
        rate = None if policy.finding is Finding.REQUIRED else policy.saving_rate
        return Task(
            subject,
            costs,
            policy,
            every_hours=policy.interval,
            counting=policy.counting,
            change=PlanChange.FIRST_PLAN if inherited else policy.change,
            plan=plan,
            age_hours=when.age_hours,
            due=when.due,
            overdue=when.overdue,
            saving_per_year=scaled(rate, outlook.yearly_hours) if rate and outlook.yearly_hours else None,
        )


def _gives_way(policy: Advice, other: Practice) -> bool:
    """Whether the advice about a subject's most frequent plan should rather be about another of its plans."""
    if policy.change is PlanChange.OVERHAUL:
        return other.counting is IntervalCounting.FIXED
    beyond = policy.change is PlanChange.LENGTHEN and (policy.interval or 0) > other.interval
    return other.required and (beyond or policy.action is not Action.MAINTAIN)


def undecided(policy: Advice, finding: Finding) -> Advice:
    nothing: dict[str, Any] = dict.fromkeys(
        ("interval", "counting", "change", "saving", "saving_rate", "saving_probability")
    )
    return replace(policy, finding=finding, at_limit=False, alternatives=(), **nothing)
