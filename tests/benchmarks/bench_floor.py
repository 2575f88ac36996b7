"""The board, the log and logging a stop on 500 machines with a million stops, against the demo shop."""

from datetime import date

from tests.benchmarks.two_plants import compare


def prepare(site):
    year, reason = date.today().year, site.reasons.filter(category="standby").first()
    return {
        "machine": site.machines.first().pk,
        "reason": reason.pk,
        "year": year,
        "last_year": year - 1,
        "long_ago": year - 5,
    }


def log_and_end(client, site):
    machine = site.machines.first()
    page = f"/board/{machine.pk}/"
    client.post(f"{page}standby/", follow=True)
    stop = machine.stops.get(category="standby", end=None)
    return client.post(page, {"stop": stop.pk, "step": "end"}, follow=True)


HELD_TO_THE_LIMIT = {
    "board": "/board/",
    "machine's page": "/board/{machine}/",
    "page of reasons": "/board/{machine}/repair/",
    "logging and ending a stop": log_and_end,
    "log": "/log/",
    "log, page 10": "/log/?page=10",
    "log of a machine": "/log/?machine={machine}",
    "log of a category": "/log/?category=tool",
    "log of a reason": "/log/?reason={reason}",
    "log of this year": "/log/?from={year}-01-01&to={year}-12-31",
    "log of a month last year": "/log/?from={last_year}-11-01&to={last_year}-11-30",
    "log of open stops": "/log/?state=open",
}
READ_THE_WHOLE_LOG = {
    "search that finds nothing": "/log/?q=gearbox",
    "log sorted by duration": "/log/?sort=-length",
    "log sorted by machine": "/log/?sort=machine__code",
    "log five years back": "/log/?from={long_ago}-03-01&to={long_ago}-03-31",
    "data checks": "/checks/",
    "API list of stops": "/api/v1/stops/",
}


if __name__ == "__main__":
    compare(__doc__, HELD_TO_THE_LIMIT, READ_THE_WHOLE_LOG, prepare)
