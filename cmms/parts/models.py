from datetime import date, timedelta
from decimal import Decimal

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from simple_history.models import HistoricalRecords

from cmms.core.fields import MatchKeyField
from cmms.plant.models import Machine, Site

NOT_NEGATIVE = [MinValueValidator(Decimal(0))]
PRICE_DIGITS, PRICE_DECIMALS = 16, 6
BELOW_MINIMUM = Q(active=True, on_hand__lt=F("minimum"))
# A delivery that is later than this no longer keeps its part off the reorder list.
LONG_OVERDUE = timedelta(days=7)


def awaited(today: date) -> Q:
    """`Part.on_order`, for the database."""
    return Q(expected_on__isnull=False, expected_on__gte=today - LONG_OVERDUE)


class Part(models.Model):
    site = models.ForeignKey(Site, models.PROTECT, related_name="parts", verbose_name=_("site"))
    code = models.CharField(_("code"), max_length=100)
    code_key = MatchKeyField(source="code")
    name = models.CharField(_("name"), max_length=200)
    name_key = MatchKeyField(source="name")
    unit = models.CharField(_("unit"), max_length=20, blank=True, help_text=_("Leave empty for pieces."))
    location = models.CharField(_("storage place"), max_length=100, blank=True)
    supplier = models.CharField(_("supplier"), max_length=200, blank=True)
    unit_cost = models.DecimalField(
        _("cost of one"),
        max_digits=PRICE_DIGITS,
        decimal_places=PRICE_DECIMALS,
        default=Decimal(0),
        validators=NOT_NEGATIVE,
    )
    minimum = models.DecimalField(
        _("minimum stock"),
        max_digits=12,
        decimal_places=3,
        default=Decimal(0),
        validators=NOT_NEGATIVE,
        help_text=_("Below this the part is on the reorder list."),
    )
    restock_days = models.PositiveSmallIntegerField(
        _("restocking time in days"),
        default=14,
        validators=[MinValueValidator(1), MaxValueValidator(1000)],
        help_text=_("From ordering until the part is on the shelf."),
    )
    risk_percent = models.FloatField(
        _("accepted risk in percent"),
        default=5,
        validators=[MinValueValidator(0.01), MaxValueValidator(50)],
        help_text=_("Of running out before a delivery arrives."),
    )
    active = models.BooleanField(_("still stocked"), default=True)
    ordered_on = models.DateField(_("ordered on"), null=True, blank=True)
    expected_on = models.DateField(
        _("delivery expected"), null=True, blank=True, help_text=_("If empty, after the restocking time.")
    )
    ordered_quantity = models.DecimalField(
        _("quantity on order"),
        max_digits=12,
        decimal_places=3,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal("0.001"))],
        help_text=_("If empty, any receipt completes the delivery."),
    )
    # The sum of the movements, which only cmms.parts.services changes.
    on_hand = models.DecimalField(_("in stock"), max_digits=12, decimal_places=3, default=Decimal(0), editable=False)
    history = HistoricalRecords(excluded_fields=["code_key", "name_key", "on_hand"])
    label_fields = ("code", "name")

    class Meta:
        verbose_name = _("spare part")
        ordering = ["code_key"]
        constraints = [
            models.UniqueConstraint(fields=["site", "code_key"], name="part_code_unique"),
            models.CheckConstraint(condition=~Q(code_key=""), name="part_has_code"),
            models.CheckConstraint(condition=Q(on_hand__gte=0), name="part_stock_not_negative"),
            models.CheckConstraint(condition=Q(minimum__gte=0, unit_cost__gte=0), name="part_amounts_not_negative"),
        ]

    def __str__(self) -> str:
        return f"{self.code} {self.name}"

    def get_absolute_url(self) -> str:
        return reverse("parts:part", args=[self.pk])

    @property
    def shortfall(self) -> Decimal:
        return max(self.minimum - self.on_hand, Decimal(0)) if self.active else Decimal(0)

    @property
    def on_order(self) -> bool:
        """Ordered, and neither received nor long overdue."""
        return self.expected_on is not None and self.expected_on >= self.site.today() - LONG_OVERDUE

    @property
    def delivery_is_late(self) -> bool:
        return self.expected_on is not None and self.expected_on < self.site.today()


