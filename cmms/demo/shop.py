"""The simulated shop: its plant, its accounts and two years of its log."""

from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import cache
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from django.conf import settings
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from cmms.accounts.models import Role, User
from cmms.core.audit import Actor
from cmms.demo.characters import CHARACTERS
from cmms.demo.names import translated_toml
from cmms.demo.simulation import simulate
from cmms.downtime.models import Category, Stop
from cmms.exchange.plant_loading import load_plant
from cmms.plant.file import read_plant_file
from cmms.plant.models import Component, Machine, Site, Tool
from cmms.plant.schedule import machine_schedule
from cmms.plant.services.machines import component_or_tool_named
from cmms.plant.spec import MachineSpec, PlantSpec
from reliability.clock import instant, midnight, to_datetime

SEED = 2025
ACTOR = Actor(via="cmms demo")
# So that the board has something to show: machine, reason, component, minutes down.
_DOWN_NOW = ("FUR-1", "Electrical fault", "Heating element", 50)


@dataclass(frozen=True)
class Shop:
    """What each `populate(shop)` of this package builds on."""

    site: Site
    machines: dict[str, Machine]
    people: dict[str, User]
    """By role."""
    now: datetime
    actor: Actor = ACTOR

    @property
    def today(self) -> date:
        return self.site.today(self.now)

    def random(self, purpose: str) -> Random:
        return Random(f"{SEED} {purpose}")


def create_shop(now: datetime) -> Shop:
    plant = _dated(_plant(), now)
    site, _changes = load_plant(plant, actor=ACTOR)
    people = {role: _account(role, site) for role in Role.values}
    shop = Shop(site, {machine.code: machine for machine in site.machines.all()}, people, now)
    for machine in plant.machines:
        ACTOR.create_all(_simulated_log(shop, plant, machine))
    return shop


def _plant() -> PlantSpec:
    text = translated_toml(Path(__file__).with_name("plant.toml").read_text(encoding="utf-8"))
    with TemporaryDirectory() as folder:
        path = Path(folder, "plant.toml")
        path.write_text(text, encoding="utf-8")
        return read_plant_file(path)


def _dated(plant: PlantSpec, now: datetime) -> PlantSpec:
    today = now.astimezone(plant.zone).date()

    def dated(machine: MachineSpec) -> MachineSpec:
        character = CHARACTERS[machine.code]
        retired = None if character.retired is None else today - timedelta(days=character.retired)
        return replace(machine, since=today - timedelta(days=character.came), retired=retired)

    return replace(plant, machines=tuple(map(dated, plant.machines)))


def _account(role: str, site: Site) -> User:
    person = User(username=role.replace("_", "-"), role=role, all_sites=role == Role.ADMINISTRATOR)
    # In the default language, the pages follow the browser.
    person.language = "" if get_language() == settings.LANGUAGE_CODE else get_language() or ""
    person.set_unusable_password()
    ACTOR.save(person).sites.add(site)
    return person


def _simulated_log(shop: Shop, plant: PlantSpec, spec: MachineSpec) -> list[Stop]:
    assert spec.since
    machine, operator = shop.machines[spec.code], shop.people[Role.OPERATOR]
    reasons = {(reason.category, reason.name): reason for reason in shop.site.reasons.all()}
    down_code, down_reason, down_component, down_minutes = _DOWN_NOW
    until = shop.now.replace(second=0, microsecond=0) - timedelta(minutes=down_minutes if spec.code == down_code else 0)

    @cache
    def labelled(category: str, reason: str, part: str) -> dict[str, object]:
        labels: dict[str, object] = {"category": category, "reason": reasons[category, _(reason)]}
        if category == Category.TOOL:
            labels |= {"tool": component_or_tool_named(Tool, machine, _(part), actor=ACTOR), "tool_replaced": True}
        elif part:
            labels["component"] = component_or_tool_named(Component, machine, _(part), actor=ACTOR)
        return labels | {"machine": machine, "logged_by": operator, "logged_via": ACTOR.via}

    schedule = machine_schedule(plant, spec, spec.since, until.date() + timedelta(days=1))
    end = midnight(spec.retired, plant.zone) if spec.retired else instant(until)
    working_time = (schedule.required - schedule.routine).clip(midnight(spec.since, plant.zone), end)
    stops = [
        Stop(
            start=to_datetime(stop.start),
            repair_start=None if stop.repair_start is None else to_datetime(stop.repair_start),
            end=to_datetime(stop.end),
            logged_at=to_datetime(stop.start),
            **labelled(stop.category, stop.reason, stop.part),
        )
        for stop in simulate(CHARACTERS[spec.code], working_time, shop.random(spec.code))
    ]
    if spec.code == down_code:
        labels = labelled(Category.REPAIR, down_reason, down_component)
        stops.append(Stop(start=until, logged_at=until, note=_("Zone 2 does not reach its temperature."), **labels))
    return stops
