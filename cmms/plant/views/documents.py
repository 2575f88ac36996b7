from typing import Any

from django.http import FileResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from cmms.accounts.access import Can, allowed
from cmms.accounts.pages import DeletePage, FormPage, Link, ListPage
from cmms.accounts.requests import PageRequest, get_visible, requires
from cmms.core.web.tables import ListColumn
from cmms.core.web.uploads import file_response
from cmms.plant.forms.register import DocumentForm
from cmms.plant.models import Document, Machine
from cmms.plant.services.documents import remove_document, save_document
from cmms.plant.views.machines import machine_crumbs, machine_url


@requires(Can.VIEW)
def document_file(request: PageRequest, pk: int) -> FileResponse:
    document = get_visible(request, Document, pk=pk)
    return file_response(document.file, name=document.file_name, show_pdf=True)


@requires(Can.VIEW)
def machine_photo(request: PageRequest, pk: int) -> FileResponse:
    return file_response(get_visible(request, Machine, pk=pk).photo)


class DocumentList(ListPage):
    permission = Can.VIEW
    title = _("Documents")
    queryset = Document.objects.select_related("machine")
    columns = [
        ListColumn("title", _("Name"), link=True),
        ListColumn("kind", pgettext_lazy("document", "Kind")),
        ListColumn("machine__code", _("Machine"), link=lambda one: one.machine and machine_url(one.machine)),
        ListColumn("machine_type", _("Type")),
        ListColumn("file_name", _("File"), on_page=False),
        ListColumn("url", _("Link"), on_page=False),
    ]
    search = ["title", "file_name", "machine__code", "machine_type"]
    export_name = "documents"
    empty_text = _("Add manuals, drawings and certificates, and they open from the machine's QR label.")

    def get_crumbs(self) -> list[Link]:
        return machine_crumbs()

    def get_columns(self) -> list[ListColumn]:
        edit = ListColumn(
            "edit",
            "",
            value=lambda one: _("Edit"),
            link=lambda one: reverse("plant:document_edit", args=[one.pk]),
            exported=False,
        )
        return [*self.columns, *([edit] if allowed(self.request.user, Can.MAINTAIN) else [])]

    def get_actions(self) -> list[Link]:
        may_add = allowed(self.request.user, Can.MAINTAIN)
        return [Link(_("Add document"), reverse("plant:document_add"), primary=True)] if may_add else []


def _crumbs(machine: Machine | None) -> list[Link]:
    return machine_crumbs(machine) if machine else [*machine_crumbs(), Link(_("Documents"), reverse("plant:documents"))]


class DocumentAdd(FormPage):
    """The URL may name the machine."""

    permission = Can.MAINTAIN
    title = _("Add document")
    queryset = Machine.objects.select_related("site")
    form_class = DocumentForm
    merges = False

    def get_crumbs(self) -> list[Link]:
        return _crumbs(self.object)

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"instance": Document(site=self.request.site, machine=self.object)}

    def save(self, form: DocumentForm) -> str:
        save_document(form.document(), form.cleaned_data["file"], actor=self.request.actor)
        return self.get_crumbs()[-1].url


class _DocumentPage(FormPage):
    permission = Can.MAINTAIN
    queryset = Document.objects.select_related("site", "machine")

    def get_crumbs(self) -> list[Link]:
        return _crumbs(self.object.machine)


class DocumentEdit(_DocumentPage):
    form_class = DocumentForm

    def get_actions(self) -> list[Link]:
        return [Link(_("Delete"), reverse("plant:document_delete", args=[self.object.pk]))]

    def save(self, form: DocumentForm) -> str:
        document = save_document(form.document(), form.cleaned_data.get("file"), actor=self.request.actor)
        return _crumbs(document.machine)[-1].url


class DocumentDelete(DeletePage, _DocumentPage):
    def get_context_data(self, **context: Any) -> dict[str, Any]:
        self.intro = _("This cannot be taken back.")
        if self.object.machine_type:
            self.intro = _("Every machine of the type %(type)s loses it.") % {"type": self.object.machine_type}
        return super().get_context_data(**context)

    def delete_object(self) -> None:
        remove_document(self.object, actor=self.request.actor)
