from django.db import models

from cmms.plant.models import Machine, Site


class Freshness(models.Model):
    """What a machine's stored figures were computed from. They hold while it has no `Outdated` mark."""

    backed_up = False

    machine = models.OneToOneField(Machine, models.CASCADE, primary_key=True, related_name="freshness")
    edition = models.CharField(max_length=100)
    computed_for = models.DateTimeField()
    # When a stop that lies in the future of `computed_for` begins or ends.
    next_change = models.DateTimeField(null=True)
    # The next midnight at its site.
    renew_at = models.DateTimeField(null=True)
    settings_digest = models.CharField(max_length=64)
    # The key of the first period that still lacks its analysis.
    analysis_due_from = models.IntegerField(null=True)
    # Counts changes of the machine's record, for other caches. The mere passing of time is none.
    revision = models.BigIntegerField(default=0)
    # Counts writes. Each is conditional on it, so of two runners that computed the same, one stores it.
    turn = models.BigIntegerField(default=0)

    def __str__(self) -> str:
        return f"{self.machine_id} {self.computed_for}"


class PeriodRow(models.Model):
    backed_up = False

    machine = models.ForeignKey(Machine, models.CASCADE, related_name="+", db_index=False)
    site = models.ForeignKey(Site, models.CASCADE, related_name="+", db_index=False)
    # 202503 for a month and 202513 for its year, which thus follows every month that it depends on.
    period = models.IntegerField()

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.machine_id} {self.period}"


class PeriodSteps(PeriodRow):
    """One series of a month by days, or of a year by months: a packed `StepSums`."""

    series = models.CharField(max_length=10)
    names = models.TextField()
    table = models.BinaryField()

    class Meta:
        indexes = [models.Index(fields=["site", "series", "period"], name="steps_by_site")]
        constraints = [models.UniqueConstraint(fields=["machine", "period", "series"], name="steps_one_per_period")]


class PeriodAnalysis(PeriodRow):
    """Indicators and both families of intervals, at the default coverage and confidence."""

    computed_for = models.DateTimeField()
    content = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["machine", "period"], name="analysis_one_per_period")]


class RevisionStamp(models.Model):
    """What a cache about a machine's present was computed from: a revision of its stored figures, at a moment."""

    backed_up = False

    revision = models.BigIntegerField()
    edition = models.CharField(max_length=100)
    computed_for = models.DateTimeField()

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.pk} {self.computed_for}"


class PackedLog(RevisionStamp):
    """A machine's whole log as columns. Time passing does not outdate it."""

    machine = models.OneToOneField(Machine, models.CASCADE, primary_key=True, related_name="+")
    # Of the failures and renewals, which end the lives that the other machines of its type borrow.
    events = models.IntegerField()
    events_digest = models.CharField(max_length=64)
    names = models.JSONField()
    content = models.BinaryField()
