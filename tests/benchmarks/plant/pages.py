"""Requests in two plants. Each has its own database and process, and the two take turns."""

import math
import multiprocessing
import statistics
from contextlib import ExitStack, contextmanager
from functools import partial

from tests.benchmarks.plant.bench import show
from tests.benchmarks.plant.inside import answer

MOST_TIMES_DEMO, MOST_TIMES_BOARD = 3, 10
_ROUNDS, _FEW_ROUNDS = 20, 3
# A page whose ratio lies between these after a few rounds is given all of them.
_NEAR_THE_LIMIT = (2.3, 8)

_WITH_CHOICES = {
    "machine's report, last year": "/dashboard/machines/{machine}/?period={year}",
    "machine's report, five years back": "/dashboard/machines/{machine}/?period={long_ago}",
    "dashboard, last year": "/dashboard/?period={year}",
    "dashboard, ten days": "/dashboard/?period={year}-11-05..{year}-11-14",
    "dashboard, days of three months": "/dashboard/?period={year}-09-20..{year}-11-14",
    "costs, last year": "/costs/?period={year}",
    "log of a machine": "/log/?machine={machine}",
    "log of a reason": "/log/?reason={reason}",
    "log of a month last year": "/log/?from={year}-11-01&to={year}-11-30",
    "log of a month five years back": "/log/?from={long_ago}-03-01&to={long_ago}-03-31",
    "log sorted by duration": "/log/?sort=-length",
    "log searched": "/log/?q=spindle",
    "log searched in vain": "/log/?q=gearbox",
    "API stops searched": "/api/v1/stops/?search=spindle",
    "API orders searched": "/api/v1/work-orders/?search=bearing",
    "API jobs due within a month": "/api/v1/plans/schedule/?until={in_a_month}",
    "search box": "/search/?q=bearing",
    "search box, in vain": "/search/?q=gearbox",
}
# The lives of a machine's type are kept for the next reader, so the warm-up would hide what they cost.
_FIRST_READ = {
    "machine's report, read first": "/dashboard/machines/{machine}/",
    "machine's report, years back, read first": "/dashboard/machines/{machine}/?period={earliest}",
}
_WITH_CHARTS = {
    "a machine's year": "/dashboard/machines/{machine}/?period={year}",
    "its details": "/dashboard/machines/{machine}/details/?period={year}",
    "its statistics": "/dashboard/machines/{machine}/statistics/?period={year}",
}
_WITHOUT_SWEEPS = {
    "dashboard, this month, no sweep for an hour": "/dashboard/",
    "dashboard, this year, no sweep for an hour": "/dashboard/?period={this_year}",
}


@contextmanager
def _sessions(*environments):
    """Yields for each plant a function that calls a method of its `Session`."""

    def ask(pipe, *message):
        pipe.send(message)
        return pipe.recv()

    with ExitStack() as stack:
        sessions = []
        for environment in environments:
            ours, theirs = multiprocessing.Pipe()
            process = multiprocessing.get_context("spawn").Process(target=answer, args=(environment, theirs))
            process.start()
            theirs.close()
            stack.callback(process.join)
            stack.callback(process.terminate)
            sessions.append(partial(ask, ours))
            sessions[-1]("sweep")
        yield sessions


def _in_turns(sessions, rounds, *messages):
    """For each message, each session's pairs of clock and processor time. A first round warms up and is not counted."""
    times = [[[] for _ in sessions] for _ in messages]
    for _ in range(1 + rounds):
        for of_message, message in zip(times, messages, strict=True):
            for own, session in zip(of_message, sessions, strict=True):
                own.append(session(*message)[1:])
    return [[own[1:] for own in of_message] for of_message in times]


def _ms(seconds):
    return f"{seconds * 1000:7.0f} ms"


def _row(name, times):
    """Prints both median clock times and their ratio, then the second plant's processor time and 95th percentile."""
    small, large = (statistics.median(clock for clock, _processor in own) for own in times)
    figures = [statistics.median(processor for _clock, processor in times[1])]
    if len(times[1]) == _ROUNDS:
        figures.append(sorted(times[1])[math.ceil(0.95 * _ROUNDS) - 1][0])
    show(name, _ms(small) + _ms(large) + f"{large / small:7.1f}" + "".join(map(_ms, figures)))
    return large / small


def _page_in_turns(sessions, addresses, rounds, method):
    """Each session has its own address for the page."""
    asks = [partial(session, method, address) for session, address in zip(sessions, addresses, strict=True)]
    return _in_turns(asks, rounds, ())[0]


def _ratio(times):
    small, large = (statistics.median(clock for clock, _processor in own) for own in times)
    return large / small


def _compare_page(sessions, name, addresses, method="get"):
    times = _page_in_turns(sessions, addresses, _FEW_ROUNDS, method)
    is_near = _NEAR_THE_LIMIT[0] < _ratio(times) < _NEAR_THE_LIMIT[1]
    return _row(name, _page_in_turns(sessions, addresses, _ROUNDS, method) if is_near else times)


def compare(bench):
    """Every page and API list that both plants have, then the choices that make a page read more."""
    for database in bench.databases:
        with _sessions(bench.demo(database), bench.plant(database, bench.machines)) as sessions:
            of_demo, of_large = (session("addresses")[0] for session in sessions)
            pages = {name: (of_demo[name], of_large[name]) for name in sorted(of_demo) if name in of_large}
            pages |= {name: (address, address) for name, address in _WITH_CHOICES.items()}
            show(database, f"{'demo':>10}{'large':>10}{'ratio':>7}{'processor':>10}{'95%':>10}")
            ratios = {name: _compare_page(sessions, name, addresses) for name, addresses in pages.items()}
            for name, address in _FIRST_READ.items():
                ratios[name] = _compare_page(sessions, name, (address, address), "get_first")
            logged, ended = _in_turns(sessions, _ROUNDS, ("log_stop",), ("end_stop",))
            ratios |= {name: _row(name, times) for name, times in (("logging a stop", logged), ("ending it", ended))}
            for session in sessions:
                session("refresh")
                session("wait", 3600)
            for name, address in _WITHOUT_SWEEPS.items():
                ratios[name] = _compare_page(sessions, name, (address, address))

            show(f"{database}, in one plant only:", ", ".join(sorted(of_demo.keys() ^ of_large.keys())))
            middle, highest = statistics.median(ratios.values()), max(ratios.values())
            show(f"{database}, {len(ratios)} pages", f"median {middle:.1f}, highest {highest:.1f}")
            for name, ratio in ratios.items():
                bench.expect(ratio <= MOST_TIMES_DEMO, f"{database}, {name}: at most {MOST_TIMES_DEMO} times the demo")


def year_with_charts(bench):
    """On the demo shop. Charts are in their page, so its time includes them. Each page is held to the limit."""
    with _sessions(bench.demo(bench.databases[0])) as sessions:
        show(bench.databases[0], f"{'board':>10}{'page':>10}{'ratio':>7}{'processor':>10}{'95%':>10}")
        together = 0
        for name, address in _WITH_CHARTS.items():
            (board,), (report,) = _in_turns(sessions, _ROUNDS, ("get", "/board/"), ("get", address))
            ratio = _row(f"{name}, {sessions[0]('count_charts', address)[0]} charts", [board, report])
            bench.expect(ratio <= MOST_TIMES_BOARD, f"{name}: at most {MOST_TIMES_BOARD} times the board")
            together += ratio
        show("all three, one after another", f"{together:27.1f}")
