import re
from collections.abc import Sequence
from datetime import date
from functools import cached_property
from itertools import count
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cmms.core.errors import InputError
from cmms.core.sheets.tables import SheetTable
from cmms.core.sheets.words import fold, quote, vocabulary
from cmms.core.text import match_key
from cmms.core.years import YEARS
from cmms.exchange.choices import CALENDAR, CalendarChoice
from cmms.exchange.lists.fields import SheetField, model_fields
from cmms.exchange.lists.kind import ListKind, RowValues
from cmms.exchange.logs.findings import listed
from cmms.exchange.models import ImportKind
from cmms.plant.models import Area, Calendar, Component, Machine, OwnField
from cmms.plant.models.areas import SEPARATOR
from cmms.plant.services.areas import area_at, area_names
from cmms.plant.services.machines import save_component_or_tool, save_machine
from cmms.plant.services.own_fields import MOST_OWN_FIELDS, own_field_named

# A plain field of Machine is imported without being named here. These are its further headers.
_WORDS = {
    "code": "code, kód, código, machine code, kód stroje, id, tag, number, no, číslo, nummer, nr, número",
    "name": "name, machine name, equipment name, asset name, description, název, název stroje, popis, Bezeichnung, "
    "Maschinenname, nombre, nome, descripción, descrição",
    "type": "type, machine type, equipment type, typ, typ stroje, druh, Maschinentyp, Art, tipo",
    "since": "since, record begins, od, sledován od, začátek záznamu, seit, desde",
    "retired": "retired, vyřazen, vyřazeno, vyřazení, stillgelegt, baja, desativada",
    "failure_cost": "failure cost, náklady na poruchu, cena poruchy, Ausfallkosten, coste de avería, costo de falla, "
    "custo de falha",
    "maintenance_cost": "maintenance cost, náklady na údržbu, cena údržby, Wartungskosten, coste de mantenimiento, "
    "costo de mantenimiento, custo de manutenção",
    "downtime_cost_per_hour": "downtime cost per hour, downtime cost, downtime rate, hodina prostoje, "
    "cena prostoje za hodinu, Stillstandskosten pro Stunde, coste por hora de parada, custo por hora parada",
    "maker": "maker, manufacturer, make, brand, OEM, výrobce, značka, Hersteller, Fabrikat, Marke, fabricante, marca",
    "model": "model, model no, model number, typové označení, Modell, Typbezeichnung, modelo",
    "serial_number": "serial number, serial no, serial nr, serial, S/N, výrobní číslo, výr. č., výr. číslo, "
    "výrobní č., v.č., sériové číslo, Seriennummer, Serien-Nr., Fabriknummer, Fabrik-Nr., número de serie, "
    "nº de serie, nº serie, n° de serie, n° serie, núm. serie, serie",
    "inventory_number": "inventory number, inventory no, inv. no, asset number, asset no, asset tag, "
    "inventární číslo, inv. č., inv. číslo, inventární č., evidenční číslo, ev. č., Inventarnummer, Inventar-Nr., "
    "Inv.-Nr., número de inventario, nº de inventario, nº inventario, patrimônio, número de patrimônio",
    "year": "year of manufacture, year built, year made, build year, built, year, rok výroby, r.v., rok, Baujahr, "
    "Jahr, año de fabricación, año, ano de fabricação, ano de fabrico",
    "purchase_price": "purchase price, purchase cost, acquisition cost, price, pořizovací cena, kupní cena, cena, "
    "Anschaffungspreis, Anschaffungskosten, Anschaffungswert, Kaufpreis, precio de compra, valor de compra, "
    "preço de compra, valor de aquisição",
    "warranty_until": "warranty until, warranty end, warranty ends, end of warranty, warranty expiry, "
    "warranty expires, warranty expiration, záruka do, konec záruky, Garantie bis, Garantieende, "
    "Gewährleistung bis, garantía hasta, fin de garantía, garantia até, fim da garantia",
    "supplier": "supplier, vendor, service contact, dealer, dodavatel, kontakt na servis, servisní firma, Lieferant, "
    "Servicekontakt, proveedor, fornecedor",
    "criticality": "criticality, kritičnost, Kritikalität, criticidad, criticidade",
    "notes": "notes, note, comment, comments, remarks, poznámky, poznámka, pozn., Bemerkung, Bemerkungen, Notizen, "
    "notas, observaciones, observações",
}
# Not 1 to 3, which plants count in both directions.
_CRITICALITY_WORDS = {
    "high": "A, critical, kritický, kritická, vysoký, hoch, kritisch, alta, alto, crítica",
    "medium": "B, normal, mittel, media, medio",
    "low": "C, nízký, niedrig, gering, baja, bajo, baixa, baixo",
}
_OWN = "own_fields:"
# No figure of reliability needs these, so a cell such as "about 1995" does not cost the list a machine.
_FORGIVING = ("year", "purchase_price", "warranty_until", "criticality")
_PLAINLY_CODE = vocabulary("code, kód, código, machine code, kód stroje")
_AROUND_THE_CLOCK = vocabulary("around the clock, nepřetržitě, nepřetržitý provoz, 24/7, rund um die Uhr, continuo")


