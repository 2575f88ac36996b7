import json
from datetime import date
from typing import Any

from django.core.management.base import CommandParser

from cmms.core.commands import ProductCommand
from cmms.core.errors import InputError
from cmms.core.text import did_you_mean, match_key
from cmms.core.years import check_year
from cmms.plant.from_database import find_site
from cmms.plant.models import Site
from cmms.reports.options import parse_as_of, the_present
from cmms.work.models import Plan


class Command(ProductCommand):
    help = "List the planned maintenance that falls due up to a day. Nothing is changed."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--until", required=True, metavar="DATE", help="the last day, included: 2026-12-31")
        parser.add_argument("--as-of", metavar="TIME", help='the present, in site time: "2025-11-18 12:00"')
        parser.add_argument("--site", metavar="NAME", help="only this site")
        parser.add_argument("--machine", metavar="CODE", help="only this machine")
        parser.add_argument("--format", choices=["text", "json"], default="text")

    def run(self, **options: Any) -> None:
        from cmms.work.planning.schedule import falling_due

        until = _read_day(options["until"])
        as_of = None if options["as_of"] is None else parse_as_of(options["as_of"])
        sites = Site.objects.all()
        if options["site"] and (site := find_site(options["site"])):
            sites = sites.filter(pk=site.pk)
        plans = Plan.objects.all()
        if code := options["machine"]:
            codes = [known for known in sites.values_list("machines__code", flat=True) if known]
            if match_key(code) not in map(match_key, codes):
                raise InputError(f'There is no machine "{code}".{did_you_mean(code, codes)}')
            plans = plans.filter(machine__code_key=match_key(code))

        rows = [
            {"plan": due.name, "machine": due.code, "due": due.day.isoformat()}
            for site in sites
            for due in falling_due(plans.filter(machine__site=site), until, the_present(as_of, site.zone))
        ]
        rows.sort(key=lambda row: row["due"])
        if options["format"] == "json":
            self.stdout.write(json.dumps(rows, indent=2, ensure_ascii=False))
            return
        width = max((len(row["machine"]) for row in rows), default=0)
        for row in rows:
            self.stdout.write(f"{row['due']}  {row['machine']:{width}}  {row['plan']}")
        if not rows:
            self.note(f"Nothing falls due up to {until}.")


def _read_day(text: str) -> date:
    try:
        day = date.fromisoformat(text.strip())
    except ValueError as error:
        raise InputError(f'"{text[:60]}" is not a date. Write --until as 2026-12-31.') from error
    check_year(day, "until")
    return day
