"""Keys of the plant file that belong to other apps. Each lists its own as `SECTIONS` in its plant_sections.py."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from django.conf import settings

from cmms.core.audit import Actor
from cmms.core.toml_entries import Entry
from cmms.plant.models import Site
from cmms.plant.spec import PlantSpec


@dataclass(frozen=True)
class Section:
    key: str
    read: Callable[[Entry, PlantSpec], Any]
    """Checks the entry without the database, and returns it as plain values."""
    store: Callable[[Site, Any, Actor], None]
    """Stores what `read` returned, so that doing it again changes nothing."""


def sections() -> list[Section]:
    modules = [f"{app}.plant_sections" for app in settings.PRODUCT_APPS]
    return [section for module in modules if find_spec(module) for section in import_module(module).SECTIONS]
