from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from cmms.plant.models import Site


class ImportState(models.TextChoices):
    READING = "reading", _("Being read")
    DRAFT = "draft", _("Not accepted yet")
    STORING = "storing", _("Being stored")
    DONE = "done", _("Stored")
    UNDOING = "undoing", _("Being undone")
    UNDONE = "undone", _("Undone")


PENDING = (ImportState.READING, ImportState.STORING, ImportState.UNDOING)


class LogImport(models.Model):
    """One file on its way into the log, and afterwards the record that lets it be undone."""

    site = models.ForeignKey(Site, models.CASCADE, related_name="imports", verbose_name=_("site"))
    name = models.CharField(_("file name"), max_length=255)
    file = models.FileField(_("file"), upload_to="imports", blank=True)
    options = models.JSONField(_("reader options"), default=dict, blank=True)
    skip_invalid = models.BooleanField(_("skip rows with problems"), default=False)
    add_machines = models.BooleanField(_("add machines that the plant lacks"), default=False)
    state = models.CharField(_("state"), max_length=10, choices=ImportState, default=ImportState.DRAFT)
    # The preview of a draft, and later what was really done.
    outcome = models.JSONField(_("outcome"), default=dict, blank=True)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("uploaded by")
    )
    created_at = models.DateTimeField(_("uploaded at"), default=timezone.now)

    # Who asked for the pending job, how, and in which language it reports.
    asked_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, editable=False, related_name="+")
    asked_via = models.CharField(max_length=40, blank=True, editable=False)
    language = models.CharField(max_length=10, default="en", editable=False)
    attempts = models.PositiveSmallIntegerField(default=0, editable=False)
    # Each stop that it added was logged at exactly this moment, and each change has history of this date.
    stored_at = models.DateTimeField(_("stored at"), null=True, editable=False)
    first_start = models.DateTimeField(null=True, editable=False)
    last_start = models.DateTimeField(null=True, editable=False)
    # Ids of the machines, reasons, components and tools that it added, by model name.
    added_names = models.JSONField(default=dict, editable=False)

    class Meta:
        verbose_name = _("import")
        ordering = ["-created_at", "-pk"]
        indexes = [models.Index(fields=["state"], name="import_by_state")]
        constraints = [models.CheckConstraint(condition=Q(state__in=ImportState.values), name="import_state_known")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("exchange:import", args=[self.pk])

    @property
    def is_pending(self) -> bool:
        return self.state in PENDING


class SavedMapping(models.Model):
    """The options with which a file was accepted, offered for the next file that has the same headers."""

    site = models.ForeignKey(Site, models.CASCADE, related_name="+")
    headers_digest = models.CharField(max_length=64)
    options = models.JSONField(default=dict)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["site", "headers_digest"], name="mapping_one_per_headers")]

    def __str__(self) -> str:
        return self.headers_digest
