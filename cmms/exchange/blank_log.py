"""An empty log to fill in, which the reader takes without options in either language."""

import io
from collections.abc import Sequence

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from cmms.downtime.models import Category

_ROWS = 10_000


def blank_log(machine_codes: Sequence[str]) -> bytes:
    import xlsxwriter

    columns = (
        (_("Machine"), "@", _("The machine's code.")),
        (pgettext("log column", "Start"), "yyyy-mm-dd hh:mm", _("The date and time at which it stopped.")),
        (pgettext("log column", "End"), "yyyy-mm-dd hh:mm", _("When it could run again. Empty while it is down.")),
        (_("Category"), "@", ", ".join(map(str, Category.labels)) + "."),
        (pgettext("log column", "Reason"), "@", _("Use the same words for the same cause.")),
        (pgettext("log column", "Repair start"), "yyyy-mm-dd hh:mm", _("Only if the repair had to wait.")),
        (pgettext("log column", "Component"), "@", _("The part of the machine that failed.")),
        (pgettext("log column", "Tool"), "@", _("For a tool failure.")),
        (pgettext("log column", "Renews"), "@", _("Yes, if this maintenance made the machine as good as new.")),
        (_("Note"), "@", _("Anything else.")),
    )
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        log, guide, lists = (book.add_worksheet(name) for name in (_("Log"), _("Help"), "lists"))
        bold = book.add_format({"bold": True, "bottom": 1})
        guide.set_column(0, 0, 100)
        guide.write_string(0, 0, _("Write one row for each stop. Only the machine and the start are needed."), bold)
        for at, (header, number_format, explanation) in enumerate(columns):
            log.set_column(at, at, 20, book.add_format({"num_format": number_format}))
            log.write_string(0, at, header, bold)
            guide.write_string(at + 2, 0, f"{header}: {explanation}")
        log.freeze_panes(1, 0)
        lists.hide()
        for row, code in enumerate(machine_codes):
            lists.write_string(row, 0, code)
        choices = {3: list(map(str, Category.labels)), 8: [_("yes"), _("no")]}
        for at, words in choices.items():
            log.data_validation(1, at, _ROWS, at, {"validate": "list", "source": words})
        if machine_codes:
            source = f"=lists!$A$1:$A${len(machine_codes)}"
            log.data_validation(1, 0, _ROWS, 0, {"validate": "list", "source": source, "error_type": "warning"})
    return file.getvalue()
