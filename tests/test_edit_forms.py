"""Every page with a form, found from the URLs: an older copy of it never erases what was saved since."""

import json
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django import forms
from django.db import transaction
from django.utils import timezone

from cmms.accounts.middleware import stated
from cmms.accounts.pages import FormPage
from cmms.core.web.merging import merged_fields, shows_stored_values
from tests.support.access import APPS, rows_of
from tests.support.forms import confirmed, filled

# Pages that show values in a form, but edit nothing that is stored. Each says why.
NOT_EDITS = {
    "accounts:invite": "makes links for the people who are ticked",
    "downtime:shift": "adds stops",
    "downtime:machine": "adds a step to a stop",
    "downtime:label": "adds a step to a stop",
    "downtime:log_stop": "adds a stop",
    "downtime:label_log_stop": "adds a stop",
    "plant:pattern_add": "adds shifts from a date",
    "plant:machine_document_add": "adds a document",
    "plant:machines_change": "sets only what is typed",
    "advice:costs": "sets just the two costs that the advice's card asks for",
    "dashboard:missing_calendar": "fills in a calendar only where there is none",
    "work:use_part": "takes parts from stock",
}


def other_values(bound, shown):
    """Values that the field may take instead of the one shown."""
    field = bound.field
    if isinstance(field.widget, forms.CheckboxInput):
        return [[] if shown else ["on"]]
    if choices := list(getattr(field.widget, "choices", ())):
        keys = [key for group, label in choices for key, _ in (label if isinstance(label, list) else [(group, 0)])]
        return [[str(key)] for key in keys if key not in (None, "") and [str(key)] != shown][:2]
    text = "".join(shown)
    if isinstance(field, forms.DateTimeField):
        moment = field.to_python(text) or timezone.now()
        return [[f"{timezone.localtime(moment - timedelta(minutes=n)):%Y-%m-%dT%H:%M}"] for n in (1, 2)]
    if isinstance(field, forms.DateField):
        return [[str(date.fromisoformat(text or "2025-06-10") + timedelta(days=n))] for n in (1, 2)]
    if isinstance(field, forms.IntegerField):
        return [[str(Decimal(text or 0) + n)] for n in (1, 2)]
    return [[f"{letter}{text or ('@example.com' if isinstance(field, forms.EmailField) else '')}"] for letter in "ab"]


def opened_with(page):
    state = filled(page).get("_opened") if page.status_code == 200 else None
    return json.loads(state[0])["fields"] if state else None


def stored(client, url):
    return opened_with(client.get(url))


def save(client, url, sent):
    answer = client.post(url, sent)
    return client.post(url, confirmed(answer)) if 'name="_confirmed"' in answer.text else answer


def faults_of(client, url, page, opened):
    """Changes one field after another behind an open page. A form that stores none of them is no edit form."""
    older = filled(page)
    for name, bound in merged_fields(page.context["form"]).items():
        theirs, mine, *_ = [*other_values(bound, opened[name]), None, None]
        if theirs is None or name in ("is_active", "all_sites", "role"):
            continue
        with transaction.atomic():
            saved = save(client, url, older | {bound.html_name: theirs}).status_code == 302
            newer = stored(client, url) if saved else None
            if newer and newer.get(name, opened[name]) != opened[name]:
                save(client, url, older)
                if (stored(client, url) or {}).get(name) != newer[name]:
                    yield f"{url}: an older form erases {name}"
                elif mine and not getattr(bound.field.widget, "allow_multiple_selected", False):
                    answer = client.post(url, older | {bound.html_name: mine})
                    if f'name="_keep_{bound.html_name}"' not in answer.text or stored(client, url) != newer:
                        yield f"{url}: a conflict in {name} is not shown"
                transaction.set_rollback(True)
                return
            transaction.set_rollback(True)
    if isinstance(form := page.context["form"], forms.BaseModelForm) and shows_stored_values(form):
        yield f"{url}: no change could be saved, so nothing was tried; give its row in tests/access valid values"


@pytest.mark.parametrize("app", APPS)
def test_no_older_form_erases_newer_data(app, site, machine, client_as):
    client, faults = client_as("owner"), []
    machine.refresh_from_db()
    for row in rows_of(app, site, machine):
        url, view = row.url, row.view
        if row.is_api or row.name in NOT_EDITS or not row.read:
            continue
        if not (row.write or hasattr(getattr(view, "view_class", None), "post")):
            continue
        page = client.get(url)
        form = page.context.get("form") if page.status_code == 200 and page.context else None
        if not isinstance(form, forms.BaseForm) or not merged_fields(form):
            continue
        merges = issubclass(getattr(view, "view_class", object), FormPage) and stated(view, "merges")
        if merges and (opened := opened_with(page)) is not None:
            if stored(client, url) != opened:
                faults.append(f"{row.name}: its initial values change by themselves; make them callables")
            faults += faults_of(client, url, page, opened)
        elif shows_stored_values(form) or (merges and form.opened_state):
            faults.append(f"{row.name}: use FormPage with core/form_errors.html, or list it in NOT_EDITS")
    assert not faults, "\n".join(faults)
