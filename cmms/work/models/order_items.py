from django.conf import settings
from django.db import models
from django.db.models import F, Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from cmms.parts.models import Movement
from cmms.work.models.choices import MAX_STEP_LENGTH, MAX_TEXT_LENGTH
from cmms.work.models.meters import Meter, Reading
from cmms.work.models.orders import WorkOrder
from cmms.work.steps import WrittenStep


class ChecklistItem(models.Model):
    order = models.ForeignKey(WorkOrder, models.CASCADE, related_name="checklist", verbose_name=_("work order"))
    text = models.CharField(_("step"), max_length=MAX_STEP_LENGTH)
    position = models.PositiveSmallIntegerField(editable=False)
    done = models.BooleanField(_("step done"), default=False)
    required = models.BooleanField(_("required step"), default=False)
    # A step with a meter takes a value, which is stored as its reading.
    meter = models.ForeignKey(Meter, models.PROTECT, null=True, editable=False, related_name="steps")
    reading = models.ForeignKey(Reading, models.SET_NULL, null=True, editable=False, related_name="+")
    history = HistoricalRecords(excluded_fields=["position", "meter", "reading"])

    class Meta:
        verbose_name = _("step")
        ordering = ["position", "id"]

    def __str__(self) -> str:
        return self.text

    @property
    def written(self) -> WrittenStep:
        return WrittenStep(self.text, self.required, self.meter.name if self.meter else "")


class Labour(models.Model):
    """A person's time on an order. No end: they are at it now."""

    order = models.ForeignKey(WorkOrder, models.CASCADE, related_name="labour", verbose_name=_("work order"))
    person = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("person"))
    start = models.DateTimeField(_("start"))
    end = models.DateTimeField(_("end"), null=True)
    # The site's hourly rate at the time, so that a later rise does not change old orders.
    rate = models.FloatField(_("hourly rate"), null=True, editable=False)
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("labour")
        ordering = ["start", "id"]
        indexes = [
            models.Index(fields=["start"], name="labour_by_start"),
            models.Index(fields=["order"], condition=Q(rate=None), name="labour_without_rate"),
        ]
        constraints = [
            models.CheckConstraint(condition=Q(end__gte=F("start")), name="labour_ends_after_start"),
            models.UniqueConstraint(fields=["person"], condition=Q(end=None), name="labour_one_running_per_person"),
        ]

    def __str__(self) -> str:
        return str(self.person)


class PartUse(models.Model):
    """An issue from stock, charged to an order."""

    order = models.ForeignKey(WorkOrder, models.PROTECT, related_name="part_uses", verbose_name=_("work order"))
    movement = models.OneToOneField(Movement, models.PROTECT, related_name="use")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return str(self.movement)

    @property
    def cost(self) -> float:
        return float(round(self.movement.kept * self.movement.unit_cost, 2))


class Remark(models.Model):
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, editable=False, related_name="+")
    at = models.DateTimeField(default=timezone.now, editable=False)

    class Meta:
        abstract = True
        ordering = ["at", "id"]


class Comment(Remark):
    order = models.ForeignKey(WorkOrder, models.CASCADE, related_name="comments", verbose_name=_("work order"))
    text = models.TextField(_("comment"), max_length=MAX_TEXT_LENGTH)
    indexed_texts = ("text",)

    def __str__(self) -> str:
        return self.text[:50]


class Attachment(Remark):
    order = models.ForeignKey(WorkOrder, models.CASCADE, related_name="attachments", verbose_name=_("work order"))
    file = models.FileField(_("file"), upload_to="orders/%Y/%m")
    name = models.CharField(_("name"), max_length=255, editable=False)
    history = HistoricalRecords(excluded_fields=["file", "by", "at"])

    class Meta(Remark.Meta):
        verbose_name = _("attachment")

    def __str__(self) -> str:
        return self.name

    @property
    def is_photo(self) -> bool:
        return (self.file.name or "").lower().endswith((".jpg", ".jpeg", ".jfif", ".png", ".webp"))
