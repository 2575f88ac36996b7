"""One simulated history of a system's units, event by event."""

import heapq
import math
from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from itertools import count
from random import Random

from .behaviour import Behaviour
from .blocks import Block


@dataclass(eq=False)
class Station:
    """A block with its spares."""

    name: str
    block: Block
    behaviour: Behaviour
    running: "_Unit | None" = None
    waiting: list["_Unit"] = field(default_factory=list)

    def delivers(self, time: float) -> float:
        if (unit := self.running) is None:
            return 0.0
        worn = min(1.0, (time - unit.since) / unit.life) if unit.life else 1.0
        return self.block.share * (1 - self.behaviour.fade * worn)


@dataclass(eq=False)
class _Unit:
    station: Station
    random: Random
    life: float = 0.0
    since: float = 0.0


class History:
    """Starts with every unit new. Each unit has a random stream of its own, so two variants share their luck."""

    def __init__(
        self, blocks: Mapping[str, Block], behaviours: Mapping[str, Behaviour], crews: int | None, seed: str
    ) -> None:
        self.now = 0.0
        self.failures = 0
        self.services = 0
        self.stations = [Station(name, block, behaviours.get(name, Behaviour())) for name, block in blocks.items()]
        self._free_crews = math.inf if crews is None else crews
        self._repair_queue: deque[_Unit] = deque()
        self._events: list[tuple[float, int, Callable[[_Unit], None], _Unit]] = []
        self._numbers = count()
        for station in self.stations:
            for number in range(station.block.spares + 1):
                self._renew(_Unit(station, Random(f"{seed}/{station.name}/{number}")))

    @property
    def next_time(self) -> float:
        return self._events[0][0] if self._events else math.inf

    def step(self) -> None:
        self.now, _, action, unit = heapq.heappop(self._events)
        action(unit)

    def _plan(self, time: float, action: Callable[[_Unit], None], unit: _Unit) -> None:
        heapq.heappush(self._events, (time, next(self._numbers), action, unit))

    def _renew(self, unit: _Unit) -> None:
        station = unit.station
        unit.life = station.behaviour.draw_life(unit.random, station.block.mtbf or math.inf, station.block.shape)
        if station.running is None:
            station.running = unit
        else:
            station.waiting.append(unit)
        if station.running is unit or station.block.standby == "hot":
            self._wear(unit)

    def _wear(self, unit: _Unit) -> None:
        behaviour = unit.station.behaviour
        unit.since = self.now
        failure = self.now + unit.life
        service = self.now + (behaviour.service_age or math.inf)
        if every := behaviour.service_every:
            service = min(service, every * (math.floor(self.now / every + 1e-9) + 1))
        self._plan(min(failure, service), self._service if service < failure else self._fail, unit)

    def _withdraw(self, unit: _Unit, switch: float) -> None:
        station = unit.station
        if station.running is not unit:
            station.waiting.remove(unit)
        elif station.waiting and (switch == 1 or unit.random.random() < switch):
            station.running = station.waiting.pop(0)
            if station.block.standby == "cold":
                self._wear(station.running)
        else:
            station.running = None

    def _service(self, unit: _Unit) -> None:
        self.services += 1
        self._withdraw(unit, switch=1.0)
        self._plan(self.now + unit.station.behaviour.service_hours, self._renew, unit)

    def _fail(self, unit: _Unit) -> None:
        block, behaviour = unit.station.block, unit.station.behaviour
        self.failures += 1
        self._withdraw(unit, block.switch)
        start = self.now
        if interval := block.inspection_interval:
            start = unit.since + interval * math.ceil(unit.life / interval)
        if every := behaviour.repair_every:
            start = every * math.ceil(start / every - 1e-9)
        if start > self.now:
            self._plan(start, self._call_crew, unit)
        else:
            self._call_crew(unit)

    def _call_crew(self, unit: _Unit) -> None:
        if not self._free_crews:
            self._repair_queue.append(unit)
        elif (mttr := unit.station.block.mttr) is not None:
            self._free_crews -= 1
            self._plan(self.now + unit.station.behaviour.draw_repair(unit.random, mttr), self._end_repair, unit)

    def _end_repair(self, unit: _Unit) -> None:
        self._free_crews += 1
        self._renew(unit)
        while self._repair_queue and self._free_crews:
            self._call_crew(self._repair_queue.popleft())
