from cmms.work.models.choices import ACTIVE, Counting, Kind, MeterKind, Priority, Status, Trigger, Unit
from cmms.work.models.meters import Meter, Reading
from cmms.work.models.order_lines import Attachment, ChecklistItem, Comment, Labour, PartUse
from cmms.work.models.orders import WorkOrder
from cmms.work.models.plans import Plan
from cmms.work.models.settings import FeedKey, Rates

__all__ = [
    "ACTIVE",
    "Attachment",
    "ChecklistItem",
    "Comment",
    "Counting",
    "FeedKey",
    "Kind",
    "Labour",
    "Meter",
    "MeterKind",
    "PartUse",
    "Plan",
    "Priority",
    "Rates",
    "Reading",
    "Status",
    "Trigger",
    "Unit",
    "WorkOrder",
]
