"""Whole commands, each as a process of its own."""

import shutil
import sys
import time
from datetime import date
from pathlib import Path

from tests.benchmarks.plant.bench import cmms, run, show

MOST_TIMES_PANDAS, MOST_MEGABYTES, MOST_FOR_TEN_TIMES = 5, 2000, 12
MOST_TIMES_JSON = 1.5

_PUBLIC_LOG = Path(__file__).resolve().parents[4] / "shared" / "data" / "lanl-failures.csv"
_PUBLIC_COLUMNS = ("--column", "machine=System", "--column", "start=Prob Started", "--column", "end=Prob Fixed")


def _best_of_three(environment, commands):
    """They take turns, so that a busy spell reaches all alike."""
    rounds = [[run(environment, *arguments) for arguments in commands.values()] for _ in range(3)]
    return dict(zip(commands, map(min, zip(*rounds, strict=True)), strict=True))


def start_up(bench):
    from tests.support.services import Process, free_port

    log, plant_file = bench.files(1)
    analyze = ("-m", "cmms", "analyze", log, "--plant", plant_file)
    commands = {
        "cmms --help": ("-m", "cmms", "--help"),
        "analyze, one machine, CSV": (*analyze, "--format", "csv"),
        "analyze, one machine, text": analyze,
    }
    for name, usage in _best_of_three(bench.environment(), commands).items():
        show(name, usage)
    shutil.rmtree(bench.folder / "demo", ignore_errors=True)
    for name in ("cmms demo until it serves", "the same again that day"):
        port, began = free_port(), time.perf_counter()
        command = [sys.executable, "-m", "cmms", "demo", "--port", str(port)]
        with Process(command, bench.folder / "demo.log", port=port, env=bench.environment("demo")):
            show(name, f"{time.perf_counter() - began:28.2f} s clock")


def _plain_log(bench, machines):
    folder = bench.folder / f"files-{machines}"
    if not (folder / "plain.csv").exists():
        run(bench.environment(), "-m", "tests.benchmarks.plant.generator", folder, "--machines", machines, "--plain")
    return folder / "plain.csv"


def analyze(bench):
    yardsticks = {"analyze, plain": "pandas, plain", "analyze, rich": "pandas, rich", "analyze --plant": "pandas, rich"}
    commands = {}
    for size, machines in (("whole", bench.machines), ("tenth", bench.machines // 10)):
        rich, plant_file = bench.files(machines)
        for name, log in (("plain", _plain_log(bench, machines)), ("rich", rich)):
            if size == "whole":
                code = f"import pandas; pandas.read_csv({str(log)!r}, parse_dates=['start', 'end'])"
                commands[f"pandas, {name}", size] = ("-c", code)
            commands[f"analyze, {name}", size] = ("-m", "cmms", "analyze", log, "--format", "csv")
        commands["analyze --plant", size] = (*commands["analyze, rich", size], "--plant", plant_file)
    best = _best_of_three(bench.environment(), commands)
    for (name, size), usage in best.items():
        show(f"{name}, {size}", usage)
    for name, yardstick in yardsticks.items():
        whole = best[name, "whole"]
        to_pandas, to_tenth = (
            whole.processor / best[other].processor for other in ((yardstick, "whole"), (name, "tenth"))
        )
        show(name, f"{to_pandas:.1f} times pandas, {to_tenth:.1f} times a tenth")
        bench.expect(to_pandas <= MOST_TIMES_PANDAS, f"{name}: at most {MOST_TIMES_PANDAS} times pandas")
        bench.expect(to_tenth <= MOST_FOR_TEN_TIMES, f"{name}: at most {MOST_FOR_TEN_TIMES} times a tenth")
        bench.expect(whole.megabytes < MOST_MEGABYTES, f"{name}: under {MOST_MEGABYTES} MB")


def store(bench):
    for database in bench.databases:
        bench.plant(database, bench.machines)


def reports(bench):
    environment, output = bench.plant(bench.databases[0], bench.machines), bench.folder / "report"

    def measure(name, ending, *arguments):
        usage = cmms(environment, *arguments, "--format", ending, "--output", output)
        show(f"{name}, {ending}", usage, f"{output.stat().st_size / 1e6:6.1f} MB file")

    measure("the plant's last year", "pdf", "report", "--period", date.today().year - 1)
    for ending in ("pdf", "xlsx") if _has_public_log() else ():
        measure("the Los Alamos log", ending, "analyze", _PUBLIC_LOG, *_PUBLIC_COLUMNS)


def html_against_json(bench):
    if not _has_public_log():
        return
    files = {ending: bench.folder / f"report.{ending}" for ending in ("json", "html")}
    analyze = ("-m", "cmms", "analyze", _PUBLIC_LOG, *_PUBLIC_COLUMNS, "--output")
    bench.folder.mkdir(exist_ok=True)
    best = _best_of_three(bench.environment(), {ending: (*analyze, path) for ending, path in files.items()})
    for ending, usage in best.items():
        show(f"the Los Alamos log, {ending}", usage, f"{files[ending].stat().st_size / 1e6:6.1f} MB file")
    ratio = best["html"].processor / best["json"].processor
    show("HTML", f"{ratio:.2f} times JSON")
    bench.expect(ratio <= MOST_TIMES_JSON, f"the Los Alamos log as HTML: at most {MOST_TIMES_JSON} times JSON")


def _has_public_log():
    if not _PUBLIC_LOG.exists():
        print(f"The Los Alamos log is left out, since it is not at {_PUBLIC_LOG}.")
    return _PUBLIC_LOG.exists()
