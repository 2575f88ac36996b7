import subprocess
import sys

import pytest

from tests.support.apart import environment_apart

HEAVY = ("scipy", "pandas")


def cmms(*arguments, folder, python_options=()):
    environment = environment_apart(folder / "data")
    command = [sys.executable, *python_options, "-m", "cmms", *arguments]
    return subprocess.run(command, capture_output=True, encoding="utf-8", env=environment, check=False)


@pytest.mark.parametrize("arguments", [["--help"], ["analyze", "--help"]], ids=" ".join)
def test_help_imports_nothing_heavy_and_leaves_no_folder(tmp_path, arguments):
    done = cmms(*arguments, folder=tmp_path, python_options=["-X", "importtime"])
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert (done.returncode, "analyze" in done.stdout, "django" in imported) == (0, True, True)
    assert imported.isdisjoint(HEAVY)
    assert not (tmp_path / "data").exists()


def test_a_failure_is_one_sentence_on_standard_error(tmp_path):
    done = cmms("analyze", str(tmp_path / "missing.csv"), folder=tmp_path)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert "missing.csv" in done.stderr
