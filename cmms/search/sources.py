"""The kinds of thing that the search box finds: where each is looked for, and how it reads."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.db.models import Case, F, Q, QuerySet, Value, When
from django.urls import reverse
from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import Can, allowed, visible
from cmms.accounts.models import User
from cmms.core import formats
from cmms.core.indexes import by_index, by_key, is_by_key
from cmms.core.searching import equal_to, holding, search, search_words
from cmms.core.sheets.words import fold, has_digit
from cmms.core.text import match_key, plain_key
from cmms.core.word_index import FEW, possible_rows
from cmms.downtime.expressions import HasText
from cmms.downtime.models import Stop
from cmms.downtime.queries import containing, of_machines
from cmms.downtime.starter_reasons import starter_names_with
from cmms.parts.models import Part
from cmms.parts.views import SEARCHED as PART_TEXTS
from cmms.plant.models import Document, DocumentKind, Machine, Site
from cmms.work.models import OrderStatus, WorkOrder

__all__ = ["SOURCES", "HitText", "SearchSource"]

_MACHINE_CODES = ("code", "serial_number", "inventory_number")
_MACHINE_TEXTS = (*_MACHINE_CODES, "name", "type", "maker", "model", "supplier", "notes", "area__path")
_MACHINE_NAMES = (*_MACHINE_CODES, "name")
_TASK_TEXTS = ("title", "description", "comments__text", *(f"machine__{name}" for name in _MACHINE_NAMES))
_SOLUTION_TEXTS = ("cause", "remedy")
_SOLVED = Q(status=OrderStatus.DONE) & ~Q(cause="", remedy="")


class HitText(NamedTuple):
    site: Site
    url: str
    title: str
    facts: Sequence[object]
    passages: Sequence[str] = ()
    """Longer texts, of which the words around a match are shown."""
    lead: str = ""
    """One that is shown whether or not it matches."""


@dataclass(frozen=True)
class SearchSource:
    kind: str
    label: str | Promise
    permission: Can
    rows: Callable[[User, str], Iterable[QuerySet[Any]]]
    """The person's matching rows, best first, in parts that are read only as far as needed.

    A row with a true `exact` has the query as its code.
    """
    text: Callable[[Any], HitText]


def _exact_first(rows: QuerySet[Any], exact: Q, *order: Any) -> QuerySet[Any]:
    ranked: QuerySet[Any] = rows.annotate(exact=Case(When(exact, then=1), default=0))
    return ranked.order_by("-exact", *order)


def _machines(user: User, query: str) -> Iterator[QuerySet[Machine]]:
    machines = visible(user, Machine)
    # SQLite keeps JSON with its accents escaped, so the plant's own fields are compared here.
    readable = machines.exclude(own_fields={}) if allowed(user, Can.VIEW_REPORTS) else machines.none()
    own = {pk: plain_key(" ".join(fields.values())) for pk, fields in readable.values_list("pk", "own_fields")}
    # Nobody remembers whether it is "P-250" or "P250".
    bare = fold(query)
    codes = machines.values_list("pk", "code") if has_digit(bare) and not bare.isdigit() else []
    coded = Q(pk__in=[pk for pk, code in codes if fold(code) == bare])
    for word in search_words(query):
        in_own = Q(pk__in=[pk for pk in own if word in own[pk]])
        machines = machines.filter(holding(_MACHINE_TEXTS, word) | in_own | coded)
    order = (F("retired").desc(nulls_first=True), "code_key", "pk")
    yield _exact_first(machines.select_related("site", "area"), equal_to(_MACHINE_CODES, query), *order)


def _machine_text(machine: Machine) -> HitText:
    facts = [
        f"{machine.maker} {machine.model}".strip() or machine.type,
        machine.area,
        machine.serial_number and _("serial no. %(number)s") % {"number": machine.serial_number},
        machine.inventory_number and _("inventory no. %(number)s") % {"number": machine.inventory_number},
        "" if machine.in_service else _("retired"),
    ]
    url, title = reverse("plant:machine", args=[machine.pk]), f"{machine.code} {machine.name}".strip()
    return HitText(machine.site, url, title, facts, [machine.notes, machine.supplier])


def _parts(user: User, query: str) -> Iterator[QuerySet[Part]]:
    parts = search(visible(user, Part).select_related("site"), PART_TEXTS, query)
    yield _exact_first(parts, equal_to(["code"], query), "-active", "code_key", "pk")


def _part_text(part: Part) -> HitText:
    stock = f"{_('In stock')}: {formats.number(part.on_hand)} {part.unit}".strip()
    state = _("On order") if part.on_order else "" if part.active else _("No longer stocked")
    return HitText(part.site, part.get_absolute_url(), str(part), [stock, state, part.location, part.supplier])


def _documents(user: User, query: str) -> Iterator[QuerySet[Document]]:
    documents = visible(user, Document).select_related("site", "machine")
    for word in search_words(query):
        machines = Machine.objects.filter(holding(_MACHINE_NAMES, word)).order_by()
        # "R5 manual" also finds the manual of R5's type.
        types = {machine_type for machine_type in machines.values_list("type", flat=True) if machine_type}
        of_machine = Q(machine__in=machines) | Q(type_key__in=[match_key(one) for one in types])
        kinds = [kind for kind, label in DocumentKind.choices if word in plain_key(str(label))]
        documents = documents.filter(
            holding(["title", "file_name", "machine_type"], word) | of_machine | Q(kind__in=kinds)
        )
    yield documents


def _document_text(document: Document) -> HitText:
    facts = [document.get_kind_display(), document.machine or document.machine_type, document.file_name]
    return HitText(document.site, document.get_absolute_url(), document.title, facts)


def _unsolved_orders(user: User, query: str) -> Iterator[QuerySet[WorkOrder]]:
    """Of these, only the few that are not done can have a cause or a remedy."""
    not_done = [status for status in OrderStatus.values if status != OrderStatus.DONE]
    numbered, orders = _orders(
        user, query, ~_SOLVED, _TASK_TEXTS, lambda word: [Q(holding(_SOLUTION_TEXTS, word), status__in=not_done)]
    )
    yield numbered
    yield orders.filter(closed_at=None).order_by("due", "pk")
    yield from _latest_closed_first(orders)


def _remedies(user: User, query: str) -> Iterator[QuerySet[WorkOrder]]:
    numbered, orders = _orders(user, query, _SOLVED, (*_TASK_TEXTS, *_SOLUTION_TEXTS), lambda word: [])
    yield numbered
    yield from _latest_closed_first(orders)


def _orders(
    user: User, query: str, which: Q, texts: Sequence[str], also: Callable[[str], list[Q]]
) -> tuple[QuerySet[WorkOrder], QuerySet[WorkOrder]]:
    """The order whose number the query is, and the others that hold its words."""

    def other_ways(word: str) -> list[Q]:
        """A title that is a starter reason is found by the name that the reader sees."""
        titles = [name for name in starter_names_with(word) if word not in plain_key(name)]
        return [*also(word), *_titled(titles)]

    orders = WorkOrder.objects.filter(which, of_machines(visible(user, Machine))).select_related("machine__site")
    number = re.fullmatch(r"#? ?([1-9][0-9]{0,17})", query.strip())
    keys = [int(number[1])] if number else []
    numbered = by_key(orders.filter(pk__in=keys)).annotate(exact=Value(True))
    return numbered, search(orders.exclude(pk__in=keys), texts, query, also=other_ways)


def _titled(titles: list[str]) -> Iterator[Q]:
    """Titles have no index of their own, but their words have."""
    keys: set[int] = set()
    for title in titles:
        possible = possible_rows(WorkOrder, ["title"], max(search_words(title), key=len))
        if "title" not in possible:
            yield Q(title__in=titles)
            return
        keys |= possible["title"]
    if keys:
        yield Q(title__in=titles, pk__in=keys)


def _latest_closed_first(orders: QuerySet[WorkOrder]) -> Iterator[QuerySet[WorkOrder]]:
    """A common word is soon found among the latest. If it is not, reading the table is quicker than its index."""
    closed = orders.filter(closed_at__isnull=False).order_by("-closed_at", "-pk")
    times = WorkOrder.objects.filter(closed_at__isnull=False).order_by("-closed_at").values_list("closed_at", flat=True)
    for recently in () if is_by_key(closed) else times[FEW : FEW + 1]:
        yield by_index(closed.filter(closed_at__gte=recently), "order_by_closing")
        closed = by_key(closed.filter(closed_at__lt=recently))
    yield closed


def _order_text(order: WorkOrder) -> HitText:
    site = order.machine.site
    day = order.closed_at.astimezone(site.zone).date() if order.closed_at else order.due
    facts = [order.machine, order.get_status_display(), formats.day(day)]
    solution = " → ".join(filter(None, [order.cause, order.remedy]))
    return HitText(site, order.get_absolute_url(), str(order), facts, [order.description], solution)


def _notes(user: User, query: str) -> Iterator[QuerySet[Stop]]:
    """Before a plant had work orders here, its remedies were written in the log."""
    noted = Stop.objects.filter(HasText("note"), of_machines(visible(user, Machine)), voided=False)
    stops = containing(noted, query).select_related("machine__site", "reason").order_by("-start", "-pk")
    yield stops if is_by_key(stops) else by_index(stops, "stop_with_note")


def _note_text(stop: Stop) -> HitText:
    site, title = stop.machine.site, str(stop.reason or stop.get_category_display())
    facts = [stop.machine, formats.moment(stop.start, site.zone)]
    return HitText(site, reverse("downtime:stop", args=[stop.pk]), title, facts, lead=stop.note)


SOURCES = (
    SearchSource("machine", _("Machines"), Can.VIEW, _machines, _machine_text),
    SearchSource("part", _("Spare parts"), Can.VIEW_REPORTS, _parts, _part_text),
    SearchSource("document", _("Documents"), Can.VIEW, _documents, _document_text),
    SearchSource("order", _("Work orders"), Can.VIEW, _unsolved_orders, _order_text),
    SearchSource("remedy", _("Earlier remedies"), Can.VIEW, _remedies, _order_text),
    SearchSource("stop", _("Notes in the log"), Can.VIEW, _notes, _note_text),
)
