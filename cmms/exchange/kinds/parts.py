import re
from collections import defaultdict
from dataclasses import replace
from datetime import datetime, time
from functools import cached_property
from typing import Any

from django.db.models import F
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cmms.core.errors import InputError
from cmms.core.sheets.words import quote
from cmms.core.text import match_key, plain_key
from cmms.exchange.kinds.intervals import read_interval
from cmms.exchange.lists.fields import CellType, SheetField, model_fields
from cmms.exchange.lists.kind import ListKind, RowValues
from cmms.exchange.lists.units import unit_of
from cmms.exchange.logs.findings import listed
from cmms.exchange.models import ImportKind
from cmms.parts.machine_parts import list_part
from cmms.parts.models import MovementKind, Part
from cmms.parts.opening import has_moved, open_stock
from cmms.parts.services import save_part
from cmms.plant.models import Machine

_WORDS = {
    "code": "code, part number, part no, part code, part id, item number, item no, item code, sku, article number, "
    "kód, číslo dílu, kód dílu, katalogové číslo, skladové číslo, objednací číslo, Artikelnummer, Artikel-Nr, Art-Nr, "
    "Teilenummer, Materialnummer, código, referencia, número de pieza, número da peça, part, id, number, no, číslo, "
    "Nummer, Nr, kat č, katalogové č, obj č, č dílu, cat no, catalogue number, catalog number, P/N",
    "name": "name, part name, item name, description, název, název dílu, popis, Bezeichnung, Benennung, Beschreibung, "
    "nombre, descripción, nome, descrição, spare part, part, item, díl, náhradní díl, Ersatzteil, Artikel, repuesto, "
    "peça",
    "unit": "unit, uom, unit of measure, jednotka, MJ, měrná jednotka, Einheit, ME, unidad, unidade",
    "location": "location, bin, shelf, bin location, storage location, umístění, regál, pozice, místo, Lagerort, "
    "Lagerplatz, ubicación, localização, local",
    "supplier": "supplier, vendor, dodavatel, Lieferant, proveedor, fornecedor",
    "unit_cost": "unit cost, unit price, price, cost, price each, price per unit, cena, cena za kus, cena za MJ, "
    "jednotková cena, nákupní cena, Preis, Stückpreis, Einzelpreis, precio, precio unitario, coste unitario, "
    "costo unitario, costo, preço, preço unitário, custo unitário, custo, cena za ks",
    "minimum": "minimum, min, min stock, min qty, minimum quantity, reorder point, reorder level, minimální zásoba, "
    "min zásoba, minimální stav, minimální množství, min množství, Mindestbestand, Meldebestand, mínimo, stock mínimo, "
    "estoque mínimo",
    "restock_days": "restock days, lead time (days), lead time in days, dodací lhůta (dny), dodací lhůta ve dnech, "
    "Lieferzeit (Tage), plazo de entrega (días), prazo de entrega (dias)",
    "active": "active, aktivní, aktiv, activo, ativo",
    "ordered_on": "ordered on, order date, date ordered, objednáno dne, datum objednání, datum objednávky, bestellt am",
    "expected_on": "delivery expected, expected delivery, delivery date, termín dodání, Liefertermin",
    "ordered_quantity": "quantity on order, qty on order, objednané množství, Bestellmenge",
}
_DELIVERY = ("ordered_on", "expected_on", "ordered_quantity")
_QUANTITIES = ("minimum", "ordered_quantity")
_TOTAL = re.compile(r"\b(?:(?:sub)?totals?|sum|celkem|(?:mezi)?soucet|summe|gesamt|suma|soma)\b")
_DAYS_IN = {"day": 1, "week": 7, "month": 30, "year": 365}
# From the surest to the least, since a machine's code or name can hold the later ones.
_SEPARATORS = (r"[;|\n]", ",", r"[/+]|\s(?:and|a|und|y|e)\s")


