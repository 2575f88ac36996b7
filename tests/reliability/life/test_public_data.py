"""Published data sets, which are not ours to ship."""

from pathlib import Path

import pandas as pd
import pytest

from reliability import advise, fit_weibull, optimal_age
from reliability.repairable import fit_power_law, laplace_trend, mean_cumulative

DATA = Path(__file__).parents[4] / "shared" / "data"
pytestmark = pytest.mark.skipif(not DATA.is_dir(), reason="the public data sets are not beside the project")


def test_nelsons_generator_fans_agree_with_r_survival():
    fans = pd.read_csv(DATA / "generator-fans.csv")
    fit = fit_weibull(fans.hours, fans.status)
    assert (fit.shape, fit.scale) == pytest.approx((1.05845, 26296.8), rel=1e-5)


def test_nelsons_valve_seats_agree_with_r_survival():
    engines = [rows for _, rows in pd.read_csv(DATA / "valve-seats.csv").groupby("id")]
    curve = mean_cumulative([rows.time[rows.status == 1] for rows in engines], [rows.time.max() for rows in engines])
    assert (curve.at(377), curve.at(653)) == pytest.approx((0.65854, 1.54269), rel=1e-5)


def test_the_engine_of_uss_halfbeak_deteriorates():
    rows = pd.read_csv(DATA / "uss-halfbeak.csv")
    ages = rows.hours[rows.event == "report"]
    process = fit_power_law(ages, end=25.5181)
    assert (process.shape, process.scale) == pytest.approx((2.76031, 5.44726), rel=1e-5)
    assert laplace_trend(ages, end=25.5181).statistic == pytest.approx(7.59595, rel=1e-5)


def test_no_interval_pays_for_proschans_air_conditioners():
    times = pd.read_csv(DATA / "proschan-air-conditioners.csv").time
    fit = fit_weibull(times)
    assert (fit.shape, fit.scale) == pytest.approx((0.92455, 89.5575), rel=1e-5)
    assert optimal_age(fit, maintenance_cost=1, failure_cost=5).interval is None
    assert advise(times, maintenance_cost=1, failure_cost=5).action == "run_to_failure"
