from typing import Any

from django.conf import settings
from django.core.cache import cache
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.http import FileResponse, Http404, HttpRequest, JsonResponse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from cmms.accounts.access import Can
from cmms.accounts.pages import Page
from cmms.accounts.requests import PageRequest, requires
from cmms.core.mail import has_mail_server
from cmms.core.web.links import absolute_url
from cmms.operations.backup.nightly import check_backups
from cmms.operations.health import Health, check_health
from cmms.operations.troubles import backup_trouble

# Anyone may ask, so asking often must cost nothing.
_CACHE_SECONDS = 2

_SWEEP_NAMES = {
    "figures": _("Hours and losses"),
    "analyses": _("Stored statistics"),
    "summaries": _("Summaries"),
    "reissues": _("Summaries on request"),
    "alerts": _("Alerts"),
    "alert mail": _("Alerts by mail"),
    "chats": _("Alerts to team chats"),
    "old alerts": _("Clearing of old alerts"),
    "data checks": _("Data checks"),
    "word index": _("Index of words for searching"),
    "mail": _("Outgoing mail"),
    "advice": _("Ranking of advice"),
    "plans": _("Work orders from plans"),
    "measured costs": _("Measured costs"),
    "work of leavers": _("Work of people who have left"),
    "retired machines": _("Work on retired machines"),
    "simulations": _("Simulations of lines"),
    "reports": _("Reports of a site"),
    "machine reports": _("Reports of a machine"),
    "imports": _("Imports"),
    "list imports": _("Lists sent to the API"),
    "import drafts": _("Clearing of unfinished imports"),
    "abandoned imports": _("Clearing after an import that was cut off"),
    "password mail": _("Invitations and forgotten passwords"),
    "expired sessions and keys": _("Clearing of expired sign-ins"),
    "backup": _("Nightly backup"),
    "finished jobs": _("Clearing of finished jobs"),
}


@requires(Can.PUBLIC)
@require_safe
@never_cache
def health(request: HttpRequest) -> JsonResponse:
    """For monitors. It names no site, machine, address or error."""
    state: Health = cache.get("health") or check_health()
    cache.add("health", state, _CACHE_SECONDS)
    answer = {
        "status": state.status,
        "database": state.database,
        "broker": state.broker,
        "last_sweep": state.last_sweep,
        "backlog": state.backlog,
        "failing_mail": state.failing_mail,
        "backup": state.backup and state.backup.state,
        "last_backup": state.backup and state.backup.made_at,
        "sweeps": {s.name: {"state": s.state, "last_run": s.last_run, "backlog": s.backlog} for s in state.sweeps},
    }
    return JsonResponse(answer, status=503 if state.status == "down" else 200)


class ServerStatus(Page):
    permission = Can.ADMINISTER
    needs_site = False
    title = _("Server status")
    template_name = "operations/status.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        state = check_health()
        return super().get_context_data(
            health=state,
            backup_trouble=state.backup and backup_trouble(state.backup),
            backups_kept=settings.BACKUPS_KEPT,
            sweeps=[(_SWEEP_NAMES.get(sweep.name, sweep.name), sweep) for sweep in state.sweeps],
            database=connection.display_name,
            has_mail_server=has_mail_server(),
            base_url=absolute_url(),
            data_dir=settings.DATA_DIR,
            **context,
        )


@requires(Can.ADMINISTER, needs_site=False)
@require_safe
@never_cache
def last_backup(request: PageRequest) -> FileResponse:
    if not request.user.all_sites:
        raise PermissionDenied(_("A backup holds every site, so only an administrator of all sites can download it."))
    if not (file := check_backups().file):
        raise Http404
    return FileResponse(file.open("rb"), as_attachment=True, filename=f"wrenchbook-{file.name}")
