"""The calls that bench_systems times: both libraries in one process, in CPU time, in alternating rounds."""

import math
import sys
import time
import timeit
from itertools import pairwise, product
from statistics import median

import repyability
import surpyval

from reliability.systems import Block, System, minimal_cuts, minimal_paths, network, parse_structure

HOURS, ROUNDS = 100.0, 15
NAMES = [f"{letter}{bridge}" for bridge in range(6) for letter in "abcde"]
MTBF = {name: 500.0 + 37 * number for number, name in enumerate(NAMES)}


def six_bridges(entry, exit_):
    """One flat list of links, so that neither library is told where a bridge ends."""
    links = [(f"{a}{n}", f"{b}{n}") for n in range(6) for a, b in ("ac", "bd", "ae", "be", "ec", "ed")]
    links += [link for n, m in pairwise(range(6)) for link in product([f"c{n}", f"d{n}"], [f"a{m}", f"b{m}"])]
    return [(entry, "a0"), (entry, "b0"), *links, ("c5", exit_), ("d5", exit_)]


def bridges():
    our_links, their_links = six_bridges(None, None), six_bridges("in", "out")
    blocks = {name: Block(mtbf=mtbf) for name, mtbf in MTBF.items()}
    models = {name: surpyval.Exponential.from_params([1 / mtbf]) for name, mtbf in MTBF.items()}
    calls = {
        "Wrenchbook": lambda: System(network(our_links), blocks).reliability(HOURS),
        "RePyability": lambda: float(repyability.NonRepairableRBD(their_links, models).sf(HOURS)),
    }
    rounds = [
        [timeit.timeit(call, timer=time.process_time, number=20) / 20 for call in calls.values()] for _ in range(ROUNDS)
    ]
    ours, theirs = map(median, zip(*rounds, strict=True))
    answers = [call() for call in calls.values()]
    print("Six bridges, 30 blocks, built and evaluated")
    for name, seconds, answer in zip(calls, (ours, theirs), answers, strict=True):
        print(f"  {name:12} {1000 * seconds:7.2f} ms   R = {answer:.12f}")
    print(f"  RePyability takes {theirs / ours:.1f} times as long")
    return ours <= theirs and math.isclose(*answers, rel_tol=1e-9)


def long_line():
    text = f"series({', '.join(f'parallel(a{n}, b{n})' for n in range(100))})"

    def analyse():
        blocks = {f"{side}{n}": Block(mtbf=500 + n, mttr=3) for n in range(100) for side in "ab"}
        system = System(parse_structure(text), blocks)
        sets = minimal_paths(system.diagram, limit=100), minimal_cuts(system.diagram)
        return system.reliability(HOURS), system.availability(), system.mttf(), system.importance(), sets

    seconds = median(timeit.repeat(analyse, timer=time.process_time, number=1, repeat=ROUNDS))
    print(f"200 blocks: parse, reliability, availability, MTTF, importance, cuts, 100 paths: {1000 * seconds:.0f} ms")
    return seconds < 1


if __name__ == "__main__":
    met = all([bridges(), long_line()])
    print("Met:" if met else "MISSED:", "the same answer as RePyability and no slower; 200 blocks within a second.")
    sys.exit(not met)
