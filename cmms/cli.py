"""The `cmms` command."""

import gc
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
    arguments = sys.argv[1:]
    if arguments[:1] == ["demo"]:
        isolate_demo()

    import django
    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import execute_from_command_line

    try:
        django.setup()
        if arguments in ([], ["-h"], ["--help"]):
            print(_overview())
        elif arguments == ["--version"]:
            from importlib.metadata import version

            print(version("wrenchbook"))
        else:
            execute_from_command_line(["cmms", *arguments])
    except ImproperlyConfigured as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit("Interrupted.")
    finally:
        gc.freeze()  # Or the collector would walk all of Django, SciPy and pandas as the process ends.


def _overview() -> str:
    """The product's own commands, without the forty that Django and its packages bring."""
    from django.core.management import get_commands, load_command_class

    own = sorted((name, app) for name, app in get_commands().items() if app.startswith("cmms."))
    lines = [f"  {name:<17}{load_command_class(app, name).help.partition('. ')[0].rstrip('.')}" for name, app in own]
    closing = "`cmms COMMAND --help` gives a command's options, and `cmms help` adds Django's own commands."
    return "\n".join(["usage: cmms COMMAND [options]", "", *lines, "", closing])
