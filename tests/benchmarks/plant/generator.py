"""Writes a simulated plant as plant.toml and log.csv: ten years up to yesterday, with 2,000 stops for each machine.

With --plain it writes plain.csv instead: as many stops, in four columns and in random order.
"""

import argparse
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

YEARS, STOPS_PER_MACHINE = 10, 2000

_SHIFTS = (("Morning", 6), ("Afternoon", 14), ("Night", 22))
_DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
_CALENDARS = {"Two shifts": (2, 5), "Three shifts": (3, 5), "Continuous": (3, 7)}  # shifts a day, days a week
_REASONS = {
    "repair": ["Electrical fault", "Leak", "Jammed", "Vibration", "Overheating", "Out of tolerance", "Sensor", "Belt"],
    "maintenance": ["Inspection", "Oil change", "Overhaul"],
    "standby": ["No material", "No operator", "No order", "Set-up"],
    "tool": ["Broken", "Worn"],
}
COMPONENTS, _TOOLS = ["Spindle", "Hydraulics", "Control", "Conveyor"], ["Drill", "End mill", "Insert"]
_DAY = 24 * 60


def write_plant(folder, machines):
    today = date.today()
    since = date(today.year - YEARS, today.month, 1)
    calendars = {f"M{number:03}": list(_CALENDARS)[number % len(_CALENDARS)] for number in range(machines)}
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "plant.toml").write_text(_plant_file(calendars, since), encoding="utf-8")
    days = np.arange(since, today, dtype="M8[D]")[:-2]  # the last stop has time to end
    log = pd.concat(_stops(code, calendar, days) for code, calendar in calendars.items())
    log = log.sort_values("start", kind="stable")
    log.to_csv(folder / "log.csv", index=False, date_format="%Y-%m-%d %H:%M")


def write_plain_log(folder, machines):
    """The least that a log can say, which is where pandas is quickest."""
    random, rows = np.random.default_rng(0), machines * STOPS_PER_MACHINE
    minutes = YEARS * 365 * _DAY
    start = np.datetime64(date.today(), "m") - (_DAY + random.integers(minutes, size=rows)).astype("m8[m]")
    log = {
        "machine": random.integers(machines, size=rows) + 1,
        "start": start,
        "end": start + random.integers(5, 240, size=rows).astype("m8[m]"),
        "category": random.choice(list(_REASONS), rows, p=[0.5, 0.15, 0.25, 0.1]),
    }
    folder.mkdir(parents=True, exist_ok=True)
    pd.DataFrame(log).to_csv(folder / "plain.csv", index=False, date_format="%Y-%m-%d %H:%M")


def _plant_file(calendars, since):
    lines = ['site = "Large plant (simulated)"', 'timezone = "Europe/Prague"', 'holidays = "CZ"', 'currency = "EUR"']
    lines += ["[reasons]", 'renewing = ["Overhaul"]']
    for name, (shifts, days) in _CALENDARS.items():
        lines += [f'[calendars."{name}"]', f"works_holidays = {str(days == 7).lower()}", "shifts = ["]
        lines += [
            f'  {{ name = "{shift}", days = {_DAYS[:days]}, start = "{hour:02}:00", end = "{(hour + 8) % 24:02}:00",'
            f' breaks = [["{(hour + 4) % 24:02}:00", "{(hour + 4) % 24:02}:30"]] }},'
            for shift, hour in _SHIFTS[:shifts]
        ]
        lines.append("]")
    for number, (code, calendar) in enumerate(calendars.items()):
        lines += [f"[machines.{code}]", f'calendar = "{calendar}"', f"since = {since}", f'type = "Type {number % 25}"']
        lines += ["failure_cost = 900", "maintenance_cost = 150"] * (number % 4 > 0)
    return "\n".join(lines) + "\n"


def _stops(code, calendar, days):
    """Half are breakdowns. Their Weibull shape is 1 (random), 1.8 or 3 (wear), so all kinds of advice occur."""
    random = np.random.default_rng(list(code.encode()))
    shifts, days_a_week = _CALENDARS[calendar]
    worked = days[np.is_busday(days, weekmask=[1] * days_a_week + [0] * (7 - days_a_week))]
    gaps = random.weibull(random.choice([1, 1, 1.8, 3]), STOPS_PER_MACHINE // 2 + 1).cumsum()
    shares = np.concatenate([gaps[:-1] / gaps[-1], random.random(STOPS_PER_MACHINE // 2)])
    day, minute = np.divmod((shares * len(worked) * shifts * 8 * 60).astype(int), shifts * 8 * 60)
    start = worked[day] + (6 * 60 + minute).astype("m8[m]")
    minutes = np.minimum(random.lognormal(4, 1, len(start)), _DAY).astype(int) + 1
    others = random.choice(["standby", "maintenance", "tool"], STOPS_PER_MACHINE // 2, p=[0.5, 0.3, 0.2])
    category = np.concatenate([np.full(STOPS_PER_MACHINE // 2, "repair"), others])

    def of_category(name, values):
        return np.where(category == name, random.choice(values, len(start)), "")

    repair_start = _past_clock_change(start + (minutes // 4).astype("m8[m]"))
    return pd.DataFrame(
        {
            "machine": code,
            "start": _past_clock_change(start),
            "end": _past_clock_change(start + minutes.astype("m8[m]")),
            "category": category,
            "reason": np.sum([of_category(*pair).astype(object) for pair in _REASONS.items()], axis=0),
            "repair_start": np.where(category == "repair", repair_start, np.datetime64("NaT")),
            "component": of_category("repair", COMPONENTS),
            "tool": of_category("tool", _TOOLS),
        }
    )


def _past_clock_change(moments):
    """Clocks change on Sundays at two, so no time lies in that hour."""
    days = moments.astype("M8[D]")
    doubtful = np.is_busday(days, weekmask="Sun") & ((moments - days).astype(int) // 60 == 2)
    return np.where(doubtful, days + np.timedelta64(3 * 60, "m"), moments)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--machines", type=int, default=500)
    parser.add_argument("--plain", action="store_true")
    options = parser.parse_args()
    (write_plain_log if options.plain else write_plant)(options.folder, options.machines)
