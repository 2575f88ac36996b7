import doctest
import importlib
import pkgutil
import subprocess
import sys
from pathlib import Path

import pytest

import reliability

ROOT = Path(__file__).parents[2]


def test_the_ledger_loads_without_scipy():
    code = "import sys, reliability.shifts, reliability.ledger; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


def test_every_exported_name_loads_and_no_other():
    assert all(callable(getattr(reliability, name)) for name in reliability.__all__)
    assert not hasattr(reliability, "fit_weibul")


@pytest.mark.parametrize(
    "name", [module.name for module in pkgutil.walk_packages(reliability.__path__, "reliability.")]
)
def test_the_examples_in_the_docstrings_run(name):
    assert doctest.testmod(importlib.import_module(name)).failed == 0


def test_the_examples_of_the_statistics_page_run():
    outcome = doctest.testfile(str(ROOT / "docs" / "statistics.md"), module_relative=False, encoding="utf-8")
    assert outcome.attempted > 10
    assert outcome.failed == 0
