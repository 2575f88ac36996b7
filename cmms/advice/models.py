"""The plant's ranking. It is a cache: `ranking.refresh_all` rebuilds it from the log."""

from datetime import datetime

from django.db import models
from django.utils.translation import gettext_lazy as _

from cmms.advice.links import subject_url
from cmms.figures.models import RevisionStamp
from cmms.plant.models import Machine


class SubjectKind(models.TextChoices):
    MACHINE = "machine", _("Whole machine")
    COMPONENT = "component", _("Component")
    REASON = "reason", _("Failure reason")
    TOOL = "tool", _("Tool")


class AdviceAction(models.TextChoices):
    MAINTAIN = "maintain", _("Maintain")
    RUN_TO_FAILURE = "run_to_failure", _("Repair on failure")
    COLLECT_DATA = "collect_data", _("Keep logging")


class AdviceFinding(models.TextChoices):
    WEAR_OUT = "wear_out", _("Wears out")
    RANDOM_FAILURES = "random_failures", _("Fails at random")
    EARLY_FAILURES = "early_failures", _("Fails in bursts")
    SAVING_TOO_SMALL = "saving_too_small", _("Saving too small")
    MAINTENANCE_NOT_CHEAPER = "maintenance_not_cheaper", _("Maintenance is no cheaper than a failure")
    TOO_FEW_FAILURES = "too_few_failures", _("Too few failures")
    WEAR_OUT_UNCERTAIN = "wear_out_uncertain", _("Wear-out is uncertain")
    SAVING_UNCERTAIN = "saving_uncertain", _("Saving is uncertain")
    ESTIMATED_TIMES = "estimated_times", _("No clock times in the log")
    AGEING = "ageing", _("Ages")
    MAINTAINED_TOO_OFTEN = "maintained_too_often", _("Maintained too often")
    NO_BETTER_INTERVAL = "no_better_interval", _("No interval is clearly better")
    REQUIRED = "required", _("The plan is required")
    AGEING_UNCERTAIN = "ageing_uncertain", _("May be ageing")
    WORSENING = "worsening", _("Fails more and more often")
    NO_MODEL_FITS = "no_model_fits", _("No model fits")
    COVERED = "covered", _("Covered by other maintenance")
    RETIRED = "retired", _("Retired")


class SavingUnit(models.TextChoices):
    MONEY = "money", _("money")
    HOURS = "hours", _("hours of downtime")
    FAILURES = "failures", _("costs of a failure")


class AdviceStamp(RevisionStamp):
    """What a machine's ranked advice was computed from."""

    machine = models.OneToOneField(Machine, models.CASCADE, primary_key=True, related_name="advice_stamp")
    type = models.CharField(max_length=100, blank=True)
    # A digest of all beside the logs that the advice rests on: calendars, costs and plans.
    settings = models.CharField(max_length=64, blank=True)
    # The `Lenders` of the lives that it drew on; empty where it needed none.
    lenders = models.CharField(max_length=64, blank=True)
    lent_events = models.IntegerField(default=0)
    lent_digest = models.CharField(max_length=64, blank=True)


class AdviceInShort(models.Model):
    """A machine's advice as the list of figures gives it. It holds as long as the machine's stamp."""

    backed_up = False

    machine = models.ForeignKey(Machine, models.CASCADE, related_name="+", db_index=False)
    # The instant at which a finished period ends; 0 for the present.
    until = models.BigIntegerField()
    language = models.CharField(max_length=10)
    # A digest of what a finished period's advice was computed from.
    basis = models.CharField(max_length=64, blank=True)
    content = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["machine", "until", "language"], name="advice_in_short_once")]

    def __str__(self) -> str:
        return f"{self.machine_id} {self.until} {self.language}"


class RankedAdvice(models.Model):
    backed_up = False

    machine = models.ForeignKey(Machine, models.CASCADE, related_name="+", db_index=False, verbose_name=_("machine"))
    kind = models.CharField(_("applies to"), max_length=10, choices=SubjectKind)
    name = models.CharField(_("name"), max_length=200, blank=True)
    action = models.CharField(_("advice"), max_length=20, choices=AdviceAction)
    finding = models.CharField(_("finding"), max_length=30, choices=AdviceFinding)
    change = models.CharField(max_length=12, blank=True)
    counting = models.CharField(max_length=12, blank=True)
    borrowed_from = models.JSONField(default=list)
    present_hours = models.FloatField(null=True)
    completed_lives = models.IntegerField(null=True)
    interval_hours = models.FloatField(null=True)
    due = models.DateField(null=True)
    overdue = models.BooleanField()
    saving_per_year = models.FloatField(null=True)
    saving_lower = models.FloatField(null=True)
    saving_upper = models.FloatField(null=True)
    saving_unit = models.CharField(max_length=10, choices=SavingUnit)
    saving_share = models.FloatField(null=True)
    # Savings in different units cannot be compared, so each unit is ranked on its own, money first.
    tier = models.IntegerField()
    worth = models.FloatField(null=True)
    # The row of a machine whose tasks are all about its components. Those have rows too, so pages leave this one out.
    repeats_a_task = models.BooleanField(default=False)
    # What the row's task is about, which only then is not its own subject.
    task_kind = models.CharField(max_length=10, blank=True)
    task_name = models.CharField(max_length=200, blank=True)

    as_of: datetime | None = None
    """The ranking sets it where the advice is behind its type: the moment at which it was estimated."""

    class Meta:
        verbose_name = _("advice")
        verbose_name_plural = _("advice")
        constraints = [models.UniqueConstraint(fields=["machine", "kind", "name"], name="ranked_advice_once")]

    def __str__(self) -> str:
        return f"{self.machine_id} {self.kind} {self.name}"

    def get_absolute_url(self) -> str:
        return subject_url("advice:machine", self.machine_id, self.kind, self.name)
