from django.http import HttpResponse
from django.shortcuts import redirect, render

from cmms.accounts.access import Can
from cmms.accounts.menu import start_page
from cmms.accounts.requests import PageRequest, requires


@requires(Can.VIEW, needs_site=False)
def start(request: PageRequest) -> HttpResponse:
    if request.site is None:
        return render(request, "plant/no_site.html")
    return redirect(start_page(request.user))
