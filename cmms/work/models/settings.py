from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from cmms.plant.models import Site

MAX_RATE = 1e9
_RATE = [MinValueValidator(0), MaxValueValidator(MAX_RATE)]


class Rates(models.Model):
    site = models.OneToOneField(Site, models.CASCADE, related_name="rates", verbose_name=_("site"))
    labour = models.FloatField(_("cost of a fitter's hour"), null=True, blank=True, validators=_RATE)
    downtime = models.FloatField(
        _("cost of an hour of one machine standing"),
        null=True,
        blank=True,
        validators=_RATE,
        help_text=_("Lost production, counted during the machine's shifts."),
    )
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("hourly rates")

    def __str__(self) -> str:
        return str(self.site)

    @classmethod
    def of(cls, site: Site) -> "Rates":
        return cls.objects.filter(site=site).first() or cls(site=site)


class FeedKey(models.Model):
    """The secret in the address of a person's calendar feed, since calendar programs cannot sign in."""

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, related_name="feed_key")
    key = models.CharField(max_length=64, unique=True)

    def __str__(self) -> str:
        return str(self.user)
