"""Each kind of list: read, stored, sent again and undone."""

import io
from datetime import UTC, date, datetime
from decimal import Decimal

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.urls import reverse
from django.utils import timezone

from cmms.accounts.models import User
from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.downtime.models import Stop
from cmms.exchange.kinds import LISTS
from cmms.exchange.kinds.intervals import read_interval
from cmms.exchange.kinds.stray_dates import stray_days
from cmms.exchange.lists.columns import guess_columns
from cmms.exchange.lists.storing import import_list
from cmms.exchange.models import LIST_PAGES, LogImport
from cmms.oee.models import ShiftCount
from cmms.parts.models import Movement, Part
from cmms.parts.services import issue
from cmms.plant.models import Machine
from cmms.work.models import Meter, Plan, Reading, WorkOrder
from cmms.work.services.scheduling import plans_to_review, review_plan
from tests.support.imports import Preview

ACTOR = Actor()
PARTS = "Sklad 2025\n\nČíslo dílu;Název;Skladem;Min.;Cena (Kč);Barva\n"
PARTS += "00417;Ložisko;12 ks;2;120,-;šedá\nF-2;Filtr;3;;45,50;\nCelkem;;15;;;\n"


@pytest.fixture
def manager(client_as):
    return client_as("manager")


def stock():
    return {part.code: (part.on_hand, part.unit_cost) for part in Part.objects.all()}


def test_parts_come_in_with_their_opening_stock_and_go_again(site, manager):
    preview = Preview.of(manager, "parts", PARTS)
    assert (preview.outcome["unused_columns"], preview.outcome["questions"], stock()) == (["Barva"], [], {})
    preview.accept()
    assert stock() == {"00417": (12, 120), "F-2": (3, Decimal("45.5"))}
    assert Preview.of(manager, "parts", PARTS).outcome["counts"]["unchanged"] == 2
    assert (preview.undo(), stock(), Movement.objects.count()) == ((2, 0, 0), {}, 0)


def test_a_part_that_has_moved_keeps_its_stock_against_the_file_and_the_undo(site, manager):
    first = Preview.of(manager, "parts", PARTS).accept()
    issue(Part.objects.get(code="00417"), Decimal(5), actor=ACTOR)
    second = Preview.of(manager, "parts", PARTS.replace("Filtr;3", "Filtr;4")).accept()
    assert ("00417" in second.outcome["warnings"][0]["message"], stock()["F-2"][0]) == (True, 4)
    assert (second.undo(), stock()["F-2"][0]) == ((0, 1, 0), 3)
    assert (first.undo(), stock()) == ((1, 0, 1), {"00417": (7, 120)})


@pytest.mark.parametrize(
    "text", [PARTS, "Code,Name,Qty\nA,Bearing,3\n", "Artikelnummer;Bezeichnung;Bestand;Lagerort\n1;Lager;3;A\n"]
)
def test_parts_uploaded_as_machines_are_noticed(site, manager, text):
    with pytest.raises(InputError, match="Spare parts"):
        import_list(site, "machines", text.encode(), actor=ACTOR)
    preview = Preview.of(manager, "machines", text).press(accept="")
    preview.press(switch="").accept()
    assert (Machine.objects.count(), Part.objects.exists()) == (0, True)


@pytest.mark.parametrize(
    "headers", ["Code,Name", "Code,Name,Type,Location,Supplier", "Stroj,Název,Hala,Výrobce,Cena", "Machine,Name,Qty"]
)
def test_a_list_of_machines_is_not_taken_for_another_kind(site, headers):
    text = f"{headers}\n{','.join('A' * len(headers.split(',')))}\n"
    assert import_list(site, "machines", text.encode(), actor=ACTOR)["questions"] == []


def test_undo_keeps_what_was_edited_or_used_and_restores_the_rest(machine, manager):
    text = "Code,Name,Components\nR5,Lathe,Chuck\nA,Saw,Blade\nB,Drill,Spindle\nC,Press,Ram\n"
    preview = Preview.of(manager, "machines", text)
    assert "Turret lathe</del>" in preview.page.text
    preview.accept()
    Machine.objects.filter(code="A").update(type="Band saw")
    Stop.objects.create(machine=Machine.objects.get(code="B"), category="repair", start=timezone.now())
    assert (preview.undo(), preview.outcome["undone"]["kept_names"]) == ((1, 1, 2), ["A", "B"])
    assert list(Machine.objects.values_list("name", "components__name")) == [
        ("Saw", "Blade"),
        ("Drill", "Spindle"),
        ("Turret lathe", None),
    ]