class PartSheet(ListKind):
    name = ImportKind.PARTS
    intro = _(
        "One row for each part, with its code and name. The quantity is the opening stock: once a part has been "
        "received, used or counted here, a file no longer changes its stock."
    )
    needed = ("code", "name")
    signs = (
        "part, parts, spare, spares, stock, qty, quantity, minimum, min, bin, sku, díl, díly, dílu, dílů, náhradní, "
        "skladem, sklad, zásoba, množství, Ersatzteile, Ersatzteil, Bestand, Mindestbestand, Menge, Lagerort, "
        "Artikelnummer, repuestos, repuesto, existencias, cantidad, peças, peça, estoque, quantidade"
    )
    fields = (
        *(replace(one, measured=one.name in _QUANTITIES) for one in model_fields(Part, _WORDS)),
        SheetField(
            "stock",
            _("in stock"),
            "in stock, stock, on hand, opening stock, quantity, qty, qty on hand, quantity on hand, qty in stock, "
            "current stock, skladem, na skladě, stav, stav skladu, zásoba, množství, počet, počet kusů, ks, Bestand, "
            "Lagerbestand, Menge, Anzahl, existencias, cantidad, estoque, quantidade, qtd, saldo",
            CellType.AMOUNT,
            help=_("What is on the shelf now."),
            places=3,
            measured=True,
        ),
        SheetField(
            "machines",
            _("Machines"),
            "machines, machine, for machine, for machines, used on, used in, where used, fits, equipment, asset, "
            "assets, stroje, stroj, pro stroj, pro stroje, použití, zařízení, Maschinen, Maschine, Verwendung, "
            "máquinas, máquina, equipos, equipo, equipamento",
            help=_("The codes or types of the machines that it is for, with commas between them."),
        ),
        SheetField(
            "lead_time",
            _("Lead time"),
            "lead time, delivery time, dodací lhůta, dodací doba, Lieferzeit, plazo de entrega, prazo de entrega",
            help=_('Such as "10 days" or "3 weeks".'),
        ),
    )
    not_in_template = ("lead_time", *_DELIVERY)

    def ordered(self, rows: list[tuple[Any, RowValues]]) -> list[tuple[Any, RowValues]]:
        """Oil and rags often have no code, so their name serves as one.

        Not where the row may be a heading or a total, or more about a part that does have a code.
        """
        coded = {match_key(values.get("name", "")) for _row, values in rows if "code" in values}
        if self.site.pk:
            coded.update(self.site.parts.exclude(code_key=F("name_key")).values_list("name_key", flat=True))
        for row, values in rows:
            name = values.get("name", "")
            doubtful = len(values) < 2 or match_key(name) in coded or _TOTAL.search(plain_key(name))
            if name and "code" not in values and not doubtful:
                values["code"] = name
                self._unread["code"][name] = None
            values["units"] = units = dict(sorted(row.units.items(), key=lambda named: named[0] != "stock"))
            if units:
                row.values.setdefault("unit", next(iter(units.values())))  # for the preview
        return rows

    def store(self, values: RowValues) -> None:
        code, stock = values.pop("code"), values.pop("stock", None)
        machines, lead_time = values.pop("machines", ""), values.pop("lead_time", "")
        units = values.pop("units")
        if lead_time and "restock_days" not in values and (days := self._days(lead_time)):
            values["restock_days"] = days
        # A list that is kept by machine repeats a part. That is no clash while the rows agree.
        said = {**values, "stock": stock}
        first = self._said.setdefault(match_key(code), said)
        if not machines or any(value not in (None, first.get(name)) for name, value in said.items()):
            self.once(match_key(code))
        self._seen.add((match_key(code),))
        part = self.site.parts.filter(code_key=match_key(code)).first() or Part(site=self.site, code=code)
        _settle_unit(part, values, units)
        self._settle_delivery(part, values)
        if part.pk and has_moved(part):
            # Its stock and its mean cost now come from the movements, which an old list knows nothing of.
            cost = values.pop("unit_cost") if part.unit_cost and "unit_cost" in values else None
            if stock not in (None, part.on_hand) or cost not in (None, part.unit_cost):
                self._moved.append(code)
            stock = None
        self.journal.write(part, values, save_part)
        if stock not in (None, part.on_hand):
            try:
                self.journal.added(open_stock(part, stock, actor=self.actor))
            except InputError as error:
                raise InputError(error.message, field="stock") from error
        for machine in self._machines_in(machines):
            if not machine.listed_parts.filter(part=part).exists():
                self.journal.added(list_part(machine, part, actor=self.actor))

    def _settle_delivery(self, part: Part, values: RowValues) -> None:
        if not (ordered := values.get("ordered_on")) or ordered == part.ordered_on:
            return
        began = datetime.combine(ordered, time.min, self.site.zone)
        if part.pk and part.movements.filter(kind=MovementKind.RECEIPT, at__gte=began).exists():
            # It has come since the list was made.
            for name in _DELIVERY:
                values.pop(name, None)
        else:
            # Nothing of an earlier order may stay.
            for name in _DELIVERY:
                values.setdefault(name, None)

    def _days(self, text: str) -> int | None:
        """A range counts as its longer end. What is no length of time, such as "on request", is named in a warning."""
        longest = re.sub(r"^\d+ ?[-\N{EN DASH}] ?(?=\d)", "", text[:200])
        if longest.isascii() and longest.isdigit():
            question = gettext("In what unit is a lead time such as %(text)s?") % {"text": quote(text)}
            unit = self.choose("lead_time", question, {"day": gettext("Days"), "week": gettext("Weeks")})
            return int(longest) * _DAYS_IN[unit] if unit else None
        try:
            interval: dict[str, Any] = read_interval(longest)
            return int(interval["every_count"] * _DAYS_IN[interval["every_unit"]])
        except (InputError, KeyError):
            self._unread["lead_time"][text] = None
            return None

    def _machines_in(self, text: str, separators: tuple[str, ...] = _SEPARATORS) -> list[Machine]:
        if not (text := text.strip()):
            return []
        if found := self._named(text):
            return found
        if separators:
            return [one for piece in re.split(separators[0], text) for one in self._machines_in(piece, separators[1:])]
        if all(match_key(word) in self.machines for word in text.split()):
            return [self.machines[match_key(word)] for word in text.split()]
        self._unread["machines"][text] = None
        return []

    def _named(self, text: str) -> list[Machine]:
        """By its code, or else all of that type or name."""
        machine = self.machines.get(match_key(text))
        return [machine] if machine else self._by_type_or_name.get(plain_key(text), [])

    def finish(self) -> None:
        warnings = {
            "code": gettext("These parts have no code, so their name serves as one: %(texts)s."),
            "machines": gettext("These are no machines of the site, so no part is listed for them: %(texts)s."),
            "lead_time": gettext("These lead times are no length of time, and are left out: %(texts)s."),
        }
        for name, texts in self._unread.items():
            self.findings.warn(f"unread_{name}", warnings[name] % {"texts": listed(texts, quoted=True)})
        if self._moved:
            message = gettext("These parts have moved here, so their stock and cost stay as they are: %(codes)s.")
            self.findings.warn("stock_kept", message % {"codes": listed(self._moved, quoted=True)})

    @cached_property
    def _moved(self) -> list[str]:
        return []

    @cached_property
    def _said(self) -> dict[str, RowValues]:
        return {}

    @cached_property
    def _unread(self) -> dict[str, dict[str, None]]:
        return defaultdict(dict)

    @cached_property
    def _by_type_or_name(self) -> dict[str, list[Machine]]:
        found = defaultdict(list)
        for machine in self.site.machines.in_service():
            for key in {plain_key(machine.type), plain_key(machine.name)}:
                found[key].append(machine)
        return found


def _settle_unit(part: Part, values: RowValues, units: dict[str, str]) -> None:
    """A new part takes the unit that its quantities name. Nothing is converted: a can may hold any number of litres."""
    for name, unit in units.items():
        counted = values.get("unit", part.unit) if part.pk else values.setdefault("unit", unit)
        if unit_of(unit) != unit_of(counted):
            message = gettext("This quantity is in %(unit)s, but the part is counted in %(counted)s.")
            names = {"unit": quote(unit), "counted": quote(counted or gettext("pieces"))}
            raise InputError(message % names, field=name)
