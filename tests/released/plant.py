"""Opening and reading a release's plant. This runs in a process of its own, whose database it is."""

import gzip
import hashlib
import json
import zipfile
from datetime import datetime
from pathlib import Path
from unittest.mock import patch

from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.models import Max
from django.test import Client
from django.utils import timezone

from cmms.accounts.models import User
from cmms.accounts.tokens import issue_token
from cmms.advice.freshness import ranked
from cmms.core.row_ids import last_id
from cmms.figures.reading import site_figures
from cmms.operations.backup import layout
from cmms.parts.models import Part
from cmms.plant.models import Machine, Site
from cmms.reports.periods import Period
from cmms.search.finding import find
from cmms.summaries.basis import has_changed
from cmms.summaries.models import Summary
from cmms.work.models import WorkOrder
from tests.released.surface import PARTS
from tests.support.schema import quick_migrations, schema

# A later release adds its own lists of stored rows here.
_LISTS = (
    *("sites", "calendars", "machines", "components", "tools", "people"),
    *("reasons", "labels", "stops", "imports", "counts", "standby-classes", "failure-classes", "failure-modes"),
    *("lines", "line-simulations", "meters", "readings", "parts", "stock-movements", "plans", "work-orders"),
    *("work-steps", "work-labour", "work-parts", "work-comments", "work-attachments", "subscriptions", "summaries"),
)


def upgraded(release):
    call_command("upgrade")
    return _contents(Path(release))


def restored(release):
    with quick_migrations():
        call_command("restore", Path(release, "backup.zip"))
    return _contents(Path(release))


def _contents(release):
    with _on_the_day_of(release):
        figures = site_figures(Site.objects.get(pk=1), Period.year(2025))
        return {
            "answers": _answers(),
            "failures in 2025": figures.tally.failures,
            "ranked advice": ranked(timezone.now()).count(),
            "summaries changed": [has_changed(summary) for summary in Summary.objects.all()],
            "not found by search": [str(row) for row in _not_found()],
            "ids free again": [model._meta.label for model in apps.get_models() if _would_reuse_an_id(model)],
            "schema": {connection.vendor: schema()},
        }


def keep(release):
    """Writes a release's folder."""
    folder = Path(release)
    folder.mkdir()
    call_command("upgrade")
    call_command("backup", folder / "backup.zip")
    with zipfile.ZipFile(folder / "data-folder.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for path in (*settings.DATA_DIR.glob("*.sqlite3*"), *settings.DATA_DIR.glob("media/**/*")):
            archive.write(path, path.relative_to(settings.DATA_DIR))
    with _on_the_day_of(folder):
        # A row's version is a digest of all its fields, so it changes when a field is added.
        lasting = {path: value for path, value in _answers().items() if not path.endswith(".version")}
    (folder / "answers.json.gz").write_bytes(gzip.compress(json.dumps(lasting).encode()))
    lines = sorted({line for part in PARTS.values() for line in part()})
    (folder / "surface.txt").write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")


def _on_the_day_of(release):
    """The clock stands at the moment of the backup, when the release's stored figures were still fresh."""
    with zipfile.ZipFile(release / "backup.zip") as archive:
        then = datetime.fromisoformat(json.loads(archive.read(layout.MANIFEST))["created"])
    return patch.object(timezone, "now", lambda: then)


def _not_found():
    person = User.objects.get(username="administrator")
    solved = WorkOrder.objects.filter(status="done").exclude(remedy="").latest("closed_at")
    machine, part = Machine.objects.earliest("pk"), Part.objects.earliest("pk")
    for row, kind, text in (
        (machine, "machine", machine.code),
        (part, "part", part.name),
        (solved, "remedy", solved.remedy),
    ):
        if row.pk not in [hit.id for hit in find(person, text.upper(), kind).hits]:
            yield row


def _would_reuse_an_id(model):
    if not hasattr(model._meta, "simple_history_manager_attribute") or model._meta.pk.is_relation:
        return False
    history = getattr(model, model._meta.simple_history_manager_attribute)
    return last_id(model) < (history.aggregate(last=Max(model._meta.pk.name))["last"] or 0)


def _answers():
    token = issue_token(User.objects.get(username="administrator"), "test")[1]
    client = Client(headers={"authorization": f"Bearer {token}", "host": "127.0.0.1:8000"})

    def get(address):
        response = client.get(address)
        assert response.status_code == 200, (address, response.status_code)
        return response

    def listed(path):
        page = {"next": f"/api/v1/{path}/?page_size=1000"}
        while page["next"]:
            page = get(page["next"]).json()
            yield from page["results"]

    found = {name: list(listed(name)) for name in _LISTS}
    found["history"] = {row: list(listed(f"{row}/history"))[::-1] for row in ("machines/1", "stops/1", "work-orders/1")}
    files = [
        *(f"stops/{stop['id']}/photo" for stop in found["stops"] if stop["photo"]),
        *(f"work-attachments/{attachment['id']}/file" for attachment in found["work-attachments"]),
        *(f"summaries/{summary['id']}/pdf" for summary in found["summaries"]),
    ]
    found["files"] = {path: [200, hashlib.sha256(get(f"/api/v1/{path}/").getvalue()).hexdigest()] for path in files}
    found["2025"] = {
        machine["code"]: [machine["failures"], {kind: round(hours, 6) for kind, hours in machine["hours"].items()}]
        for machine in get("/api/v1/reports/?site=1&period=2025").json()["machines"]
    }
    return _by_path(found)


def _by_path(value):
    """{".stops[7].note": "..."}: a row goes by its id, any other item by its place."""
    if isinstance(value, dict):
        steps = {f".{key}": inner for key, inner in value.items()}
    elif isinstance(value, list):
        steps = {f"[{item.get('id', n) if isinstance(item, dict) else n}]": item for n, item in enumerate(value)}
    else:
        return {"": value}
    return {step + path: leaf for step, inner in steps.items() for path, leaf in _by_path(inner).items()}
