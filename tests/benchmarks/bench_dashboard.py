"""The dashboard and a machine's report on 500 machines with a million stops, against the demo shop."""

from tests.benchmarks.two_plants import compare

HELD_TO_THE_LIMIT = {
    "dashboard, this month": "/dashboard/",
    "dashboard, last year": "/dashboard/?period={year}",
    "Pareto chart": "/dashboard/charts/reasons.svg",
    "machine's report, this month": "/dashboard/machines/{machine}/",
    "machine's report, last year": "/dashboard/machines/{machine}/?period={year}",
    "timeline chart": "/dashboard/machines/{machine}/charts/timeline.svg",
}
READ_THE_LOG = {
    "dashboard, ten days": "/dashboard/?period={year}-11-05..{year}-11-14",
    "tool failures, this month": "/tool-failures/",
}


def prepare(site):
    from django.utils import timezone

    from cmms.figures.refresh import refresh_due

    # The first pass takes minutes, so the second brings the running month up to the present, as the sweep does.
    for _ in range(2):
        refresh_due(timezone.now())
    return {"machine": site.machines.order_by("pk")[0].pk, "year": timezone.now().year - 1}


if __name__ == "__main__":
    compare(__doc__, HELD_TO_THE_LIMIT, READ_THE_LOG, prepare)
