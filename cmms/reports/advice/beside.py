"""What stands beside the advice: the trend, next month's failures, the likeliest Weibull model and early repeats."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
from numpy.typing import NDArray

from cmms.downtime.starter_reasons import shown_reason
from cmms.reports.advice.lives import Events, Lives, MachineHistory
from cmms.reports.advice.outlook import RECENT_DAYS, Outlook
from cmms.reports.advice.result import FailedAgain, FailureForecast, FailureTrend, LifeFit, RepeatedRepairs
from cmms.reports.origins import Origins
from reliability.clock import DAY, HOUR, local_date, midnight, to_datetime
from reliability.errors import NoEstimateError
from reliability.life import fit_weibull, goodness_of_fit, median_ranks
from reliability.policy import MINIMUM_FAILURES, EarlyRepeats
from reliability.rate import predict_failures
from reliability.repairable import lewis_robinson_trend

RANGE_CONFIDENCE = 0.9
_MOST_POINTS = 150
_REPAIRS_LISTED = 50


def trend(history: MachineHistory, failures: Events) -> FailureTrend | None:
    if len(failures) < MINIMUM_FAILURES:
        return None
    hours, total = failures.clock / HOUR, history.clock / HOUR
    shown = _thinned(len(failures))
    origins = Origins.of(history.record, failures.first_record[shown])
    untested = FailureTrend(None, None, tuple(hours[shown].tolist()), tuple((shown + 1).tolist()), total, origins)
    try:
        verdict = lewis_robinson_trend(hours, end=total)
    except NoEstimateError:
        return untested
    if not verdict.rejects():
        return replace(untested, p_value=verdict.p_value)
    return replace(untested, p_value=verdict.p_value, direction="worsening" if verdict.statistic > 0 else "improving")


def forecast(
    history: MachineHistory, failures: Events, outlook: Outlook, trend: FailureTrend | None
) -> FailureForecast | None:
    """Under a trend, the older part of the year no longer speaks for next month."""
    zone = history.record.plant.zone
    month = _next_month(local_date(history.end - 1, zone))
    coming = outlook.hours_between(midnight(month, zone), midnight(_next_month(month), zone))
    start = max(history.end - (RECENT_DAYS if trend and trend.direction else 365) * DAY, history.ledger.start)
    watched = int(history.ledger.operating.within(start, history.end)) / HOUR
    if not watched or not coming:
        return None
    seen = int(np.count_nonzero(failures.start >= start))
    expected = predict_failures(watched, seen, coming, confidence=RANGE_CONFIDENCE)
    return FailureForecast(month, expected, coming, local_date(start, zone))


def _next_month(day: date) -> date:
    return (day.replace(day=1) + timedelta(days=32)).replace(day=1)


def repeats(history: MachineHistory, lives: Lives, found: EarlyRepeats) -> RepeatedRepairs:
    short = lives.places[lives.history.repeats(found.within)][::-1]
    # A repair that reaches into the record from before it is no failure of the record.
    short = short[np.isin(lives.begun[short], lives.failures.clock)][:_REPAIRS_LISTED]
    rows = lives.failures.first_record[lives.failures.clock.searchsorted(lives.begun[short])]
    log, record = history.log, history.record
    repairs = (
        FailedAgain(
            start=to_datetime(log.start[row]).astimezone(record.plant.zone),
            cause=", ".join(filter(None, (log.component[row], shown_reason(log.reason[row])))),
            hours=hours,
            stop_id=int(log.ref[row]) if record.machine.id else None,
        )
        for row, hours in zip(rows, lives.hours[short].tolist(), strict=True)
    )
    return RepeatedRepairs(found, tuple(repairs))


def life_fit(history: MachineHistory, lives: Lives) -> LifeFit | None:
    hours, failed = lives.hours, lives.failed
    if failed.sum() < MINIMUM_FAILURES:
        return None
    try:
        fit = fit_weibull(hours, failed)
    except NoEstimateError:
        return None
    try:
        p_value = goodness_of_fit(fit).p_value
    except NoEstimateError:
        p_value = None
    ages, shares = median_ranks(hours, failed)
    shown = _thinned(ages.size)
    ended = lives.ended[failed][np.argsort(hours[failed], kind="stable")[shown]]
    origins = Origins.of(history.record, lives.failures.first_record[lives.failures.start.searchsorted(ended)])
    return LifeFit(fit.shape, fit.scale, p_value, tuple(ages[shown].tolist()), tuple(shares[shown].tolist()), origins)


def _thinned(size: int) -> NDArray[np.intp]:
    return np.arange(size) if size <= _MOST_POINTS else np.linspace(0, size - 1, _MOST_POINTS).round().astype(np.intp)
