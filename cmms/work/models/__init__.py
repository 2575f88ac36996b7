from cmms.work.models.choices import (
    ACTIVE,
    Counting,
    MeterKind,
    OrderKind,
    OrderStatus,
    Priority,
    RequestDecision,
    Requirement,
    Trigger,
    Unit,
)
from cmms.work.models.meters import Meter, Reading
from cmms.work.models.order_items import Attachment, ChecklistItem, Comment, Labour, PartUse
from cmms.work.models.orders import WorkOrder
from cmms.work.models.plans import Plan, PlanDates
from cmms.work.models.settings import FeedKey, Rates

__all__ = [
    "ACTIVE",
    "Attachment",
    "ChecklistItem",
    "Comment",
    "Counting",
    "FeedKey",
    "Labour",
    "Meter",
    "MeterKind",
    "OrderKind",
    "OrderStatus",
    "PartUse",
    "Plan",
    "PlanDates",
    "Priority",
    "Rates",
    "Reading",
    "RequestDecision",
    "Requirement",
    "Trigger",
    "Unit",
    "WorkOrder",
]
