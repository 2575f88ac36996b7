"""Where a visit begins, and the guide through an empty installation."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import Can, allowed, at_site
from cmms.accounts.invited import NO_PASSWORD, standing, without_password
from cmms.accounts.menu import start_page
from cmms.accounts.models import User
from cmms.accounts.pages import Page
from cmms.accounts.requests import PageRequest, requires
from cmms.plant.models import Calendar, Machine


@requires(Can.VIEW, needs_site=False)
def start(request: PageRequest) -> HttpResponse:
    if request.site is None:
        may_add_site = allowed(request.user, Can.ADMINISTER) and request.user.all_sites
        return redirect("plant:guide") if may_add_site else render(request, "plant/no_site.html")
    if allowed(request.user, Can.MANAGE) and not request.site.machines.exists():
        return redirect("plant:guide")
    return redirect(start_page(request.user))


class Guide(Page):
    permission = Can.MANAGE
    needs_site = False
    template_name = "plant/guide.html"
    title = _("Getting started")
    subtitle = _("About an hour from here to a working plant. Each step is ticked once it is really done.")

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        calendar = at_site(self.request.site, Calendar).order_by("pk").first()
        machine = at_site(self.request.site, Machine).order_by("pk").first()
        followed = Machine.objects.filter(site=self.request.site).with_a_calendar().exists()
        context |= {"calendar": calendar, "machine": machine, "unfollowed": machine and not followed}
        if allowed(user := self.request.user, Can.ADMINISTER):
            colleagues = at_site(self.request.site, User).filter(is_active=True).exclude(pk=user.pk)
            waiting = [standing(person) for person in without_password(user)]
            context["with_password"] = colleagues.exclude(NO_PASSWORD).count()
            context["uninvited"] = sum(one.needs_link for one in waiting)
            context["invited"] = len(waiting) - context["uninvited"]
        return super().get_context_data(**context)


def guide_or(url: str, request: HttpRequest) -> str:
    """Where a form leads: back to the guide, if it was opened from there."""
    return reverse("plant:guide") if "guide" in request.GET else url
