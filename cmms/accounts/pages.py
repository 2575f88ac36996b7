"""Base views for pages. Each states its `permission`, and sees only the rows of the person's sites."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from functools import cached_property
from typing import Any, NamedTuple

from django import forms
from django.contrib import messages
from django.core.exceptions import ImproperlyConfigured
from django.db import transaction
from django.db.models import Model, QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect, QueryDict
from django.urls import reverse
from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _
from django.views.generic import TemplateView

from cmms.accounts.access import Can, at_site, path_to_site
from cmms.accounts.requests import PageRequest, get_visible, limit_choices, local_path
from cmms.core.errors import InputError
from cmms.core.web.exports import export_response
from cmms.core.web.forms import Form, adapt_fields, errors_into
from cmms.core.web.held_files import hold_files, restore_files
from cmms.core.web.merging import OPENED, Merge, merged_fields, opened_state, shows_stored_values
from cmms.core.web.questions import ask
from cmms.core.web.tables import ListColumn, ListTable
from cmms.core.writes import lock_row

__all__ = ["DeletePage", "FormPage", "Link", "ListPage", "Page"]

Text = str | Promise


class Link(NamedTuple):
    label: Text
    url: str
    primary: bool = False


class Page(TemplateView):
    """With a `queryset`, the URL's `pk` names `self.object`, which the template gets as `object`."""

    request: PageRequest
    permission: Can | None = None
    write_permission: Can | None = None
    needs_site = True
    queryset: QuerySet[Any] | None = None
    title: Text = ""
    subtitle: Text = ""
    object: Any = None

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        self.object = self.get_object()
        return super().dispatch(request, *args, **kwargs)

    def get_object(self) -> Any:
        if self.queryset is None or "pk" not in self.kwargs:
            return None
        return get_visible(self.request, self.queryset, pk=self.kwargs["pk"])

    def get_title(self) -> Text:
        return self.title or str(self.object or "")

    def get_crumbs(self) -> Sequence[Link]:
        """The pages above this one."""
        return []

    def get_actions(self) -> Sequence[Link]:
        """The buttons beside the heading."""
        return []

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        frame = {"title": self.get_title(), "subtitle": self.subtitle, "object": self.object}
        return super().get_context_data(
            **frame | {"crumbs": self.get_crumbs(), "actions": self.get_actions()} | context
        )


class ListPage(Page):
    """The current site's rows of `queryset`. With an `export_name`, also as CSV and XLSX."""

    template_name = "core/list_page.html"
    columns: Sequence[ListColumn] = ()
    search: Sequence[str] = ()
    filterset_class: Any = None
    table_class = ListTable
    export_name = ""
    empty_text: Text = _("There is nothing here yet.")
    page_size = 50

    def get_object(self) -> Any:
        return None

    def get_queryset(self) -> QuerySet[Any]:
        assert self.queryset is not None
        return at_site(self.request.site, self.queryset)

    def get_columns(self) -> Sequence[ListColumn]:
        return self.columns

    def row_style(self, row: Any) -> str:
        return ""

    @cached_property
    def table(self) -> ListTable:
        rows, filters = self.get_queryset(), None
        if self.filterset_class:
            filterset = self.filterset_class(self.request.GET, rows, request=self.request)
            filters = limit_choices(self.request, filterset.form)
            adapt_fields(filters)
            rows = filterset.qs if filterset.is_valid() else rows.none()
        return self.table_class(
            rows,
            self.get_columns(),
            self.request.GET,
            searchable=self.search,
            filters=filters,
            row_style=self.row_style,
            page_size=self.page_size,
        )

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if not (self.export_name and "export" in request.GET):
            return super().get(request, *args, **kwargs)
        if self.table.filters and self.table.filters.errors:
            raise InputError(self.table.filters.errors.as_text())
        return export_response(self.export_name, request.GET["export"], *self.table.export())

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(table=self.table, **context)


