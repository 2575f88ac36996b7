from datetime import UTC, date, datetime, time
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cmms.core import formats
from cmms.core.errors import InputError
from cmms.core.sheets.words import fold, quote
from cmms.core.text import did_you_mean, match_key
from cmms.exchange.kinds.stray_dates import stray_days
from cmms.exchange.lists.fields import CellType, SheetField, model_fields
from cmms.exchange.lists.kind import MACHINE, ListKind, RowValues
from cmms.exchange.logs.findings import listed
from cmms.exchange.models import ImportKind
from cmms.plant.models import Machine
from cmms.work.models import Meter, MeterKind, Reading
from cmms.work.services.readings import save_meter, save_reading

_WORDS = {
    "value": "value, reading, meter reading, hodnota, stav, odečet, Wert, Messwert, Zählerstand, valor, "
    "lectura, leitura",
    "restarts_at": "",
}
_CLOCK_WORDS = "time of day, time, clock, čas, Uhrzeit, Zeit, hora"


class ReadingSheet(ListKind):
    name = ImportKind.READINGS
    intro = _("One row for each reading, with its machine, meter, date and value. You are asked about new meters.")
    needed = ("machine", "at", "value")
    not_in_template = ("clock",)
    signs = (
        "reading, readings, meter, odečet, odečty, měřidlo, Messwert, Zähler, Zählerstand, lectura, lecturas, medidor, "
        "leitura, leituras"
    )
    fields = (
        MACHINE,
        SheetField(
            "meter",
            _("meter"),
            "meter, counter, gauge, sensor, parameter, měřidlo, počitadlo, veličina, Zähler, Messpunkt, medidor, "
            "contador",
            help=_("It can stay empty where the machine has only one."),
        ),
        SheetField(
            "at",
            _("date and time"),
            f"date and time, date, timestamp, day, datum, den, Zeitpunkt, fecha, data, fecha y hora, {_CLOCK_WORDS}",
            CellType.MOMENT,
            help=_("A date alone means the start of that day."),
        ),
        SheetField("clock", _("time of day"), f"time of day, clock time, denní čas, {_CLOCK_WORDS}", CellType.CLOCK),
        *model_fields(Reading, _WORDS, only=_WORDS),
        SheetField("unit", _("unit"), "unit, jednotka, Einheit, unidad, unidade"),
    )

    def settle_columns(self, columns: dict[str, int], headers: Any) -> None:
        """With no date beside it, "Time" holds the date too."""
        if "at" not in columns and "clock" in columns:
            columns["at"] = columns.pop("clock")

    def ordered(self, rows: list[tuple[Any, RowValues]]) -> list[tuple[Any, RowValues]]:
        """The newest first, so that a limit that was passed long ago raises no work."""
        for _row, values in rows:
            if isinstance(values.get("at"), date) and not isinstance(values.get("clock"), InputError):
                values["at"] = self._moment(values["at"], values.pop("clock", None))
        dated = [row for row in rows if isinstance(row[1].get("at"), datetime)]
        others = [row for row in rows if not isinstance(row[1].get("at"), datetime)]
        dated.sort(key=lambda row: row[1]["at"], reverse=True)
        self._ask_about_stray_dates([values for _row, values in dated])
        return dated + others

    def store(self, values: RowValues) -> None:
        machine, at = self.machine(values.pop("machine")), values.pop("at")
        meter = self._meter(machine, values.pop("meter", ""), values.pop("unit", ""))
        self.once(machine.pk, match_key(meter.name), at)
        if is_new := not meter.pk:
            save_meter(meter, actor=self.actor)
        self.journal.write(meter.readings.filter(at=at).first() or Reading(meter=meter, at=at), values, save_reading)
        if is_new:
            self.journal.added(meter)

    def _ask_about_stray_dates(self, rows: list[RowValues]) -> None:
        day_of = {values["at"]: values["at"].astimezone(self.site.zone).date() for values in rows}
        stray = set(stray_days(day_of.values(), self.site.today()))
        doubtful = {at for at, day in day_of.items() if day in stray}
        # A list that is sent again holds the readings that were confirmed before.
        stored = Reading.objects.filter(meter__machine__site=self.site.pk, at__in=doubtful)
        if not (doubtful := doubtful - set(stored.values_list("at", flat=True))):
            return
        text = gettext("Some readings are dated far in the past: %(days)s. Are these dates right?")
        days = listed(dict.fromkeys(formats.day(day_of[at]) for at in sorted(doubtful)), most=5)
        answers = {"right": gettext("Yes, they are that old"), "wrong": gettext("No: let me correct or skip them")}
        if self.choose("old_readings", text % {"days": days}, answers) == "wrong":
            for values in (values for values in rows if values["at"] in doubtful):
                values["at"] = InputError(gettext("This date is far in the past. Check the year."), field="at")

    def _moment(self, at: date, clock: time | None) -> datetime:
        if isinstance(at, datetime) and clock is None:
            return at.astimezone(UTC)
        return datetime.combine(at, clock or time(), self.site.zone).astimezone(UTC)

    def _meter(self, machine: Machine, name: str, unit: str) -> Meter:
        meters = list(machine.meters.all())
        if not name and len(meters) != 1:
            raise InputError(gettext("It does not say which meter was read."), field="meter")
        meter = next((one for one in meters if not name or one.name_key == match_key(name)), None)
        if meter and unit and meter.unit and fold(unit) != fold(meter.unit):
            raise InputError(gettext("This meter is read in %(unit)s.") % {"unit": quote(meter.unit)}, field="unit")
        if meter:
            return meter
        lacking = gettext("%(machine)s has no meter %(name)s.") % {"machine": machine, "name": quote(name)}
        lacking += did_you_mean(name, [one.name for one in meters])
        answers = {
            MeterKind.COUNTER.value: gettext("Add it as a counter, which only rises"),
            MeterKind.GAUGE.value: gettext("Add it as a measurement"),
            "none": gettext("Do not add it"),
        }
        kind = self.choose(f"meter:{match_key(name)}", lacking, answers)
        if kind not in MeterKind.values:
            raise InputError(lacking, field="meter")
        return Meter(machine=machine, name=name, kind=str(kind), unit=unit)
