"""One address for each page and API list of a stored plant, found from its routes and by following its links."""

import html
import re
from urllib.parse import urlsplit

from django.urls import NoReverseMatch, Resolver404, resolve, reverse

from tests.support.routes import named_views

_LINK = re.compile(r'(?:href|hx-get)="(/[^"#]*)')
# Files and whole reports are made in the background, and the schema is the same for every plant.
_NO_PAGES = re.compile(r"file$|download|backup|blank_|template$|^api:(reports|schema|docs|index)$")


def find_addresses(client, machine):
    """By the route's name. A route with a row's number gets the first link to it; each page is opened once."""
    waiting = {name: address for name, _view in named_views() if (address := _address(name, machine))}
    tried, found = set(), {}
    while waiting:
        name = next(iter(waiting))
        address = waiting.pop(name)
        tried.add(name)
        if _NO_PAGES.search(name):
            continue
        answer = client.get(address)
        if answer.status_code == 400:
            address += f"?site={machine.site_id}&period={machine.site.today():%Y-%m}"
            answer = client.get(address)
        if answer.status_code != 200 or not answer["Content-Type"].startswith(("text/html", "application/json")):
            continue
        found[name] = address
        for link in map(html.unescape, _LINK.findall(answer.text)):
            if (route := _route(link)) and route not in tried:
                waiting.setdefault(route, link)
    return found


def _address(name, machine):
    """Of a route that needs nothing, or only a machine."""
    try:
        return reverse(name)
    except NoReverseMatch:
        pass
    try:
        address = reverse(name, kwargs={"pk": machine.pk})
    except NoReverseMatch:
        return None
    return address if f"/machines/{machine.pk}/" in address else None


def _route(link):
    try:
        return resolve(urlsplit(link).path).view_name
    except Resolver404:
        return None