def test_undo_keeps_what_a_later_list_has_too(site, manager):
    first = Preview.of(manager, "machines", "Code\nA\nB\n").accept()
    Preview.of(manager, "machines", "Code\nB\nC\n").accept()
    assert (first.undo(), [machine.code for machine in Machine.objects.all()]) == ((1, 0, 1), ["B", "C"])


def test_unknown_headers_are_asked_about_and_remembered(site, manager):
    text = "Onderdeel;Omschrijving;Suplier\n007;Riem;Acme\n"
    preview = Preview.of(manager, "parts", text).answer("Onderdeel").answer("Omschrijving").answer("Supplier").accept()
    assert list(Part.objects.values_list("code", "name", "supplier")) == [("007", "Riem", "Acme")]
    assert preview.outcome["unused_columns"] == []
    again = Preview.of(manager, "parts", text.replace("007", "008")).outcome
    assert (again["questions"], again["counts"]["added"]) == ([], 1)


def test_bad_rows_are_named_and_can_be_corrected_or_skipped(site, manager):
    preview = Preview.of(manager, "parts", "Code,Name,Stock\nA,Belt,few\nB,,1\nC,Fuse,-2\nD,Oil,1\nd,Oil,2\n")
    assert list(preview.problems) == [2, 3, 4, 6]
    assert preview.problems[2] == 'Stock: "few" is not a number.'
    preview.press(**{preview.field("Stock"): "4"}).press(accept="")
    assert not Part.objects.exists()
    preview.accept(skip_invalid="on")
    assert stock() == {"A": (4, 0), "D": (1, 0)}


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("3 months", (3, "month", None)),
        ("každé 2 týdny", (2, "week", None)),
        ("1x ročně", (1, "year", None)),
        ("vierteljährlich", (3, "month", None)),
        ("cada 10 días", (10, "day", None)),
        ("1.000 Std", (None, None, 1000)),
        ("500h or 1 year", (1, "year", 500)),
        *((text, None) for text in ("30", "2 times a week", "2x týdně", "2 per year", "1.5 years", "0 days", "3 m")),
    ],
)
def test_an_interval_is_read_or_refused(text, meant):
    if meant is None:
        with pytest.raises(InputError, match="not an interval"):
            read_interval(text)
    else:
        assert tuple(map(read_interval(text).get, ("every_count", "every_unit", "every_hours"))) == meant


def test_plans_come_in_and_undo_takes_only_the_orders_that_nobody_touched(machine, manager, person):
    worker = person("technician")
    text = "Stroj;Úkon;Perioda;Termín;Kdo;Součást;Priorita\n"
    text += f"R5;Olej;měsíčně;31.1.2025;{worker.username};Vřeteno;hoch\n"
    text += "R5;Řemen;2 týdny;15.1.2025;;Vřeteno;\nR5;Revize;ročně;;;;\n"
    preview = Preview.of(manager, "plans", text).answer("Today").accept()
    oil, inspection, belt = (Plan.objects.get(name=name) for name in ("Olej", "Revize", "Řemen"))
    assert (oil.every_unit, oil.first_due, oil.assignee, oil.priority) == ("month", date(2025, 1, 31), worker, 2)
    assert inspection.first_due == machine.site.today()
    for plan in (oil, belt):
        review_plan(plan, timezone.now(), actor=ACTOR)
    belt.orders.update(started_at=timezone.now())
    assert (preview.undo(), WorkOrder.objects.get().plan, Plan.objects.get()) == ((2, 0, 1), belt, belt)