class FormPage(Page):
    """A form whose `save` calls a service. Without a `form_class` it asks for a confirmation.

    It saves only what the person changed since the page was opened, and first asks the form's `questions`.
    Opened with `?next=/path`, it leads back there.
    """

    template_name = "core/form_page.html"
    form_class: type[forms.BaseForm] = Form
    intro: Text = ""
    submit_label: Text = _("Save")
    success_message: Text = _("Saved.")
    danger = False
    merges = True
    """False where the form's initial values are suggestions, and not something stored that it edits."""

    def save(self, form: Any) -> Model | str | HttpResponse:
        """Call the service, and return where to go: an object with get_absolute_url, a URL or a response."""
        raise NotImplementedError

    def get_form_kwargs(self) -> dict[str, Any]:
        """A model form edits its own copy of `self.object`, so that the heading never shows a refused value."""
        model = getattr(getattr(self.form_class, "_meta", None), "model", None)
        return {"instance": self.get_object()} if model and isinstance(self.object, model) else {}

    def get_form(self) -> forms.BaseForm:
        options = self.get_form_kwargs()
        if self.request.method == "POST":
            options = {"data": self.request.POST, "files": self.request.FILES, **options}
        return limit_choices(self.request, self.form_class(**options))

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        context = super().get_context_data(**context)
        if "form" not in context:
            context["form"] = self.get_form()
        if (form := context["form"]) is not None and self.merges:
            vars(form)["opened_state"] = self._opened_state(form)
        context.setdefault("cancel_url", self._way_back or (context["crumbs"][-1].url if context["crumbs"] else ""))
        return context

    @property
    def _way_back(self) -> str:
        return local_path(self.request.GET.get("next", ""))

    def get_locks(self) -> Sequence[Model]:
        """The rows that are held from reading what is stored until saving, in the order that services lock them."""
        row = self.object if isinstance(self.object, Model) else self.request.site
        try:
            path = path_to_site(row) if row else []
        except ImproperlyConfigured:  # a person's own row, such as a token
            path = [row]
        # What belongs to a machine is guarded by the machine, and need not hold up the whole site.
        return [held for held in reversed(path[:-1] if len(path) > 2 else path) if held]

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        restore_files(request)
        outcome: Any = None
        with self._merged() as merge:
            form = self.get_form()
            form.is_valid()
            if merge:
                merge.refuse(form)
            if not form.errors:
                ask(form, getattr(form, "questions", list)())
            if not form.errors:
                with errors_into(form):
                    outcome = self.save(form)
        if form.errors:
            hold_files(form)
            return self.render_to_response(self.get_context_data(form=form))
        if self.success_message:
            messages.success(request, str(self.success_message))
        if merge and merge.taken_over:
            said = _("Changes that others made in the meantime are kept: %(fields)s.")
            messages.info(request, said % {"fields": ", ".join(merge.taken_over)})
        if isinstance(outcome, HttpResponse):
            return outcome
        return HttpResponseRedirect(
            self._way_back or (outcome if isinstance(outcome, str) else outcome.get_absolute_url())
        )

    def _opened_state(self, form: forms.BaseForm) -> str:
        if self.request.method == "POST":
            return self.request.POST.get(OPENED, "")
        edits = self.object is not None or isinstance(form, forms.BaseModelForm) or shows_stored_values(form)
        return opened_state(form) if edits and merged_fields(form) else ""

    @contextmanager
    def _merged(self) -> Iterator[Merge | None]:
        """Hold the row, read it afresh, and put what others have changed into the request's POST."""
        request = self.request
        if not self.merges or (self.object is None and not request.POST.get(OPENED)):
            yield None
            return
        with transaction.atomic():
            for row in self.get_locks():
                lock_row(type(row), row.pk)
            self.object = self.get_object()
            merge = None
            if request.POST.get(OPENED):
                current = self._form_as_opened_now()
                if not isinstance(current, forms.BaseModelForm) or shows_stored_values(current):
                    # A label's visitor is shown no people.
                    row = getattr(current, "instance", self.object) if request.user.is_authenticated else None
                    merge = Merge(request.POST, current, row)
                    request.POST = merge.data  # type: ignore[assignment]
            yield merge

    def _form_as_opened_now(self) -> forms.BaseForm:
        page = copy(self)
        page.request = copy(self.request)
        page.request.method, page.request.POST = "GET", QueryDict()
        return page.get_form()


class DeletePage(FormPage):
    """Asks before it deletes `self.object`."""

    submit_label = _("Delete")
    success_message = _("Deleted.")
    danger = True
    leads_to = ""
    """The name of the page that follows; by default it is the last of the crumbs."""

    def delete_object(self) -> None:
        """Call the service, where the row has one."""
        self.request.actor.delete(self.object)

    def save(self, form: object) -> str:
        following = reverse(self.leads_to) if self.leads_to else self.get_crumbs()[-1].url
        self.delete_object()
        return following
