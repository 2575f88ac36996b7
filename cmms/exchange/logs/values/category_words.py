"""The words by which logs name the four categories."""

from cmms.core.sheets.words import fold, vocabulary

__all__ = ["ERPNEXT_REASONS", "category_of", "is_bare_category", "means_running", "says_only_unplanned"]

# These only name the category, so they say nothing about the reason.
_NAMES = {
    "repair": "repair, repairs, breakdown, breakdowns, BD, failure, fault, malfunction, corrective, CM, "
    "corrective maintenance, unplanned, unscheduled, unplanned downtime, unplanned stop, unplanned maintenance, "
    "unscheduled maintenance, reactive, forced outage, "
    "machine failure, machine breakdown, equipment failure, breakdown maintenance, malfunction report, M2, "
    "porucha, poruchy, oprava, poruchový, poruchový prostoj, závada, porucha stroje, neplánovaný, neplánovaná údržba, "
    "neplánovaný prostoj, Störung, Ausfall, Reparatur, Instandsetzung, Defekt, Maschinenstörung, Maschinenausfall, "
    "ungeplant, Störmeldung, avería, falla, fallo, reparación, correctivo, mantenimiento correctivo, no planificado, "
    "no programado, falha, avaria, quebra, reparo, reparação, conserto, corretiva, correctiva, manutenção corretiva, "
    "não planejada, não programada, defeito, pane",
    "maintenance": "maintenance, preventive, preventative, preventive maintenance, preventative maintenance, PM, "
    "planned, scheduled, planned maintenance, scheduled maintenance, routine maintenance, predictive, "
    "predictive maintenance, planned downtime, planned stop, údržba, údržbový, údržbový prostoj, preventivní, "
    "preventivní údržba, plánovaná údržba, plánovaný, plánovaný prostoj, plánovaná odstávka, prevence, Wartung, "
    "Instandhaltung, geplant, geplante Wartung, vorbeugende Wartung, vorbeugende Instandhaltung, mantenimiento, "
    "preventivo, mantenimiento preventivo, mantenimiento programado, mantenimiento planificado, programado, "
    "planificado, predictivo, manutenção, preventiva, manutenção preventiva, manutenção programada, "
    "manutenção planejada, programada, planejada, preditiva",
    "tool": "tool, tools, tooling, tool failure, nástroj, porucha nástroje, Werkzeug, Werkzeugausfall, "
    "Werkzeugstörung, Werkzeugfehler, herramienta, fallo de herramienta, falla de herramienta, avería de herramienta, "
    "ferramenta, falha de ferramenta, falha da ferramenta",
    "standby": "standby, technical standby, "
    "idle, waiting, wait, záloha, zálohový, zálohový prostoj, čekání, organizační, "
    "organizační prostoj, pohotovost, Bereitschaft, Warten, Wartezeit, Leerlauf, organisatorisch, espera, en espera, "
    "inactivo, reserva, em espera, aguardando, ocioso, ociosa, prontidão",
}
_CAUSES = {
    "repair": "mechanical, electrical, hydraulic, pneumatic, mechanical failure, electrical failure, emergency, "
    "machine malfunction, unplanned machine maintenance, havárie, mechanická porucha, elektrická porucha, "
    "technische Störung, mechanische Störung, elektrische Störung, falla mecánica, falla eléctrica, avería mecánica, "
    "avería eléctrica, falha mecânica, falha elétrica, mechanická, elektrická, mechanisch, elektrisch, mecánica, "
    "eléctrica, mecânica, elétrica, quebra de máquina",
    "maintenance": "service, servicing, inspection, overhaul, cleaning, lubrication, calibration, servis, prohlídka, "
    "revize, čištění, mazání, generální oprava, Inspektion, Reinigung, Schmierung, Überholung, inspección, revisión, "
    "limpieza, lubricación, inspeção, revisão, limpeza, lubrificação",
    "tool": "tool breakage, tool break, broken tool, tool wear, tool damage, zlomený nástroj, lom nástroje, "
    "opotřebení nástroje, Werkzeugbruch, Werkzeugverschleiß, rotura de herramienta, quebra de ferramenta, "
    "quebra da ferramenta",
    "standby": "setup, changeover, no material, no operator, no order, no orders, material shortage, starved, blocked, "
    "waiting for material, waiting for operator, break, lunch, meeting, power outage, excessive machine set up time, "
    "on-machine press checks, machine operator errors, electricity down, seřízení, seřizování, přestavba, přestávka, "
    "chybí materiál, chybí obsluha, bez zakázky, nedostatek materiálu, čekání na materiál, Rüsten, Umrüsten, Rüstzeit, "
    "Materialmangel, Personalmangel, kein Material, kein Auftrag, Pause, cambio de formato, preparación, "
    "falta de material, falta de operador, sin material, sin operario, sem material, sem operador, troca de produto",
}
ERPNEXT_REASONS = vocabulary(
    "Excessive machine set up time, Unplanned machine maintenance, On-machine press checks, Machine operator errors, "
    "Machine malfunction, Electricity down, Other"
)
_UNPLANNED = vocabulary(
    "unplanned, unscheduled, unplanned downtime, unplanned stop, neplánovaný, neplánovaný prostoj, ungeplant, "
    "no planificado, no programado, não planejada, não programada"
)
_RUNNING = vocabulary(
    "running, run, producing, in production, operating, in operation, up, uptime, no failure, no machine failure, "
    "no fault, no breakdown, no downtime, full performance, informational, v provozu, v chodu, běží, bez poruchy, "
    "läuft, in Betrieb, keine Störung, en marcha, operando, produciendo, sin falla, em operação, produzindo, "
    "sem falha, start, cancelled, canceled, void, storno, zrušeno, storniert, cancelado, cancelada"
)

_BARE = {word: category for category, words in _NAMES.items() for word in vocabulary(words)}
_ALL = _BARE | {word: category for category, words in _CAUSES.items() for word in vocabulary(words)}


def category_of(word: str) -> str | None:
    """Only a whole, known word counts: "No fault found" is not a fault."""
    return _ALL.get(fold(word))


def is_bare_category(word: str) -> bool:
    return fold(word) in _BARE


def says_only_unplanned(word: str) -> bool:
    """Such a stop counts as a repair, but may as well be a wait for material."""
    return fold(word) in _UNPLANNED


def means_running(word: str) -> bool:
    """Whether a row in this state is a good time, or was called off."""
    return fold(word) in _RUNNING
