"""Several people do random things to orders, plans, readings and stock, and a plain account is kept beside them.

CMMS_FUZZ_EXAMPLES=300 deepens it.
"""

import os
from collections import Counter
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import pytest
from django.db import transaction
from django.db.models import F
from django.utils import timezone
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule, run_state_machine_as_test

from cmms.accounts.models import User
from cmms.accounts.people import save_person
from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.figures.refresh import refresh_due
from cmms.parts.corrections import correct_receipt
from cmms.parts.models import Part
from cmms.parts.services import count_stock, receive
from cmms.plant.models import Machine
from cmms.plant.services.machines import save_machine
from cmms.work.models import Labour, Meter, Plan, PlanDates, Reading, WorkOrder
from cmms.work.planning.schedule import falling_due
from cmms.work.planning.upcoming import forecasts, positions
from cmms.work.services import progress
from cmms.work.services.leavers import hand_over
from cmms.work.services.order_items import use_part
from cmms.work.services.readings import remove_reading, save_reading
from cmms.work.sweeps import SWEEPS
from tests.support.work import NOBODY, new_order, new_part, new_plan, prague

ANY = st.integers(0, 11)
PRICES = st.sampled_from([None, "20", "2000", "0.004", "0"])
FIRST_MONDAY, EVERY, LIMIT = date(2025, 3, 3), 500, 65


def pick(rows, number):
    rows = list(rows)
    return rows[-1 - number % len(rows)]


def stock_account(lines):
    """The stock, its mean cost and each order's cost; None if the stock ever falls below zero."""
    stock, cost, charged, left_at = 0, None, Counter(), {}
    for place, (kind, quantity, detail) in enumerate(lines):
        price = None
        if kind == "count":
            stock = quantity
        elif kind == "use":
            stock, left_at[place] = stock - quantity, cost
            charged[detail] += quantity * (cost or 0)
        elif kind == "return":
            stock, price = stock + quantity, left_at[detail]
            charged[lines[detail][2]] -= quantity * (price or 0)
        else:
            stock, price = stock + quantity, detail and Fraction(detail)
        if stock < 0:
            return None
        if price is not None and quantity:
            cost = price if cost is None else ((stock - quantity) * cost + quantity * price) / stock
    return stock, cost or 0, charged


