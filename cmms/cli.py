"""The `cmms` command."""

import io
import os
import sys

from cmms.demo.folder import isolate_demo


def main() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "cmms.config.settings"
    for stream in (sys.stdout, sys.stderr):
        # Windows would write a pipe in its code page, which lacks most machine names.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")

    if sys.argv[1:2] == ["demo"]:
        isolate_demo()

    from django.core.management import execute_from_command_line

    execute_from_command_line(["cmms", *sys.argv[1:]])