def test_readings_bring_their_meter_and_an_old_excess_raises_no_work(machine, manager):
    Meter.objects.create(machine=machine, name="Heat", unit="°C", upper_limit=80)
    text = "Machine,Meter,Date,Time,Value,Unit\nR5,Heat,2025-03-01,7:30,95,°C\nR5,Heat,2025-07-02,7:30,60,\n"
    text += "R5,Strokes,2025-03-01,,100,\nR5,Strokes,2025-03-02,,150,\nR5,Heat,2025-03-03,,140,°F\n"
    preview = Preview.of(manager, "readings", text).answer("counter")
    assert list(preview.problems) == [6]
    preview.accept(skip_invalid="on")
    assert list(Reading.objects.filter(meter__name="Heat").values_list("at", "value")) == [
        (datetime(2025, 7, 2, 5, 30, tzinfo=UTC), 60),
        (datetime(2025, 3, 1, 6, 30, tzinfo=UTC), 95),
    ]
    assert (Meter.objects.get(name="Strokes").is_counter, WorkOrder.objects.count()) == (True, 0)
    assert (preview.undo(), Meter.objects.get().name) == ((4, 0, 0), "Heat")


@pytest.mark.parametrize(
    ("days", "stray"),
    [
        ("2025-03-01 2025-03-02 2015-03-03", "2015-03-03"),
        ("2025-03-01 2025-04-01 2024-05-01 2025-06-01", "2024-05-01"),
        ("2015-03-01 2015-03-02", "2015-03-02 2015-03-01"),
        ("2023-03-01 2023-03-02 2035-03-03", ""),
        (" ".join(f"{year}-05-01" for year in range(2010, 2026)), ""),
        ("", ""),
    ],
)
def test_a_date_is_stray_after_an_unusual_gap(days, stray):
    found = stray_days(map(date.fromisoformat, days.split()), date(2025, 7, 1))
    assert list(map(str, found)) == stray.split()


def test_a_reading_dated_ten_years_back_is_asked_about_once(machine, manager):
    Meter.objects.create(machine=machine, name="Heat")
    year = machine.site.today().year - 1
    text = f"Machine,Date,Value\nR5,{year}-03-01,60\nR5,{year - 10}-03-02,61\nR5,{year}-03-03,62\n"
    assert list(Preview.of(manager, "readings", text).answer("No").problems) == [3]
    Preview.of(manager, "readings", text).answer("Yes").accept()
    assert (Reading.objects.count(), Preview.of(manager, "readings", text).outcome["questions"]) == (3, [])