class MachinePart(models.Model):
    """A part on a machine's list of spares."""

    part = models.ForeignKey(Part, models.CASCADE, related_name="listings", verbose_name=_("spare part"))
    machine = models.ForeignKey(Machine, models.CASCADE, related_name="listed_parts", verbose_name=_("machine"))
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("spare part of a machine")
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["machine", "part"], name="part_listed_once")]

    def __str__(self) -> str:
        return f"{self.machine}: {self.part}"


class MovementKind(models.TextChoices):
    RECEIPT = "receipt", pgettext_lazy("stock movement", "Receipt")
    ISSUE = "issue", pgettext_lazy("stock movement", "Issue")
    RETURN = "return", pgettext_lazy("stock movement", "Return")
    COUNT = "count", pgettext_lazy("stock movement", "Stocktaking")


class Movement(models.Model):
    """A line of the stock ledger. A receipt can be corrected; other mistakes are put right by a return or a count."""

    part = models.ForeignKey(Part, models.PROTECT, related_name="movements", verbose_name=_("spare part"))
    kind = models.CharField(_("kind"), max_length=10, choices=MovementKind)
    change = models.DecimalField(_("change in stock"), max_digits=12, decimal_places=3)
    balance = models.DecimalField(_("in stock afterwards"), max_digits=12, decimal_places=3)
    unit_cost = models.DecimalField(_("cost of one"), max_digits=PRICE_DIGITS, decimal_places=PRICE_DECIMALS)
    # Whether `unit_cost` came with a receipt. Otherwise it is the part's cost at the time.
    priced = models.BooleanField(default=False, editable=False)
    # The part's cost on either side of this line; null while no price is known.
    cost_before = models.DecimalField(max_digits=PRICE_DIGITS, decimal_places=PRICE_DECIMALS, null=True, editable=False)
    cost_after = models.DecimalField(max_digits=PRICE_DIGITS, decimal_places=PRICE_DECIMALS, null=True, editable=False)
    return_of = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="returns")
    note = models.CharField(_("note"), max_length=300, blank=True)
    at = models.DateTimeField(_("time"), default=timezone.now)
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+")
    # Whoever sends the same key for the same part again gets the same movement.
    key = models.CharField(max_length=100, blank=True)

    class Meta:
        verbose_name = _("stock movement")
        ordering = ["-id"]
        indexes = [
            models.Index(fields=["part", "at"], name="movement_by_part"),
            models.Index(fields=["unit_cost"], condition=Q(cost_after=None), name="movement_without_price"),
        ]
        constraints = [
            models.CheckConstraint(condition=Q(balance__gte=0), name="movement_balance_not_negative"),
            models.CheckConstraint(
                condition=Q(kind=MovementKind.RECEIPT, change__gte=0, return_of=None)
                | Q(kind=MovementKind.ISSUE, change__lt=0, return_of=None)
                | Q(kind=MovementKind.RETURN, change__gt=0, return_of__isnull=False)
                | Q(kind=MovementKind.COUNT, return_of=None),
                name="movement_matches_kind",
            ),
            models.UniqueConstraint(fields=["part", "key"], condition=~Q(key=""), name="movement_key_once"),
        ]

    def __str__(self) -> str:
        return f"{self.part} {self.change:+}"

    @property
    def price(self) -> Decimal | None:
        """Of a receipt: as it was entered."""
        return self.unit_cost if self.priced else None

    @property
    def kept(self) -> Decimal:
        """Of an issue: what has not been returned."""
        return -self.change - sum(returned.change for returned in self.returns.all())


class ReceiptCorrection(models.Model):
    """What a receipt said until somebody corrected it."""

    receipt = models.ForeignKey(Movement, models.CASCADE, related_name="corrections")
    quantity = models.DecimalField(max_digits=12, decimal_places=3)
    price = models.DecimalField(max_digits=PRICE_DIGITS, decimal_places=PRICE_DECIMALS, null=True)
    at = models.DateTimeField(default=timezone.now)
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return str(self.receipt)
