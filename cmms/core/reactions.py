"""Lets a service tell the apps above it what it has done, without importing them."""

from typing import Any, Literal

from cmms.core.discovery import app_modules

__all__ = ["announce"]

Event = Literal[
    "comment_added",
    "issues_repriced",
    "machine_retired",
    "order_saved",
    "person_changed",
    "record_changed",
    "step_tapped",
    "stop_saved",
]


def announce(event: Event, *arguments: Any, **options: Any) -> None:
    """Call the function of this name in each app's reactions.py, inside the caller's transaction."""
    for module in app_modules("reactions"):
        if module.__name__ != __name__ and (react := getattr(module, event, None)):
            react(*arguments, **options)
