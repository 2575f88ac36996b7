"""The rebuild, and all the background work after one edit: against the first release, and in a larger plant."""

import csv
import json
import re
import statistics
import subprocess
import sys
from collections import Counter
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.benchmarks.plant.bench import FEW_MACHINES, cmms, show

RELEASE = "4079f3a"
MOST_TIMES_RELEASE, MOST_AMONG_MANY = 1, 1.5

_ROOT = Path(__file__).parents[3]
_ROUNDS = 8
_LONG, _SHORT = "long histories", "short histories"
_SHORT_YEARS, _SHORT_THINNING = 2, 10


def compare(bench):
    """One SQLite plant with two types of 20 machines. Those with 20 failures each borrow; those with 1,000 need not."""
    source = _release_source(bench.folder / f"release-{RELEASE}")
    if source is None:
        show("skipped:", f"this copy's git history lacks the commit {RELEASE}")
        return
    log, plant_file = _two_types(bench)
    environments = [_stored(bench, log, plant_file, code) for code in (source, _ROOT)]
    with _editing(environments[0]) as old, _editing(environments[1]) as new:
        assert [Path(ask("source")).parent for ask in (old, new)] == [source, _ROOT]
        show("processor time", f"{RELEASE:>10}{'now':>10}{'ratio':>7}  the longest sweeps now")
        rebuilds = {
            of_type: [ask("rebuild", of_type)["processor"] for ask in (old, new)] for of_type in (_LONG, _SHORT)
        }
        for of_type, seconds in rebuilds.items():
            _row(f"{of_type}: rebuild", seconds)
        ratios = {"the plant's rebuild": _row("the plant's rebuild", map(sum, zip(*rebuilds.values(), strict=True)))}
        old("settle"), new("settle")
        for of_type in (_LONG, _SHORT):
            edits = {"an edit a year back": _corrections(of_type), "a new breakdown": [("break_down", of_type)] * 2}
            for edit, messages in edits.items():
                ratios[f"{of_type}: {edit}"] = _in_turns(f"{of_type}: {edit}", (old, new), messages, "processor")
    for name, ratio in ratios.items():
        bench.expect(ratio <= MOST_TIMES_RELEASE, f"{name}: no slower than in {RELEASE}")


def among_many(bench):
    """The edited machine has the same stops in both plants."""
    for database in bench.databases:
        plants = [bench.plant(database, machines) for machines in (FEW_MACHINES, bench.machines)]
        with _editing(plants[0]) as few, _editing(plants[1]) as many:
            few("settle"), many("settle")
            show(f"{database}, machines:", f"{FEW_MACHINES:10}{bench.machines:10}{'ratio':>7}")
            ratio = _in_turns("an edit a year back", (few, many), _corrections("Type 0"), "clock")
            bench.expect(ratio <= MOST_AMONG_MANY, f"{database}: an edit at most {MOST_AMONG_MANY} times as long")


def _corrections(of_type):
    return [("correct", of_type, 1), ("correct", of_type, -1)]


def _in_turns(name, plants, messages, kind):
    """The ratio of the medians. The first pair of edits warms up and is not counted."""
    answers = [[ask(*message) for ask in plants] for message in messages * (1 + _ROUNDS // 2)][2:]
    totals = [[sum(times[kind] for times in sweeps.values()) for sweeps in own] for own in zip(*answers, strict=True)]
    by_sweep = Counter({sweep: statistics.median(pair[1][sweep][kind] for pair in answers) for sweep in answers[0][1]})
    longest = ", ".join(f"{sweep} {seconds * 1000:.0f}" for sweep, seconds in by_sweep.most_common(4))
    return _row(name, map(statistics.median, totals), longest)


def _row(name, seconds, note=""):
    first, second = seconds
    show(name, f"{first * 1000:7.0f} ms{second * 1000:7.0f} ms{second / first:7.2f}  {note}")
    return second / first


@contextmanager
def _editing(environment):
    """Yields a function that calls a method of `Edits`."""
    command = [sys.executable, "-P", Path(__file__).with_name("edited.py")]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env={"PYTHONPATH": str(_ROOT)} | environment, **pipes) as process:

        def ask(*message):
            print(json.dumps(message), file=process.stdin, flush=True)
            return json.loads(process.stdout.readline() or sys.exit(f"{message} failed"))

        yield ask


def _release_source(folder):
    """None without the commit, as in a shallow clone or an unpacked archive."""
    try:
        archive = subprocess.run(["git", "archive", RELEASE], cwd=_ROOT, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return None
    folder.mkdir(parents=True, exist_ok=True)
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    return folder


def _stored(bench, log, plant_file, source):
    """Always anew, since the edits stay in it."""
    environment = bench.environment(bench.stack.enter_context(TemporaryDirectory(dir=bench.folder)))
    environment |= {"PYTHONPATH": str(source), "PYTHONSAFEPATH": "1"}
    cmms(environment, "load_plant", plant_file)
    cmms(environment, "import_log", log)
    return environment


def _two_types(bench):
    """The generator's machines, of which the second half keep only every tenth stop of the last two years."""
    whole_log, whole_plant = bench.files(2 * FEW_MACHINES)
    log, plant_file = whole_log.with_name("two-types.csv"), whole_plant.with_name("two-types.toml")
    since = date.today().replace(day=1, year=date.today().year - _SHORT_YEARS).isoformat()
    head, *machines = re.split(r"(?=\[machines\.)", whole_plant.read_text(encoding="utf-8"))
    long = [re.sub(r"type = .*", f'type = "{_LONG}"', text) for text in machines[:FEW_MACHINES]]
    short = [
        re.sub(r"since = .*\ntype = .*", f'since = {since}\ntype = "{_SHORT}"', text)
        for text in machines[FEW_MACHINES:]
    ]
    plant_file.write_text("".join([head, *long, *short]), encoding="utf-8")
    with whole_log.open(newline="") as source, log.open("w", newline="") as target:
        rows, writer = csv.reader(source), csv.writer(target)
        writer.writerow(next(rows))
        for number, row in enumerate(rows):
            code, start = row[:2]
            if int(code[1:]) < FEW_MACHINES or (start >= since and number % _SHORT_THINNING == 0):
                writer.writerow(row)
    return log, plant_file
