"""Finds the modules that apps contribute by name, so that no shared list names them."""

from functools import cache
from importlib import import_module
from types import ModuleType

from django.apps import apps
from django.utils.module_loading import module_has_submodule

__all__ = ["app_labels", "app_modules"]


def app_labels() -> list[str]:
    """The project's own apps, in the order of INSTALLED_APPS."""
    return [config.label for config in apps.get_app_configs() if config.name.startswith("cmms.")]


@cache
def app_modules(name: str) -> tuple[ModuleType, ...]:
    configs = map(apps.get_app_config, app_labels())
    return tuple(
        import_module(f"{config.name}.{name}") for config in configs if module_has_submodule(config.module, name)
    )
