from datetime import date
from functools import cached_property

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import at_site
from cmms.accounts.models import User
from cmms.core.errors import InputError
from cmms.core.sheets.words import quote
from cmms.core.text import did_you_mean, match_key
from cmms.exchange.kinds.intervals import read_interval
from cmms.exchange.lists.fields import CellType, SheetField, model_fields
from cmms.exchange.lists.kind import MACHINE, ListKind, RowValues
from cmms.exchange.models import ImportKind
from cmms.plant.models import Component
from cmms.plant.services.machines import save_component_or_tool
from cmms.work.models import Plan, Priority, Unit
from cmms.work.models.plans import MAX_COUNT
from cmms.work.planning.rhythm import Rhythm
from cmms.work.planning.upcoming import forecasts, positions, with_relations
from cmms.work.services.plans import save_plan
from cmms.work.wording import interval_of

_WORDS = {
    "name": "plan, task, job, name, activity, plán, úkon, úkol, činnost, název, Aufgabe, Tätigkeit, Wartung, "
    "Bezeichnung, tarea, actividad, tarefa, atividade, plano, nombre, nome",
    "description": "description, note, notes, instructions, popis, poznámka, Beschreibung, descripción, descrição",
    "checklist": "checklist, steps, postup, kroky, Checkliste, pasos, passos",
    "every_hours": "operating hours, every (h), interval (h), interval (hours), motohodiny, Betriebsstunden, "
    "Intervall (h), intervalo (h), intervalo (horas)",
    "every_meter": "",
    "first_due": "first due, poprvé, první termín, erstmals fällig, primera fecha, primeira data",
    "last_done": "last done, last service, naposledy, naposledy provedeno, poslední provedení, zuletzt, "
    "letzte Wartung, última vez, última execução, última ejecución",
    "priority": "priority, priorita, Priorität, prioridad, prioridade",
    "estimated_hours": "estimated hours, duration (h), pracnost (h), Dauer (h), duración (h), duração (h)",
    "lead_days": "lead days, předstih (dny), Vorlauf (Tage), antelación (días), antecedência (dias)",
    "active": "active, aktivní, aktiv, activo, ativo",
    "working_days": "working days, pracovní dny, Arbeitstage, días laborables, dias úteis",
    **dict.fromkeys(("required_by", "counting", "due_time", "stops_machine", "renews"), ""),
}
_PRIORITIES = {
    Priority.URGENT: "dringend, urgente",
    Priority.HIGH: "hoch, alta",
    Priority.NORMAL: "medium, střední, mittel, media",
    Priority.LOW: "niedrig, baja, baixa",
}
# A bare number is an interval only under a header that names its unit.
_COUNTS = {"every_days": Unit.DAY, "every_weeks": Unit.WEEK, "every_months": Unit.MONTH}
_STARTS = {"first_due", "last_done"}