def test_imported_plans_show_their_next_date_before_any_order_is_raised(machine, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        import_list(machine.site, "plans", b"Machine,Plan,Interval,Due\nR5,Oil,1 month,2025-01-31\n", actor=ACTOR)
    assert (Plan.objects.get().next_due, WorkOrder.objects.count()) == (date(2025, 1, 31), 0)
    assert plans_to_review(timezone.now()).count() == 1


def test_a_replaced_count_is_restored_by_undo(machine, manager):
    text = "Machine,Date,Good,Scrap,Cycle time (s)\nR5,2025-03-03,100,2,30\n"
    Preview.of(manager, "counts", text).accept()
    second = Preview.of(manager, "counts", text.replace("100", "120")).accept()
    assert (ShiftCount.objects.get().good, second.undo(), ShiftCount.objects.get().good) == (120, (0, 1, 0), 100)


def test_people_get_no_password_and_only_administrators_see_their_import(site, client_as, api_as):
    text = "Jméno;Role;E-mail;Heslo\nJan Novák;údržbář;;secret-123\nEva Malá;vedoucí;Eva@example.com;\n"
    preview = Preview.of(client_as("administrator"), "people", text).accept()
    jan, eva = User.objects.get(username="jan.novak"), User.objects.get(username="eva@example.com")
    assert (jan.last_name, jan.role, eva.role, list(jan.sites.all())) == ("Novák", "technician", "manager", [site])
    assert (jan.has_usable_password(), "secret-123" in str(vars(preview.record))) == (False, False)
    assert set(preview.page.context["without_password"]) == {jan, eva}

    manager, api = client_as("manager"), api_as("manager")
    for name in ("import", "undo"):
        assert manager.get(reverse(f"exchange:{name}", args=[preview.pk])).status_code == 404
    assert api.post(reverse("api:imports-undo", args=[preview.pk])).status_code == 404
    upload = {"site": site.pk, "kind": "people", "file": SimpleUploadedFile("a.csv", text.encode())}
    assert api.post(reverse("api:imports-list"), upload, "multipart").status_code == 403
    assert Preview.of(manager, "machines", text).press(switch="").record.kind == "machines"

    User.objects.filter(pk=eva.pk).update(last_login=timezone.now())
    assert (preview.undo(), User.objects.filter(pk__in=[jan.pk, eva.pk]).get()) == ((1, 0, 1), eva)


def test_a_list_cannot_take_over_a_person_of_another_site_or_demote_its_sender(site, other_site, person):
    stranger, me = person("technician", at=other_site), person("administrator")
    for name, cause in ((stranger.username, "another site"), (me.username, "your own role")):
        with pytest.raises(InputError, match=cause):
            import_list(site, "people", f"Username,Role\n{name},operator\n".encode(), actor=Actor(me))


@pytest.mark.parametrize("language", ["en", "cs"])
@pytest.mark.parametrize("kind", LISTS)
def test_each_header_of_a_blank_template_is_read_as_its_own_field(machine, client_as, kind, language):
    url = reverse(f"exchange:blank_{kind}")
    blank = client_as("manager").get(url, HTTP_ACCEPT_LANGUAGE=language).getvalue()
    headers = [cell.value for cell in openpyxl.load_workbook(io.BytesIO(blank)).worksheets[0][1]]
    names = [field.name for field in LISTS[kind].fields if field.name not in LISTS[kind].not_in_template]
    assert guess_columns(LISTS[kind](machine.site), headers) == {name: at for at, name in enumerate(names)}
    assert import_list(machine.site, kind, blank, actor=ACTOR)["questions"] == []


HEADERS = {
    ("machines", "code name type"): "Maschine Bezeichnung Typ|Código Nombre Tipo|Equipamento Descrição Tipo",
    ("parts", "code name stock unit_cost"): "Teilenummer Benennung Bestand Preis|Referencia Nombre Existencias Precio|"
    "Código Descrição Estoque Preço",
    ("plans", "machine name every"): "Anlage Tätigkeit Turnus|Equipo Tarea Frecuencia|Máquina Tarefa Periodicidade",
    ("people", "first_name last_name role"): "Vorname Name Rolle|Nombre Apellidos Rol|Nome Sobrenome Função",
    ("readings", "machine meter at value"): "Maschine Zähler Datum Wert|Equipo Medidor Fecha Lectura|"
    "Máquina Medidor Data Leitura",
    ("counts", "machine day good scrap"): "Maschine Tag Gutteile Ausschuss|Máquina Fecha Buenas Rechazos|"
    "Máquina Data Boas Refugo",
}


@pytest.mark.parametrize(("kind", "fields"), HEADERS)
def test_headers_are_known_in_german_spanish_and_portuguese(site, kind, fields):
    for headers in HEADERS[kind, fields].split("|"):
        assert guess_columns(LISTS[kind](site), headers.split()) == {x: at for at, x in enumerate(fields.split())}


@pytest.mark.parametrize("language", ["en", "cs"])
@pytest.mark.parametrize(
    ("kind", "text"),
    [("parts", PARTS), ("plans", "Machine,Plan,Interval,Due\nR5,Oil,1500 h or 3 months,2030-01-31\n")],
)
def test_an_exported_list_imports_back_unchanged(machine, manager, kind, text, language):
    import_list(machine.site, kind, text.encode(), actor=ACTOR)
    exported = manager.get(reverse(LIST_PAGES[kind]), {"export": "xlsx"}, HTTP_ACCEPT_LANGUAGE=language)
    counts = import_list(machine.site, kind, exported.getvalue(), actor=ACTOR)["counts"]
    assert (counts["added"], counts["updated"], counts["unchanged"] > 0) == (0, 0, True)


def run(*arguments):
    out, err = io.StringIO(), io.StringIO()
    call_command(*map(str, arguments), stdout=out, stderr=err)
    return out.getvalue().strip(), err.getvalue()


def test_the_command_imports_parts_into_an_empty_database(db, tmp_path):
    (path := tmp_path / "a.csv").write_text(PARTS, "cp1250")
    assert (run("import_parts", path, "--dry-run")[0].startswith("Dry run"), stock()) == (True, {})
    assert run("import_parts", path)[0] == 'Parts added: 2, changed: 0, unchanged: 0. Columns not used: "Barva".'
    assert "unchanged: 2" in run("import_parts", path)[0]
    with pytest.raises(CommandError, match="--confirm kind"):
        run("import_machines", path)
    assert (Machine.objects.count(), LogImport.objects.get().kind) == (0, "parts")


@pytest.mark.parametrize(
    ("command", "text"),
    [("import_machines", "Code\nA\n"), ("import_log", "Machine,Start,End\nA,2025-03-03 07:00,2025-03-03 08:00\n")],
)
def test_a_command_waits_for_an_answer_only_when_told_to_ask(site, tmp_path, monkeypatch, command, text):
    _days, nights = (site.calendars.create(name=name) for name in ("Days", "Nights"))
    (path := tmp_path / "a.csv").write_text(text)
    monkeypatch.setattr("sys.stdin", io.StringIO("2\n"))
    assert run(command, path, "--dry-run")[1].startswith("Open question: Which calendar")
    assert "--confirm calendar=Nights" in run(command, path, "--ask")[1]
    assert Machine.objects.get().calendar == nights


def test_cells_under_no_header_are_warned_of(site):
    outcome = import_list(site, "machines", b"Code,Name\nA,Saw\nB,Drill, small\nC,Press\nD,Mill\n", actor=ACTOR)
    assert [warning["message"][-3:] for warning in outcome["warnings"]] == [" 3."]


def test_a_person_who_is_here_is_known_by_their_name(site, person):
    User.objects.filter(pk=person("operator").pk).update(first_name="Jan", last_name="Novák")
    counts = import_list(site, "people", "Name,Role\njan novák,technician\n".encode(), actor=ACTOR)["counts"]
    assert (counts["updated"], User.objects.get().role) == (1, "technician")


def test_headings_and_ruled_lines_between_machines_do_not_become_machines(site, manager):
    text = "Code,Name\nHall A,\nR5,Lathe\nR6,Lathe\nP1,\n=====,\nR7,Mill\n"
    Preview.of(manager, "machines", text).answer("leave them out").accept()
    assert [machine.code for machine in Machine.objects.all()] == ["P1", "R5", "R6", "R7"]


def test_a_clash_that_a_long_preview_missed_stops_the_storing(machine, manager, monkeypatch):
    monkeypatch.setattr("cmms.exchange.lists.running._ROWS_IN_A_TRIAL", 1)
    Meter.objects.create(machine=machine, name="Strokes", kind="counter")
    preview = Preview.of(manager, "readings", "Machine,Date,Value\nR5,2025-03-01,900\nR5,2025-03-02,150\n")
    assert (preview.outcome["counts"]["added"], Reading.objects.count()) == (2, 0)
    assert (list(preview.press(accept="").problems), Reading.objects.count()) == ([2], 0)
    preview.accept(skip_invalid="on")
    assert Reading.objects.get().value == 150


def test_imported_plans_keep_to_working_days_and_can_be_required(machine, manager):
    text = "Machine,Name,Interval,Next due,Working days only,Required by\n"
    text += "R5,Oil,daily,2025-03-03,,\nR5,Audit,yearly,2025-03-03,no,Law\n"
    Preview.of(manager, "plans", text).accept()
    stored = Plan.objects.order_by("name").values_list("working_days", "required_by")
    assert list(stored) == [(False, "law"), (True, "")]


def test_undo_takes_a_checklists_meter_along_and_blank_columns_are_not_shown(machine, manager):
    text = "Machine,Name,Interval,Priority,Checklist\n"
    text += "R5,Belts,500 h,,Measure [value: Tension; N]\nR5,Chains,900 h,,Measure [value: Tension; N]\n"
    preview = Preview.of(manager, "plans", text)
    assert preview.record.outcome["heads"] == ["Machine", "Name", "Interval", "Checklist"]
    preview.accept()
    assert Meter.objects.get().name == "Tension"
    assert (preview.undo(), Meter.objects.count()) == ((2, 0, 0), 0)


def test_the_preview_warns_of_more_parts_than_a_day_can_make(machine, manager):
    text = "Machine,Date,Good,Scrap,Cycle time (s)\nR5,2025-03-03,100,2,30\nR5,2025-03-04,3000,2,30\n"
    (warning,) = Preview.of(manager, "counts", text).record.outcome["warnings"]
    assert warning["message"].startswith("R5, 4\xa0Mar\xa02025: so many parts")
