from datetime import date
from itertools import accumulate
from random import Random

import pytest
from django.utils import timezone

from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.core.sweeps import SweepError
from cmms.jobs import work
from cmms.jobs.models import BackgroundJob
from cmms.reports.periods import Period
from cmms.systems import what_if
from cmms.systems.assessment import assess
from cmms.systems.evidence import gather
from cmms.systems.models import Comparison
from cmms.systems.services import delete_line, make_variant
from cmms.systems.sweeps import SWEEPS
from cmms.systems.what_if import ask_comparison, progress_of


@pytest.fixture
def job(line):
    return ask_comparison(line, make_variant(line, actor=Actor(), standby_for="0042"), actor=Actor(), runs=60)


def sweep():
    SWEEPS[0].run(timezone.now())
    return Comparison.objects.first()


def test_the_sweep_finds_the_gain_that_the_line_page_predicts(job):
    exact = assess(job.line).predicted
    delete_line(job.variant, actor=Actor())
    assert SWEEPS[0].backlog(timezone.now()) == 1
    done = sweep()
    gain = done.result["output"]["difference"]
    assert (done.state, progress_of(done), SWEEPS[0].backlog(timezone.now())) == ("done", 1, 0)
    assert 0 < gain["low"] < exact.bottleneck.standby.cold / exact.hours < gain["high"]


@pytest.mark.parametrize("state", ["queued", "running"])
def test_a_simulation_from_a_backup_or_an_older_release_gets_a_job(job, state):
    BackgroundJob.objects.all().delete()
    Comparison.objects.update(state=state, runs=2)
    assert sweep().state == "done"


def test_a_job_that_keeps_killing_its_worker_is_given_up(job, client_as):
    BackgroundJob.objects.update(state="running", attempts=3)
    with pytest.raises(SweepError):
        sweep()
    assert sweep().state == "failed"
    assert "broke off 3 times" in client_as("manager").get(job.get_absolute_url()).text


def test_a_broken_job_does_not_hold_up_the_next(job):
    ask_comparison(job.line, job.variant, actor=Actor(), runs=2)
    Comparison.objects.filter(pk=job.pk).update(inputs=[{}, {}])
    with pytest.raises(SweepError, match="KeyError"):
        sweep()
    assert list(Comparison.objects.values_list("state", flat=True)) == ["done", "failed"]


def test_progress_is_stored_and_deleting_stops_the_job(job, monkeypatch):
    seen, simulate = [], what_if.simulate

    def watched(*args, progress, **options):
        def tell(done, runs):
            progress(done, runs)
            seen.append(progress_of(Comparison.objects.get()))
            if done == 2:
                Comparison.objects.all().delete()

        return simulate(*args, progress=tell, **options)

    monkeypatch.setattr(what_if, "simulate", watched)
    monkeypatch.setattr(what_if, "_SECONDS_BETWEEN_CHECKS", 0)
    monkeypatch.setattr(work, "_SECONDS_BETWEEN_UPDATES", 0)
    assert (sweep(), seen) == (None, pytest.approx([1 / 120, 2 / 120], abs=1e-4))


def test_too_much_work_is_refused_when_it_is_asked_for(job):
    with pytest.raises(InputError, match="too large"):
        ask_comparison(job.line, job.variant, actor=Actor(), hours=1e9)
    for _ in range(what_if.MAX_PENDING - 1):
        ask_comparison(job.line, job.variant, actor=Actor())
    with pytest.raises(InputError, match="waiting already"):
        ask_comparison(job.line, job.variant, actor=Actor())


def test_wear_is_simulated_only_where_the_log_shows_it(make_line, log_stops):
    random = Random(3)
    for code, shape in (("wearing", 4), ("random", 1)):
        starts = accumulate(0.1 + random.weibullvariate(12, shape) for _ in range(40))
        log_stops(code, *((start, 0.1) for start in starts))
    line = make_line("series(wearing, random)")
    side = ask_comparison(line, make_variant(line, actor=Actor()), actor=Actor(), runs=2).inputs[0]
    assert [block["shape"] for block in side["blocks"].values()] == [pytest.approx(4, abs=1), 1]
    assert side["behaviours"]["random"]["repair_sd"] == 0


def test_the_comparison_lists_all_that_differs(line, make_line, client_as):
    variant = make_line(
        "parallel(0042, R12)",
        name="Other",
        crews=1,
        blocks={"R12": {"share": 0.5, "standby": "hot"}},
        causes=[{"blocks": ["0042", "R12"], "beta": 0.1}],
    )
    page = client_as("manager").get(ask_comparison(line, variant, actor=Actor(), runs=2).get_absolute_url())
    assert [(block, *sides) for block, _what, *sides in page.context["differences"]] == [
        ("", "–", "1"),
        ("", "–", "0042 + R12 (10.0%)"),
        ("Frézka č. 3", "yes", "no"),
        ("R12", "100.0%", "50.0%"),
        ("R12", "Cold: it cannot fail while it waits", "Hot: it runs alongside, and can fail"),
    ]


def test_a_fit_takes_the_life_that_began_long_before_its_period(make_line, log_stops):
    log_stops("saw", (10, 1), (700, 1))
    last_days = Period(date(2025, 6, 29), date(2025, 6, 30))
    assert gather(make_line("saw"), last_days, fitted=True)["saw"].logged.lives.tolist() == [689]