class Shop(RuleBasedStateMachine):
    def __init__(self, machine, other_site, people, clock):
        super().__init__()
        self.savepoint = transaction.savepoint()
        self.site, self.other_site, self.people, self.clock = machine.site, other_site, people, clock
        clock[0] = prague("2025-03-03 06:00")
        self.part = new_part(self.site, 0)
        self.counter = Meter.objects.create(machine=machine, name="Strokes", kind="counter")
        self.gauge = Meter.objects.create(machine=machine, name="Oil", upper_limit=LIMIT)
        save_reading(Reading(meter=self.counter, value=1000), actor=NOBODY)
        self.service = new_plan(machine, "Service", meter=self.counter, every_meter=EVERY, assignee=people[0])
        self.round = new_plan(
            machine, "Round", every_count=1, every_unit="week", first_due=FIRST_MONDAY, assignee=people[1]
        )
        new_order(machine, assignee=people[2])
        self.lines, self.receipts, self.returned = [], {}, set()
        self.able, self.at_work, self.hours = set(people), {}, Counter()
        self.closings, self.retired, self.was_retired = [], None, False
        self.time_passes(1)

    def teardown(self):
        transaction.savepoint_rollback(self.savepoint)

    def acting(self, number):
        """Each action takes a minute."""
        self.advance(timedelta(minutes=1))
        return Actor(pick(sorted(self.able, key=lambda person: person.pk), number))

    def advance(self, length):
        self.clock[0] += length
        for order in self.at_work.values():
            self.hours[order] += length / timedelta(hours=1)

    @property
    def today(self):
        return self.clock[0].astimezone(self.site.zone).date()

    @property
    def in_service(self):
        return self.retired is None or self.today < self.retired

    @rule(hours=st.sampled_from([1, 30, 200]))
    def time_passes(self, hours):
        self.advance(timedelta(hours=hours))
        refresh_due(self.clock[0])
        for sweep in SWEEPS:
            sweep.run(self.clock[0])

    @rule(who=ANY, which=ANY, what=st.sampled_from(["start", "finish", "cancel", "cancel and return", "hold"]))
    def work(self, who, which, what):
        actor, orders = self.acting(who), WorkOrder.objects.filter(closed_at=None).order_by("pk")
        order = pick(orders, which) if orders else new_order(self.counter.machine)
        if what == "start":
            progress.start_order(order, actor=actor)
            self.at_work[actor.user] = order.pk
            return
        self.at_work = {person: pk for person, pk in self.at_work.items() if pk != order.pk}
        if what == "hold":
            progress.hold_order(order, actor=actor)
            return
        if what == "finish":
            progress.finish_order(order, actor=actor)
        else:
            progress.cancel_order(order, actor=actor, return_parts=what != "cancel")
        if order.plan == self.service:
            self.closings.append((self.clock[0], what == "finish"))
        for place, (kind, quantity, pk) in enumerate(list(self.lines)):
            if what == "cancel and return" and (kind, pk) == ("use", order.pk) and place not in self.returned:
                self.returned.add(place)
                self.lines.append(("return", quantity, place))

    @rule(who=ANY, which=ANY)
    def reopen(self, who, which):
        if closed := WorkOrder.objects.filter(plan=None).exclude(closed_at=None).order_by("pk"):
            with suppress(InputError):
                progress.reopen_order(pick(closed, which), actor=self.acting(who))

    @rule(who=ANY, gain=st.sampled_from([200, 500, 10_800]), degrees=st.sampled_from([50, 70, 550]))
    def read(self, who, gain, degrees):
        actor = self.acting(who)
        save_reading(Reading(meter=self.counter, value=self.counter.readings.first().value + gain), actor=actor)
        save_reading(Reading(meter=self.gauge, value=degrees), actor=actor)

    @precondition(lambda self: self.counter.readings.count() > 1)
    @rule(who=ANY, which=ANY, gain=st.sampled_from([None, 0, 200, 600]))
    def correct_counter(self, who, which, gain):
        before, reading = pick(pairwise(self.counter.readings.order_by("at")), which)
        self.mend(reading, None if gain is None else before.value + gain, self.acting(who))

    @precondition(lambda self: self.gauge.readings.exists())
    @rule(who=ANY, which=ANY, degrees=st.sampled_from([None, 55, 70]))
    def correct_gauge(self, who, which, degrees):
        self.mend(pick(self.gauge.readings.order_by("at"), which), degrees, self.acting(who))

    @rule(who=ANY, what=st.sampled_from(["cancel", "finish", "start"]), gain=st.sampled_from([200, None, 600]))
    def slip_and_notice_too_late(self, who, what, gain):
        """Chance alone seldom puts these three in a row."""
        self.read(who, 10_800, 550)
        self.the_service_is_due_where_the_true_readings_put_it()
        self.work(who, 0, what)
        self.correct_counter(who, 0, gain)

    def mend(self, reading, value, actor):
        if value is None:
            remove_reading(reading, actor=actor)
            return
        later = reading.meter.readings.filter(at__gt=reading.at).last()
        reading.value = min(value, later.value) if later and reading.meter.is_counter else value
        save_reading(reading, actor=actor)

    def book(self, lines, do):
        """The product refuses exactly what would take the stock below zero."""
        if stock_account(lines) is None:
            with pytest.raises(InputError):
                do()
            return None
        self.lines = lines
        return do()

    @rule(who=ANY, quantity=st.integers(1, 10), price=PRICES)
    def receive(self, who, quantity, price):
        actor, cost = self.acting(who), price and Decimal(price)
        self.receipts[len(self.lines)] = receive(self.part, Decimal(quantity), unit_cost=cost, actor=actor)
        self.lines.append(("receipt", quantity, price))

    @rule(who=ANY, quantity=st.integers(0, 9))
    def count(self, who, quantity):
        count_stock(self.part, Decimal(quantity), actor=self.acting(who))
        self.lines.append(("count", quantity, None))

    @rule(who=ANY, which=ANY, quantity=st.integers(1, 4))
    def use(self, who, which, quantity):
        if orders := WorkOrder.objects.exclude(status="cancelled").order_by("pk"):
            order, actor = pick(orders, which), self.acting(who)
            lines = [*self.lines, ("use", quantity, order.pk)]
            self.book(lines, lambda: use_part(order, self.part, Decimal(quantity), actor=actor))

    @precondition(lambda self: self.receipts)
    @rule(who=ANY, which=ANY, quantity=st.integers(0, 10), price=PRICES)
    def correct_receipt(self, who, which, quantity, price):
        (place, receipt), actor = pick(self.receipts.items(), which), self.acting(who)
        lines = [*self.lines[:place], ("receipt", quantity, price), *self.lines[place + 1 :]]
        self.book(lines, lambda: correct_receipt(receipt, Decimal(quantity), price and Decimal(price), actor=actor))

    @rule(who=st.integers(0, 1), loses=st.sampled_from(["sign-in", "role", "site", "nothing"]), successor=st.booleans())
    def change_person(self, who, loses, successor):
        person = User.objects.get(pk=self.people[who].pk)
        person.is_active, person.role = loses != "sign-in", "operator" if loses == "role" else "technician"
        save_person(person, actor=NOBODY, sites=[self.other_site if loses == "site" else self.site])
        self.able.add(self.people[who])
        if loses != "nothing":
            self.able.remove(person)
            self.at_work.pop(person, None)
        if successor:
            hand_over(person, self.site, self.people[2], actor=NOBODY)

    @precondition(lambda self: self.was_retired or self.clock[0] > prague("2025-03-11"))
    @rule(days=st.sampled_from([None, 0, 5]))
    def retire(self, days):
        machine = Machine.objects.get()
        machine.retired = self.retired = None if days is None else self.today + timedelta(days=days)
        self.was_retired = True
        save_machine(machine, actor=NOBODY)

    @invariant()
    def stock_costs_and_hours_are_those_of_the_account(self):
        stock, cost, charged = stock_account(self.lines)
        part = Part.objects.get()
        assert part.on_hand == stock == sum(part.movements.values_list("change", flat=True))
        assert float(part.unit_cost) == pytest.approx(float(cost), abs=1e-4)
        clocks = list(Labour.objects.filter(end=None))
        assert {clock.person_id: clock.order_id for clock in clocks} == {one.pk: pk for one, pk in self.at_work.items()}
        for order in WorkOrder.objects.all():
            assert order.parts_cost == pytest.approx(float(charged[order.pk]), abs=0.05)
            running = sum((self.clock[0] - one.start for one in clocks if one.order_id == order.pk), timedelta())
            assert order.labour_hours + running / timedelta(hours=1) == pytest.approx(self.hours[order.pk])
            assert (order.status == "in_progress") == (order.pk in self.at_work.values())

    @invariant()
    def open_work_is_with_people_who_can_do_it_on_machines_in_service(self):
        orders = list(WorkOrder.objects.filter(closed_at=None))
        able = {None, *(person.pk for person in self.able)}
        assert {job.assignee_id for job in (*orders, *Plan.objects.all())} <= able
        sources = [(order.plan_id, order.meter_id) for order in orders if order.plan_id or order.meter_id]
        assert len(sources) == len(set(sources))
        for order in orders if not self.in_service else ():
            assert order.kind == "requested" or order.status != "open" or order.started_at or order.part_uses.exists()

    @invariant()
    def the_service_is_due_where_the_true_readings_put_it(self):
        readings, mark = list(self.counter.readings.order_by("at").values_list("at", "value")), 1000 + EVERY
        for moment, done in list(self.closings):
            total = [value for at, value in readings if at <= moment][-1]
            if done or total >= mark:
                mark = max(mark + EVERY, (total // EVERY + 1) * EVERY)
            else:
                self.closings.remove((moment, done))
        order = self.service.orders.filter(closed_at=None).first()
        if not self.was_retired:
            plans = Plan.objects.filter(pk=self.service.pk)
            [target] = next(forecasts(plans, self.clock[0])).targets(positions(plans)[self.service.pk].previous)
            assert target.mark == mark
        if self.was_retired:
            # Coming back into service may start the count afresh, but never puts the service out of reach.
            assert not order or not self.in_service or order.unfounded or order.mark <= readings[-1][1]
        elif readings[-1][1] >= mark:
            assert order
            assert order.mark == mark
        else:
            assert not order or order.status != "open" or order.part_uses.exists()

    @invariant()
    def stored_dates_never_outlive_a_change(self):
        asked = (Plan.objects.all(), self.today + timedelta(days=15), self.clock[0])
        if PlanDates.objects.filter(plan_revision=F("plan__revision")).exists():
            shown = falling_due(*asked)
            with transaction.atomic():
                PlanDates.objects.all().delete()
                assert shown == falling_due(*asked)
                transaction.set_rollback(True)

    @precondition(lambda self: not self.was_retired)
    @invariant()
    def every_monday_is_a_round_or_is_noted_as_missed_once(self):
        orders = self.round.orders.exclude(sequence=None)
        noted = sorted(day for order in orders for day in [str(order.planned_due), *order.passed_over])
        mondays = [str(FIRST_MONDAY + timedelta(weeks=n)) for n in range((self.today - FIRST_MONDAY).days // 7 + 1)]
        # A job that is closed on a later Monday stands for that one too.
        covered = {str(self.today), *(str(timezone.localdate(one.closed_at, self.site.zone)) for one in orders)}
        assert len(noted) == len(set(noted))
        assert set(mondays) - covered <= set(noted) <= set(mondays)

    @invariant()
    def a_reading_that_crosses_the_limit_has_its_alarm(self):
        readings, alarms = list(self.gauge.readings.all()), list(self.gauge.orders.all())
        crossed = readings and readings[0].value >= LIMIT and all(one.value < LIMIT for one in readings[1:2])
        if crossed and self.in_service:
            assert any(one.is_active or (not one.withdrawn and one.closed_at >= readings[0].at) for one in alarms)


def test_random_work_keeps_the_account(machine, other_site, monkeypatch):
    clock = [None]
    people = [User.objects.create(username=name, role="technician", password="!") for name in "abc"]
    for person in people:
        person.sites.add(machine.site)
    monkeypatch.setattr(timezone, "now", lambda: clock[0])
    examples = int(os.environ.get("CMMS_FUZZ_EXAMPLES", "4"))
    # Shrinking a failure takes minutes, and its thirty steps can be read as they are.
    depth = settings(max_examples=examples, stateful_step_count=30, phases=[Phase.generate])
    run_state_machine_as_test(lambda: Shop(machine, other_site, people, clock), settings=depth)
