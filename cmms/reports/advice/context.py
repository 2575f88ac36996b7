"""What the advice knows beside a machine's own record: its plans, and the lives of the machines of its type."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from cmms.core.text import match_key, natural_order
from cmms.plant.spec import MachineSpec
from cmms.reports.advice.lives import MOST_OF_A_KIND, WHOLE_MACHINE, MachineHistory, Subject, SubjectKind
from cmms.reports.advice.plans import RenewingPlan
from cmms.reports.records import MachineRecord
from reliability.policy import LifeHistory, LifeSummary, TypePool, summarise

ENOUGH_ALONE = 50
"""A subject with so many failures lends to its type but does not borrow: others' lives would add little."""

# No record has this name, so it has the lives that maintenance of the whole machine gives anything.
_NEVER_FAILED = "\n"


def lends(history: MachineHistory, subject: Subject) -> bool:
    """Where failures name no components, that none names the spindle does not mean that it lasted."""
    if subject.kind in ("machine", "tool") or not len(history.lives().failures):
        return True
    return history.tells_components if subject.kind == "component" else history.by_reason


class TypeLives:
    """The lives of all the machines of one type, by code. Lives and pools are found when they are first asked for."""

    def __init__(self, histories: Iterable[MachineHistory]) -> None:
        by_code = {history.record.machine.code: history for history in histories}
        self._machines = {code: by_code[code] for code in sorted(by_code, key=natural_order)}
        self._subjects = {
            code: {one.key: one for one in (WHOLE_MACHINE, *history.subjects())}
            for code, history in self._machines.items()
        }
        self._summaries: dict[tuple[str, Subject], LifeSummary | None] = {}
        self._pools: dict[Subject, TypePool] = {}
        self._failed: dict[SubjectKind, list[Subject]] = {}

    def subjects(self, kind: SubjectKind) -> list[Subject]:
        """Those that have failed on any of the machines, from the most frequent."""
        if kind not in self._failed:
            spellings: dict[Subject, Subject] = {}
            for code, subjects in self._subjects.items():
                for key, subject in subjects.items():
                    if key.kind == kind and lends(self._machines[code], subject):
                        spellings.setdefault(key, subject)
            counts = Counter({subject: self.failures(subject) for subject in spellings.values()})
            self._failed[kind] = [subject for subject, count in counts.most_common(MOST_OF_A_KIND) if count]
        return self._failed[kind]

    def failures(self, subject: Subject) -> int:
        key = subject.key
        histories = (self.history(code, subject) for code, subjects in self._subjects.items() if key in subjects)
        return sum(int(history.failed.sum()) for history in histories if history)

    def history(self, code: str, subject: Subject) -> LifeHistory | None:
        """None where the machine's log has no clock times, or does not name such subjects.

        A machine on which the subject has never failed still counts, or the pool would hold only the unlucky.
        """
        machine = self._machines.get(code)
        if machine is None or not lends(machine, subject):
            return None
        own = self._subjects[code].get(subject.key)
        if own is None and subject.kind == "tool":
            return None
        lives = machine.observed.lives(own or Subject(subject.kind, _NEVER_FAILED))
        return None if lives.withheld else lives.history

    def summary(self, code: str, subject: Subject) -> LifeSummary | None:
        if (code, subject.key) not in self._summaries:
            history = self.history(code, subject)
            self._summaries[code, subject.key] = summarise(history) if history else None
        return self._summaries[code, subject.key]

    def pool(self, subject: Subject) -> TypePool:
        if subject.key not in self._pools:
            histories = {code: self.history(code, subject) for code in self._machines}
            self._pools[subject.key] = TypePool({code: own for code, own in histories.items() if own})
        return self._pools[subject.key]


@dataclass(frozen=True)
class AdviceContext:
    """By default, a machine has no plans and is alone of its type."""

    plans: Mapping[str, Sequence[RenewingPlan]] = field(default_factory=dict)
    """By the machine's code."""
    type_lives: Callable[[MachineSpec], TypeLives | None] = lambda machine: None


ALONE = AdviceContext()


def lives_by_type(
    machines: Callable[[], Iterable[MachineSpec]],
    records: Callable[[Sequence[MachineSpec]], Iterable[MachineRecord]],
    until: int,
) -> Callable[[MachineSpec], TypeLives | None]:
    """Reads the records of a type once, and only if one of its machines borrows. Retired machines lend too."""
    types: dict[str, list[MachineSpec]] = defaultdict(list)
    found: dict[str, TypeLives] = {}

    def type_lives(machine: MachineSpec) -> TypeLives | None:
        if not types:
            for one in machines():
                types[match_key(one.type)].append(one)
        key = match_key(machine.type)
        if key not in found and len(types[key]) > 1:
            found[key] = TypeLives(MachineHistory(record, until) for record in records(types[key]))
        return found.get(key)

    return type_lives
