"""The quality of the advice in seeded simulation, beside fitting a Weibull and optimising the fit.

Extra cost is the true long-run cost of the policy chosen, over that of the best policy for the true model. Any advice
other than to maintain counts as running to failure.
"""

import argparse
import itertools
import math
import sys
import time

import numpy as np
from rich.console import Console
from rich.table import Table

from reliability import NoEstimateError, advise, fit_weibull, optimal_age
from reliability.life import Lognormal, Weibull
from reliability.policy import cost_rate

WEIBULLS = [Weibull(shape, 1000) for shape in (0.8, 1, 1.5, 2.5, 4)]
LOGNORMALS = [Lognormal(7, sigma) for sigma in (1.2, 0.8, 0.5, 0.3)]
SIZES = (10, 20, 50)
RATIOS = (3, 10)
MOST_RELATIVE_COST, MOST_NEEDLESS = 0.9, 0.10


def complete(model, rng, size):
    return model.sample(rng, size), None


def censored(model, rng, size):
    """Renewing maintenance at a random age ends about a quarter of the lives."""
    lives, renewed = model.sample(rng, size), rng.uniform(0, 4 * model.mean, size)
    return np.minimum(lives, renewed), lives <= renewed


def plug_in(times, failed, **costs):
    try:
        return optimal_age(fit_weibull(times, failed), **costs).interval
    except NoEstimateError:
        return None


def simulate(model, observe, rng, repeats):
    """A row a history: each rule's extra cost, whether each maintains, CPU time, and whether 8 lives failed."""
    rows = []
    for size, ratio in itertools.product(SIZES, RATIOS):
        costs = {"maintenance_cost": 1, "failure_cost": ratio}
        best = optimal_age(model, **costs).cost_rate
        for _ in range(repeats):
            times, failed = observe(model, rng, size)
            started = time.process_time()
            advice = advise(times, failed, **costs)
            seconds = time.process_time() - started
            intervals = (advice.interval, plug_in(times, failed, **costs))
            extra = [cost_rate(model, interval or math.inf, **costs) / best - 1 for interval in intervals]
            rows.append(
                [*extra, *(interval is not None for interval in intervals), seconds, not advice.missing_failures]
            )
    return np.array(rows)


def study(title, models, observe, repeats):
    """Print one table. Return the extra cost relative to the plug-in rule, and the share of needless maintenance."""
    rng = np.random.default_rng(20_260_101)
    results = {model: simulate(model, observe, rng, repeats) for model in models}
    every = np.concatenate(list(results.values()))
    unworn = [rows for model, rows in results.items() if optimal_age(model, 1, max(RATIOS)).interval is None]
    table = Table("Lives", "Extra cost", "plug-in", "Maintains", "plug-in", title=title)
    groups = {
        ", ".join(f"{k} {v}" for k, v in vars(m).items() if k in ("shape", "sigma")): r for m, r in results.items()
    }
    groups |= {"no wear-out": np.concatenate(unworn), "all": every}
    if not every[:, 5].all():
        groups["8 failures or more"] = every[every[:, 5] == 1]
    for name, rows in groups.items():
        table.add_row(name, *(f"{mean:.2%}" for mean in rows.mean(axis=0)[:4]))
    relative = every[:, 0].mean() / every[:, 1].mean()
    error = np.std(every[:, 0] - relative * every[:, 1]) / math.sqrt(len(every)) / every[:, 1].mean()
    Console().print(table)
    print(f"Extra cost over the plug-in rule's: {relative:.2f} (standard error {error:.2f}, {len(every):,} histories)")
    print(f"CPU time for one advice: {1000 * every[:, 4].mean():.1f} ms\n")
    return relative, np.concatenate(unworn)[:, 2].mean()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=300, help="histories for each model, size and cost ratio")
    repeats = parser.parse_args().repeats
    relative, needless = study("Weibull lives", WEIBULLS, complete, repeats)
    study("Weibull lives, a quarter censored", WEIBULLS, censored, repeats)
    study("Lognormal lives", LOGNORMALS, complete, repeats)
    met = relative <= MOST_RELATIVE_COST and needless <= MOST_NEEDLESS
    print(
        f"{'Met' if met else 'MISSED'}: on Weibull lives, {relative:.2f} of the plug-in rule's extra cost (at most "
        f"{MOST_RELATIVE_COST}); {needless:.1%} maintained without wear-out (at most {MOST_NEEDLESS:.0%})."
    )
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