class PlanSheet(ListKind):
    name = ImportKind.PLANS
    intro = _("One row for each recurring job, with its machine, its name and an interval such as 3 months or 500 h.")
    needed = ("machine", "name")
    not_in_template = (*_COUNTS, "every_hours", "first_due")
    signs = (
        "plan, plans, task, interval, frequency, every, plán, plány, úkon, perioda, četnost, Intervall, Wartungsplan, "
        "tarea, intervalo, frecuencia, tarefa, frequência, periodicidade"
    )
    fields = (
        MACHINE,
        *model_fields(Plan, _WORDS, only=("name",)),
        SheetField(
            "every",
            _("Interval"),
            "interval, every, frequency, period, perioda, četnost, jak často, Intervall, Turnus, Häufigkeit, "
            "intervalo, frecuencia, periodicidad, frequência, periodicidade",
            help=_('Such as "3 months", "weekly", "500 h" of operation, or "500 h or 1 year".'),
        ),
        SheetField(
            "next_due",
            _("next due"),
            "next due, due, due date, next, termín, příště, další termín, fällig, nächster Termin, próxima fecha, "
            "vencimiento, próxima data, vencimento",
            CellType.DATE,
            help=_("For a new plan only."),
        ),
        *model_fields(Plan, _WORDS, only=_WORDS.keys() - {"name"}, choice_words=_PRIORITIES),
        SheetField(
            "every_days",
            _("interval in days"),
            "interval (days), every (days), frequency (days), interval (dny), perioda (dny), Intervall (Tage), "
            "intervalo (días)",
            CellType.WHOLE,
        ),
        SheetField(
            "every_weeks",
            _("interval in weeks"),
            "interval (weeks), interval (týdny), Intervall (Wochen), intervalo (semanas)",
            CellType.WHOLE,
        ),
        SheetField(
            "every_months",
            _("interval in months"),
            "interval (months), interval (měsíce), Intervall (Monate), intervalo (meses)",
            CellType.WHOLE,
        ),
        SheetField("meter", _("counter"), "counter, počitadlo, Zähler, contador"),
        SheetField("component", _("component"), "component, součást, Komponente, Baugruppe, componente"),
        SheetField(
            "assignee",
            _("assignee"),
            "assignee, assigned to, responsible, who, kdo, odpovídá, provádí, zuständig, verantwortlich, responsable, "
            "responsável",
            help=_("A username or a full name."),
        ),
    )

    def store(self, values: RowValues) -> None:
        machine, name = self.machine(values.pop("machine")), values.pop("name")
        self.once(machine.pk, match_key(name))
        plan = machine.plans.filter(name_key=match_key(name)).first() or Plan(machine=machine, name=name)
        values |= self._intervals(plan, values)
        if (due := values.pop("next_due", None)) and not plan.pk:
            values.setdefault("first_due", due)
        if values.get("every_count") and not (plan.first_due or plan.last_done or values.keys() & _STARTS):
            values["first_due"] = self._first_due(values["every_count"], values["every_unit"])
        if not plan.pk and values.get("every_count") and "working_days" not in values:
            values["working_days"] = True
            self.findings.decide(gettext("New plans keep to working days, unless their row says otherwise."))
        if "assignee" in values:
            values["assignee"] = self._person(values["assignee"])
        if counter := values.get("meter"):
            values["meter"] = machine.meters.filter(name_key=match_key(counter)).first()
            if values["meter"] is None:
                message = gettext("%(machine)s has no meter %(name)s.") % {"machine": machine, "name": quote(counter)}
                raise InputError(message, field="meter")
        new_component = None
        if written := values.get("component"):
            values["component"] = machine.components.filter(name_key=match_key(written)).first()
            if values["component"] is None:
                new_component = Component(machine=machine, name=written)
                values["component"] = save_component_or_tool(new_component, actor=self.actor)
        meters = list(machine.meters.values_list("pk", flat=True))
        # The log may not have been imported yet, so orders are left to the scheduler.
        self.journal.write(plan, values, save_plan, review=False)
        # A step of the checklist can add its meter.
        for meter in machine.meters.exclude(pk__in=meters):
            self.journal.added(meter)
        if new_component:
            self.journal.added(new_component)

    def finish(self) -> None:
        transaction.on_commit(self._forecast, robust=True)

    def _forecast(self) -> None:
        """The list of plans shows their next dates at once, and not only when the scheduler has come by."""
        waiting = Plan.objects.filter(machine__site=self.site, active=True, check_after=None)
        standing, now = positions(waiting), timezone.now()
        found = [(one.plan, one.pending(standing[one.plan.pk])) for one in forecasts(with_relations(waiting), now)]
        with transaction.atomic():
            for plan, occurrence in found:
                as_read = Plan.objects.filter(pk=plan.pk, revision=plan.revision)
                as_read.update(next_due=occurrence.day if occurrence else None)

    def _intervals(self, plan: Plan, values: RowValues) -> RowValues:
        found: RowValues = {}
        # The list of plans exports an interval in words, of which those on a counter cannot be read back.
        if (text := values.pop("every", "")) and not (plan.pk and match_key(text) == match_key(interval_of(plan))):
            found = {"every_count": None, "every_hours": values.get("every_hours")} | read_interval(text)
        for name, unit in _COUNTS.items():
            if name in values:
                if found.get("every_count"):
                    raise InputError(gettext("The row gives two intervals in time."), field=name)
                found |= {"every_count": values.pop(name), "every_unit": unit.value}
        if found.get("every_count") is not None and not 1 <= found["every_count"] <= MAX_COUNT:
            raise InputError(gettext("An interval in time is from 1 to %(most)d units.") % {"most": MAX_COUNT})
        return found

    def _first_due(self, count: int, unit: str) -> date | None:
        answers = {"later": gettext("One interval from today"), "today": gettext("Today")}
        text = gettext(
            "Some plans say neither when they were last done nor when they are due. When are they first due?"
        )
        today = self.site.today()
        at_once = self.choose("first_due", text, answers) == "today"
        return today if at_once else Rhythm(today, count, unit).after(today)

    def _person(self, written: str) -> User:
        people = self._people
        found = [one for one in people if match_key(written) in map(match_key, (one.username, str(one), one.email))]
        if len(found) != 1:
            message = gettext("%(name)s is not the name of one person of this site.") % {"name": quote(written)}
            raise InputError(message + did_you_mean(written, map(str, people)) * (not found), field="assignee")
        return found[0]

    @cached_property
    def _people(self) -> list[User]:
        return list(at_site(self.site, User).filter(is_active=True))