def _own_field(name: str) -> SheetField:
    return SheetField(_OWN + name, name, extra=True)


def _fits(name: str, value: Any) -> bool:
    if isinstance(value, InputError):
        return False
    field: Any = Machine._meta.get_field(name)
    try:
        field.run_validators(value)
    except ValidationError:
        return False
    return not isinstance(value, date) or value.year in YEARS


class MachineSheet(ListKind):
    name = ImportKind.MACHINES
    intro = _("One row for each machine. Only the code is needed. A machine that is already here is updated.")
    needed = ("code",)
    signs = (
        "machine, machines, equipment, asset, assets, calendar, stroj, stroje, strojů, kalendář, Maschine, Maschinen, "
        "Anlagen, máquina, máquinas, equipos, equipamentos"
    )
    fields = (
        *model_fields(Machine, _WORDS, choice_words=_CRITICALITY_WORDS),
        SheetField(
            "area",
            _("area"),
            "area, hall, building, workshop, location, department, úsek, hala, dílna, budova, umístění, provoz, "
            "středisko, Bereich, Halle, Gebäude, Standort, Abteilung, nave, ubicación, sección, galpão, pavilhão, "
            "localização, setor, sector",
            help=_("Such as Hall A, or Hall A / Cell 1. An area that is new is added."),
            suggestions=lambda site: list(site.areas.values_list("path", flat=True)),
        ),
        SheetField("cell", _("cell within the area"), "cell, buňka, linka, line, Zelle, Linie, célula, línea, linha"),
        SheetField(
            "calendar",
            _("calendar"),
            "calendar, shift calendar, kalendář, Kalender, Schichtkalender, calendario",
            help=_("If empty, a new machine gets the site's only calendar. Where there are several, you are asked."),
            suggestions=lambda site: list(site.calendars.values_list("name", flat=True)),
        ),
        SheetField(
            "components",
            _("Components"),
            "components, komponenty, součásti, Komponenten, Baugruppen, componentes",
            help=_("Separated by commas."),
        ),
    )

    not_in_template = ("cell",)
    keeps_other_columns = True

    def get_fields(self) -> Sequence[SheetField]:
        return (*self.fields, *self._own.values())

    def settle_columns(self, columns: dict[str, int], headers: Sequence[str]) -> None:
        """Beside "Code", a column "Machine" is the name; beside a running number, it is the code."""
        from cmms.exchange.logs.columns.headers import SURE, meanings

        free = (at for at in range(len(headers)) if at not in columns.values())
        if found := [at for at in free if meanings(headers[at]).get("machine", 0) > SURE]:
            has_code = "code" in columns and fold(headers[columns["code"]]) in _PLAINLY_CODE
            columns |= {"name": columns.get("name", found[0])} if has_code else {"code": found[0]}
        if "code" not in columns and "inventory_number" in columns:
            columns["code"] = columns["inventory_number"]

    def place_others(self, table: SheetTable, columns: dict[str, int]) -> None:
        """Each becomes one of the site's own fields, unless it is empty or was set aside."""
        added = []
        for at, header in enumerate(table.headers):
            if not header or at in columns.values() or not table.columns[at].filled.any():
                continue
            name = " ".join(header.split())[:95].strip()
            names = (f"{name} ({number})" if number > 1 else name for number in count(1))
            own = next(
                one for one in (self._own.get(match_key(x)) or _own_field(x) for x in names) if one.name not in columns
            )
            is_new = match_key(str(own.label)) not in self._own
            if self.options.columns.get(own.name) == "" or (is_new and len(self._own) >= MOST_OWN_FIELDS):
                continue
            self._own[match_key(str(own.label))], columns[own.name] = own, at
            added += [str(own.label)] if is_new else []
        if added:
            said = gettext("These columns are kept as the machines' own fields: %(names)s.")
            self.findings.decide(said % {"names": listed(added, quoted=True)})

    def ordered(self, rows: list[tuple[Any, RowValues]]) -> list[tuple[Any, RowValues]]:
        """In the file's order. What a forgiving field cannot take is kept as text in an own field, and said."""
        for name in _FORGIVING:
            header, odd = self.about["columns"].get(name, ""), []
            kept_as = f"{' '.join(header.split())[:90]} (text)"
            for row, values in rows:
                if values.get(name) == 0:  # how account books say "not known"
                    del values[name]
                elif name in values and not _fits(name, values[name]):
                    del values[name]
                    values[_OWN + kept_as] = row.cells[header]
                    odd.append(row.cells[header])
            if odd:
                said = gettext("In %(column)s, these could not be read: %(cells)s. They are kept in %(field)s.")
                names = {"column": quote(header), "cells": listed(dict.fromkeys(odd), quoted=True)}
                self.findings.warn("kept_as_text", said % (names | {"field": quote(kept_as)}))
        return rows

    def store(self, values: RowValues) -> None:
        code, components = values.pop("code"), values.pop("components", "")
        self.once(match_key(code))
        machine = self.machines.get(match_key(code)) or Machine(site=self.site, code=code)
        gets_default = not machine.pk and "calendar" not in values
        if gets_default:
            values["calendar"] = self._choice.calendar
        elif "calendar" in values:
            values |= self._calendar(machine, values.pop("calendar"))
        shared = [*self._take_area(machine, values), *self._take_own_fields(machine, values)]
        self.journal.write(machine, values, save_machine)
        for row in shared:
            self.journal.added(row)
        for name in filter(None, map(str.strip, re.split(r"[,;\n]", components))):
            known = machine.components.filter(name_key=match_key(name)).first()
            self.journal.write(known or Component(machine=machine, name=name), {}, save_component_or_tool)
        if gets_default:
            self._defaulted.append(code)

    def finish(self) -> None:
        if self._defaulted:
            self.about["calendars"] = self._choice.as_json()
            self.findings.decide(self._choice.decision(listed(self._defaulted, quoted=True)))
            if self._choice.question:
                self.questions[CALENDAR] = self._choice.question

    def _take_area(self, machine: Machine, values: RowValues) -> list[Area]:
        """Returns the areas that were added, the lowest first."""
        hall, cell = values.pop("area", ""), values.pop("cell", "")
        path = SEPARATOR.join(area_names(f"{hall}{SEPARATOR}{cell}"))
        now = SEPARATOR + (machine.area.path_key if machine.area else "") + SEPARATOR
        # A list that names only the hall, or only the cell, agrees with a machine that is in both.
        step = SEPARATOR + match_key(path) + SEPARATOR
        added: list[Area] = []
        if path and not (now.startswith(step) if hall else now.endswith(step)):
            values["area"] = area_at(self.site, path, actor=self.actor, added=added.append)
        return added[::-1]

    def _take_own_fields(self, machine: Machine, values: RowValues) -> list[OwnField]:
        """Returns the fields that were added."""
        given = {name: values.pop(name) for name in list(values) if name.startswith(_OWN)}
        named = [(*own_field_named(self.site, name[len(_OWN) :], actor=self.actor), given[name]) for name in given]
        if named:
            values["own_fields"] = machine.own_fields | {field.name: text for field, _is_new, text in named}
        return [field for field, is_new, _text in named if is_new]

    @cached_property
    def _own(self) -> dict[str, SheetField]:
        stored = self.site.own_fields.values_list("name", flat=True) if self.site.pk else ()
        chosen = (name[len(_OWN) :] for name in self.options.columns if name.startswith(_OWN))
        return {match_key(name): _own_field(name) for name in (*stored, *chosen)}

    def _calendar(self, machine: Machine, name: str) -> dict[str, Calendar | None]:
        calendar = self._choice.known.get(match_key(name))
        if calendar is None and fold(name) not in _AROUND_THE_CLOCK:
            raise InputError(self._choice.missing(name))
        # The list of machines exports the calendar in force, which must not replace the one that came before it.
        change = machine.calendar_changes.filter(valid_from__lte=self.site.today()).last() if machine.pk else None
        if change and change.calendar != calendar:
            raise InputError(gettext("This machine's calendar changes by date. Change it on the machine's page."))
        return {} if change else {"calendar": calendar}

    @cached_property
    def _choice(self) -> CalendarChoice:
        return CalendarChoice(self.site, self.options)

    @cached_property
    def _defaulted(self) -> list[str]:
        return []
