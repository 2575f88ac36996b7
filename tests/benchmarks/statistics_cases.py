"""The calls that bench_statistics times. Run in the peers' environment, it prints times and answers as JSON.

Our library is imported from the source tree, so every call is timed in one process, on one NumPy and one SciPy.
"""

import json
import time
import warnings

import numpy as np
import relife.lifetime_models
import relife.policies
import repyability
import surpyval
import toleranceinterval

import reliability

ROUNDS, SECONDS_A_ROUND = 7, 0.1


def weibull_fits(size):
    rng = np.random.default_rng(size)
    lives, watched = 1000 * rng.weibull(2.5, size), rng.uniform(0, 3500, size)
    times, failed = np.minimum(lives, watched), lives <= watched
    censored = (~failed).astype(int)

    def ours():
        fit = reliability.fit_weibull(times, failed)
        return fit.shape if fit.standard_errors else None

    return {
        "Wrenchbook": ours,
        "ReLife": lambda: relife.lifetime_models.Weibull().fit(times, failed).get_params()[0],
        "SurPyval": lambda: surpyval.Weibull.fit(times, censored).params[1],
    }


def optimal_ages():
    ours = reliability.Weibull(2.5, 1000)
    for_relife = relife.lifetime_models.Weibull(2.5, 1 / 1000)
    for_repyability = surpyval.Weibull.from_params([1000, 2.5])

    def by_repyability():
        unit = repyability.NonRepairable(for_repyability)
        unit.set_costs_planned_and_unplanned(1, 5)
        return unit.find_optimal_replacement()

    return {
        "Wrenchbook": lambda: reliability.optimal_age(ours, maintenance_cost=1, failure_cost=5).interval,
        "ReLife": lambda: relife.policies.AgeReplacementPolicy(for_relife).compute_optimal_ar(cf=5, cp=1),
        "RePyability": by_repyability,
    }


def tolerance_factors():
    return {
        "Wrenchbook": lambda: reliability.tolerance_factor.__wrapped__(50, 0.9, 0.95, 2),
        "toleranceinterval": lambda: toleranceinterval.twoside.normal_factor(50, 0.9, 0.95, method="exact"),
    }


def cpu_seconds(call):
    calls, started = 0, time.process_time()
    while (spent := time.process_time() - started) < SECONDS_A_ROUND:
        call()
        calls += 1
    return spent / calls


def measure(calls):
    """The libraries take turns, and each keeps its best round, so that a busy moment favours none."""
    answers = {name: float(np.ravel(call())[0]) for name, call in calls.items()}
    rounds = [{name: cpu_seconds(call) for name, call in calls.items()} for _ in range(ROUNDS)]
    return {name: {"answer": answers[name], "seconds": min(times[name] for times in rounds)} for name in calls}


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    cases = {
        "Weibull fit, n = 50": weibull_fits(50),
        "Weibull fit, n = 10,000": weibull_fits(10_000),
        "Optimal age": optimal_ages(),
        "Exact k2, uncached": tolerance_factors(),
    }
    print(json.dumps({case: measure(calls) for case, calls in cases.items()}))
