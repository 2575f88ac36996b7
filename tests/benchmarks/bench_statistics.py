"""The speed of the statistics beside public libraries, which are installed in .venv-peers on first use."""

import json
import math
import os
import subprocess
import sys
import venv
from pathlib import Path

from rich.console import Console
from rich.table import Table

ROOT = Path(__file__).parents[2]
ENVIRONMENT = ROOT / ".venv-peers"
PEERS = ["relife==3.0.0", "surpyval==0.30", "repyability==0.15", "toleranceinterval==1.0.3"]
LEAST_RATIO = 10


def peers_python():
    python = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    installed = ENVIRONMENT / "peers.txt"
    if not installed.exists() or installed.read_text().split() != PEERS:
        print(f"Installing {', '.join(PEERS)} in {ENVIRONMENT.name}", file=sys.stderr)
        venv.create(ENVIRONMENT, with_pip=True)
        if subprocess.run([python, "-m", "pip", "install", "--quiet", *PEERS]).returncode:
            sys.exit("The peers could not be installed, so nothing was measured.")
        installed.write_text("\n".join(PEERS))
    return python


def main():
    # Idle BLAS threads would count as CPU time.
    environment = os.environ | {"PYTHONPATH": str(ROOT), "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    command = [peers_python(), Path(__file__).with_name("statistics_cases.py")]
    cases = json.loads(subprocess.run(command, cwd=ROOT, env=environment, stdout=subprocess.PIPE, check=True).stdout)
    table = Table("Case", "Library", "CPU ms", "Times ours", "Answer", title="Speed of the statistics")
    faults = []
    for case, results in cases.items():
        ours = results.pop("Wrenchbook")
        table.add_row(case, "Wrenchbook", f"{1000 * ours['seconds']:.3f}", "", f"{ours['answer']:.6f}")
        for name, peer in results.items():
            ratio = peer["seconds"] / ours["seconds"]
            table.add_row("", name, f"{1000 * peer['seconds']:.3f}", f"{ratio:.1f}", f"{peer['answer']:.6f}")
            if ratio < LEAST_RATIO:
                faults.append(f"{case}: only {ratio:.1f} times as fast as {name}")
            if not math.isclose(peer["answer"], ours["answer"], rel_tol=1e-3):
                faults.append(f"{case}: {name} gives another answer")
    Console().print(table)
    print(
        "\n".join(f"MISSED {fault}" for fault in faults)
        or f"Met: at least {LEAST_RATIO} times the fastest peer in each."
    )
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
