"""The words of headers in English, Czech, German, Spanish and Portuguese. Within a list, earlier words rank higher."""

from cmms.core.sheets.words import vocabulary

GLUE = vocabulary(
    "of, the, in, at, de, da, do, del, dos, la, el, em, en, der, des, am, um, im, v, na, a, and, und, y, e, t, s, "
    "2, 3, actual, real, skutečný, ist, total, celkem, celková, gesamt, local, utc, hh, mm, ss, dd, yy, yyyy, rrrr, "
    "tt, jjjj, aaaa, decimal, net, act"
)
FAILURE = vocabulary(
    "downtime, down, stop, stoppage, stopped, breakdown, failure, fail, fault, malfunction, malfunct, malfn, malf, "
    "outage, problem, prob, incident, event, alarm, error, issue, interruption, delay, loss, dt, prostoj, prostoje, "
    "prostojů, porucha, poruchy, odstávka, odstávky, závada, závady, výpadek, výpadku, zastavení, události, störung, "
    "stör, ausfall, stillstand, fehler, ereignis, parada, paro, parado, falla, fallo, avería, incidencia, evento, "
    "detención, muerto, inactividad, paragem, falha, avaria, quebra, ocorrência, inatividade, defeito, "
    "B/D, out of service, mimo provoz, außer Betrieb, fuera de servicio, fora de serviço"
)
REPAIR = vocabulary(
    "repair, repairs, work, maintenance, maint, intervention, technician, fitter, service, job, oprava, opravy, "
    "zásah, zásahu, údržba, údržby, údržbáře, reparatur, instandsetzung, instandhaltung, wartung, reparación, "
    "intervención, mantenimiento, reparo, reparação, conserto, atendimento, intervenção, manutenção"
)
DATE = vocabulary("date, datetime, timestamp, day, datum, den, dne, tag, fecha, día, data, when, kdy, ts, on")
TIME = vocabulary("time, tim, clock, hour, čas, hodina, uhrzeit, zeit, zeitpunkt, uhr, hora, horário, hr")
START = vocabulary(
    "start, started, starts, starting, begin, began, beginning, from, since, onset, time on, začátek, počátek, "
    "zahájení, od, vznik, vzniku, začátku, zahájeno, beginn, anfang, von, ab, inicio, inicial, desde, comienzo, "
    "começo, ini, ausvn, auztv, arrived, arrival, příchod"
)
END = vocabulary(
    "end, ended, ends, ending, finish, finished, to, until, till, fixed, restored, restart, restarted, resumed, "
    "repaired, recovered, recovery, restoration, cleared, up, back, time off, konec, ukončení, ukončeno, konce, "
    "odstranění, odstraněno, opraveno, zprovoznění, ende, bis, behoben, fin, final, hasta, término, finalización, "
    "fim, até, retorno, ausbs, auztb, returned, return, arranque, reinicio, reanudación, liberação, Wiederanlauf"
)
REPORTED = vocabulary(
    "occurred, occurrence, failed, detected, reported, report, raised, opened, notification, notif, request, "
    "requested, nahlášeno, nahlášení, hlášení, gemeldet, meldung, aviso, reporte, apertura, abertura, created, "
    "creation, logged, vytvořeno, erstellt, angelegt"
)
CLOSED = vocabulary(
    "resolved, resolution, completed, completion, complete, closed, close, done, dokončení, dokončeno, vyřešeno, "
    "uzavřeno, erledigt, abschluss, cierre, fechamento, conclusão, encerramento"
)
STOPPED = vocabulary("stop, stopped, stopp")
# The end of a stop, or its beginning if it is the machine that stops, goes out or is switched off.
EITHER_END = STOPPED | vocabulary("out, off")
FAULT_CODE = vocabulary("code, kód, código")
DURATION = vocabulary(
    "duration, dur, durn, length, elapsed, ttr, time to repair, lost, trvání, doba, délka, dauer, duración, "
    "duração, perdido, auszt"
)
SPAN = vocabulary("time, čas, zeit, tiempo, tempo")
UNIT = vocabulary(
    "minutes, minute, mins, min, m, hours, hour, hrs, hr, h, seconds, secs, sec, days, minut, minuty, minutách, "
    "hodin, hodiny, hodinách, hod, sekund, sekundy, minuten, stunden, std, sekunden, minutos, horas, segundos, seg"
)
MACHINE = vocabulary(
    "machine, stroj, stroje, maschine, maschinen, máquina, equipment, equip, eqp, asset, workstation, zařízení, "
    "anlage, anlagen, equipo, equipamento, activo, ativo, equnr, mach, betriebsmittel, device, gerät, turbine, "
    "vehicle, press, robot, pump, aircraft, truck, M/C, elevator, escalator, crane, inv číslo, inventární číslo, "
    "Inventarnummer"
)
PLACE = vocabulary(
    "work center, work centre, pracoviště, arbeitsplatz, resource, station, functional location, functional loc, "
    "technický objekt, techn platz, technischer platz, ubicación técnica, local de instalação, technické místo, "
    "tplnr, system, unit, line, linka, linie, línea, linha, cell"
)
CODE = vocabulary("id, code, no, nr, num, number, tag, key, ref, kód, číslo, č, nummer, código, cod, número, n, nº")
NAME = vocabulary("name, název, označení, bezeichnung, nombre, nome")
CATEGORY = vocabulary("category, kategorie, categoría, classification, clasificación, classificação, kind, druh")
TYPE = vocabulary("type, typ, art, tipo, class, cat, klasse, clase, classe")
REASON = vocabulary("reason, cause, příčina, důvod, grund, ursache, motivo, causa, razón, razão, mode, damage, modo")
DETAIL = vocabulary("root, main, primary, tool, nástroje, kořenová, raíz")
TEXT = vocabulary(
    "description, desc, text, shorttext, popis, beschreibung, kurztext, descripción, descrição, symptom, message"
)
NOTE = vocabulary(
    "note, notes, comment, comments, remark, remarks, details, poznámka, poznámky, komentář, bemerkung, bemerkungen, "
    "kommentar, notiz, anmerkung, nota, notas, comentario, comentarios, observación, observaciones, observação, "
    "observações, obs"
)
COMPONENT = vocabulary(
    "component, subsystem, assembly, object part, komponenta, součást, uzel, část stroje, komponente, baugruppe, "
    "bauteil, componente, subsistema, conjunto, comp"
)
TOOL = vocabulary("tool, nástroj, werkzeug, herramienta, ferramenta")
REPLACED = vocabulary("replaced, vyměněn, vyměněno, výměna nástroje, ersetzt, reemplazada, substituída")
RENEWS = vocabulary("renews, renewing, renewal, obnovuje, obnova, erneuert, renueva, renova")
ESTIMATED = vocabulary("estimated, odhadnut, odhadnuto, odhad, odhadnutý")
SHIFT = vocabulary("shift, směna, směny, schicht, turno")
RECORD = vocabulary("record, entry, log, záznam, záznamu, ticket, notification, notifictn, meldung, qmnum")
IDENTIFIER = vocabulary("id, uuid, guid, identifier, identifikátor")
MEASURE = vocabulary("unit, uom, jednotka, einheit, unidad, unidade, maueh")
# A header with one of these is about something else, however much the rest of it fits.
OTHER = vocabulary(
    "planned, plan, scheduled, required, req, due, target, expected, baseline, next, last, previous, exported, export, "
    "printed, modified, updated, changed, warranty, install, installed, purchase, commissioned, week, month, year, "
    "production, operating, operation, run, running, runtime, uptime, available, cycle, labor, labour, man, meter, "
    "counter, between, mtbf, mttr, response, wait, waiting, cost, costs, rate, count, qty, quantity, percent, by, "
    "operator, status, state, model, group, location, manufacturer, serial, priority, age, speed, cumulative, "
    "plánovaný, plánované, plánovaná, termín, týden, měsíc, rok, provozní, provozu, náklady, cena, počet, obsluha, "
    "stav, čekání, geplant, geplanter, soll, woche, monat, jahr, betrieb, lauf, kosten, anzahl, bediener, planificado, "
    "programado, programada, previsto, prevista, planejado, semana, mes, año, costo, coste, custo, operador, estado"
)
# Whole headers. A bare "Action" is not among them, since it may say "start" and "stop".
REMEDY = vocabulary(
    "what was done, what we did, work done, work performed, work carried out, action taken, actions taken, "
    "corrective action, repair action, remedy, solution, countermeasure, co se udělalo, co bylo provedeno, "
    "provedená práce, provedené práce, způsob opravy, způsob odstranění, řešení, opatření, nápravné opatření, "
    "Maßnahme, Maßnahmen, Abhilfe, Lösung, durchgeführte Arbeiten, solución, acción correctiva, acción tomada, "
    "trabajo realizado, solução, ação corretiva, ação tomada, serviço executado"
)
