"""From a machine's history to its one advice: each subject is judged alone, and the tasks are chosen from those."""

from dataclasses import replace
from functools import cached_property

from cmms.reports.advice.context import ALONE, AdviceContext
from cmms.reports.advice.judge import Judge, undecided
from cmms.reports.advice.lives import WHOLE_MACHINE, MachineHistory, Subject
from cmms.reports.advice.result import COVERED, MachineAdvice, Task
from cmms.reports.records import MachineRecord
from reliability.policy import Action, Finding, PlanChange

_WHOLE_PREFERRED = 1.25  # the whole machine also shows its components' wear, so it must save clearly more
_WORTH_ITS_OWN = 0.8  # of the machine's interval; at a longer one, the machine's maintenance does the job
_MAY_WEAR = 0.5
_ALSO_NAMED = 5


def advise_machine(
    record: MachineRecord, until: int, context: AdviceContext = ALONE, *, also: bool = False
) -> MachineAdvice:
    """The advice from all history before the instant `until`. With `also`, it names the tools and reasons that pay."""
    adviser = Adviser(MachineHistory(record, until), context)
    return replace(adviser.about(), also=adviser.also() if also else ())


class Adviser:
    """The advice for one machine and for each of its subjects. A list needs no `detail`."""

    def __init__(self, history: MachineHistory, context: AdviceContext = ALONE) -> None:
        self.history, self.judge = history, Judge(history, context)

    def about(self, subject: Subject = WHOLE_MACHINE, *, detail: bool = True) -> MachineAdvice:
        if subject != WHOLE_MACHINE:
            return self.alone(subject, detail=detail)
        whole, tasks = self.judge(WHOLE_MACHINE, detail), self._tasks
        judged = map(self.judge, [*([WHOLE_MACHINE] if tasks else []), *self._candidates])
        whole = replace(whole, dropped=tuple(advice for advice in judged if advice.change is PlanChange.DROP))
        if not tasks:
            return self._without_tasks(whole)
        lead = self.judge(tasks[0].subject, detail)
        return replace(
            whole, tasks=tasks, withheld="", costs=lead.costs, policy=lead.policy, life=lead.life, plan=lead.plan
        )

    def alone(self, subject: Subject, *, detail: bool = True) -> MachineAdvice:
        """What the machine's advice says about this subject, without the tasks of the others."""
        subject = next((one for one in self._candidates if one.key == subject.key), subject)
        advice = self.judge(subject, detail)
        if subject == WHOLE_MACHINE and not self._tasks:
            return self._without_tasks(advice)
        is_rival = subject == WHOLE_MACHINE or subject in self._candidates
        if advice.tasks and is_rival and all(task.subject != subject for task in self._tasks):
            return replace(advice, tasks=(), withheld=COVERED)
        return advice

    def subjects(self) -> list[Subject]:
        """Its own components, reasons and tools, and those that only its plans or its type name."""
        return list(dict.fromkeys([*self._candidates, *self.judge.known("tool"), *self.history.subjects()]))

    def also(self) -> tuple[Task, ...]:
        """A tool's failure is not the machine's, and a reason overlaps the components, so these are not its tasks."""
        kinds = ("tool",) if self._tasks else ("tool", "reason")
        subjects = [one for one in self.subjects() if one.kind in kinds and one not in self._candidates]
        return _by_saving([task for one in subjects for task in self.judge(one).tasks])[:_ALSO_NAMED]

    @cached_property
    def _candidates(self) -> list[Subject]:
        """What can have a task beside the whole machine. In a log that names no components, reasons stand in."""
        components = self.judge.known("component") if self.history.tells_components else []
        return components or self.judge.known("reason")

    @cached_property
    def _tasks(self) -> tuple[Task, ...]:
        whole = next(iter(self.judge(WHOLE_MACHINE).tasks), None)
        separate = [task for subject in self._candidates for task in self.judge(subject).tasks]
        if whole is None:
            return _by_saving(separate)
        kept = [task for task in separate if task.has_own_practice]
        if all(task.subject.kind == "reason" for task in separate):  # a reason does not say what to replace
            return _by_saving([whole, *kept])
        if whole.change is PlanChange.FIRST_PLAN:
            return _by_saving(separate if separate and not _saves_more(whole, separate) else [whole, *kept])
        shorter = [
            task
            for task in separate
            if task.change is PlanChange.FIRST_PLAN and task.policy.change is not PlanChange.KEEP
            if task.every_hours < _WORTH_ITS_OWN * whole.every_hours
        ]
        return _by_saving([whole, *kept, *shorter])

    def _without_tasks(self, whole: MachineAdvice) -> MachineAdvice:
        """Repair on failure is not advised while a component or a reason may well wear."""
        if whole.policy is None or whole.policy.action is not Action.RUN_TO_FAILURE:
            return whole
        policies = ((self.judge(one).policy, one) for one in self.subjects() if one.kind != "tool")
        doubts = [
            (policy.wear_out_probability or 0, subject)
            for policy, subject in policies
            if policy and (policy.interval or (policy.action is Action.COLLECT_DATA and subject in self._candidates))
        ]
        probability, suspect = max(doubts, default=(0, None))
        if probability < _MAY_WEAR:
            return whole
        return replace(whole, policy=undecided(whole.policy, Finding.WEAR_OUT_UNCERTAIN), suspect=suspect)


def _saves_more(whole: Task, components: list[Task]) -> bool:
    """Savings in different units are compared as multiples of a failure's cost."""
    same_unit = all(task.costs.unit == whole.costs.unit for task in components)

    def saved(task: Task) -> float:
        return task.saving_rate / (1 if same_unit else task.costs.failure)

    return saved(whole) > _WHOLE_PREFERRED * sum(map(saved, components))


def _by_saving(tasks: list[Task]) -> tuple[Task, ...]:
    """Money first, since savings in different units cannot be compared."""
    return tuple(sorted(tasks, key=lambda task: (not task.costs.in_money, task.costs.unit, -task.saving_rate)))
