"""Stems that hint at what a header or a cell is about, in more languages than the reader knows.

A hint never decides anything. It only raises a question, or puts the likelier answer first.
"""

from functools import lru_cache

from cmms.core.sheets.words import fold, split_words

__all__ = ["hints"]

_STEMS = {
    "start": "start, begin, from, inici, debut, inizio, aanvang, van, başla, rozpocz, począ, kezd, alku, "
    "mulai, incep, rapport, meld, report, открыт, начал, почат, 시작, 발생, 开始, 開始, 发生, 発生, เริ่ม, "
    "بداية",
    "end": "end, finish, fin, fine, eind, tot, gereed, bitiş, zakończ, koniec, vége, lopp, slut, selesai, "
    "sfarsit, окончан, конец, кінець, 종료, 완료, 복구, 结束, 結束, 終了, 恢复, 復旧, สิ้นสุด, نهاية",
    "intended": "plan, target, due, sched, expect, streef, prévu, previst, hedef, soll, next, export, updat, "
    "modif, install, warranty, план, 예정, 계획, 计划, 予定",
    "duration": "durat, durée, duur, süre, trwani, kesto, durasi, downtime, stilstand, длительн, продолж, "
    "простой, 시간, 时长, 時長, 時間, 时间",
    "min": "min, mins, minut, mn, dk, dakika, perc, menit, phút, мин, 분, 分, นาที",
    "h": "hour, hrs, heure, ore, uur, uren, saat, godz, óra, timm, tunti, часы, часов, 小时, 小時",
    "s": "sec, secs, second, sekund, saniye, sn, detik, сек, 초, 秒",
    "d": "days, jours, giorni, dagen, gün, dni, дней",
    "month": "month, mois, mese, maand, ay, miesiąc, hónap, bulan, месяц, 월, 月",
    "machine": "machin, makin, macchin, maszyn, maskin, mesin, maquin, masina, equip, ekipman, tezgah, asset, "
    "impiant, installatie, urządz, utilaj, gép, kone, laite, máy, tag, станок, оборудов, машин, агрегат, "
    "обладн, 설비, 장비, 호기, 号機, 기계, 设备, 設備, 机台, 機台, 机器, 機械, 装置, เครื่อง",
    "place": "line, area, hall, linea, ligne, lijn, linia, linka, linie, linha, hat, hattı, plant, planta, "
    "site, factory, fabri, usine, werk, závod, location, locatie, ubicaci, station, линия, цех, 라인, 공장, "
    "产线, 線別, ライン",
    "state": "state, status, estado, état, stato, stav, durum, toestand, zustand, event, mode, состоян, "
    "статус, 상태, 状态, 状態",
    "kind": "type, typ, tipo, categ, kateg, soort, tür, türü, tip, tipi, rodzaj, jenis, class, clasif, "
    "reason, cause, causa, motiv, oorzaak, reden, neden, sebep, przyczyn, activi, причин, тип, вид, 구분, "
    "유형, 원인, 사유, 类型, 原因, 区分",
    "quantity": "qty, quant, cantidad, output, produced, pieces, pcs, count, units, items, good, scrap, "
    "reject, menge, stück, kusy, aantal, adet, miktar, ilość, jumlah, колич, 수량, 생산량, 数量, 产量",
    "batch": "batch, lot, lote, charge, šarže, product, produkt, producto, produto, sku, recipe, ürün, 제품, "
    "品名, 产品",
    # Columns that describe a stop, and say neither which machine it is nor whether it is one.
    "bystander": "operat, technic, técnic, engineer, mechanic, person, employee, user, author, by, crew, "
    "team, équipe, superv, responsa, shift, turno, schicht, směna, vardiya, ploeg, zmiana, poste, priori, sever, "
    "critical, cost, price, kosten, náklad, week, month, year, day, weekday, quarter, depart, vendor, "
    "supplier, manufacturer, model, action, solution, part, parts, order, product, sku, batch, temp, "
    "pressure, vibrat, speed, percent, rate, age, obsluha, bediener, monteur, смена, 작업자, 담당, 班次",
    "stopped": "stop, down, breakdown, fail, fault, alarm, error, halt, off, parad, parou, paro, paragem, "
    "deten, arrêt, ferm, stilstand, stillstand, ausfall, prostoj, odstáv, duruş, durdu, przestój, postój, "
    "berhenti, останов, простой, 정지, 비가동, 고장, 停机, 停機, 停止",
    "running": "run, running, play, on, ok, normal, auto, automatic, active, execut, working, operating, "
    "operational, production, producing, productive, produc, produk, produz, marcha, marche, marcia, rodando, "
    "funcion, betrieb, bedrijf, draai, provoz, výroba, çalış, üretim, praca, up, работа, 가동, 생산, 정상, "
    "运行, 生产, 稼働, 運転",
    "recovered": "resum, restor, restart, cleared, recover, resolved, fixed, reset, 복구, 恢复, 復旧",
    "negation": "no, not, non, un, sin, sem, não, kein, keine, nicht, ohne, bez, geen, niet, yok, brak, pas, "
    "нет, 비계획, 非计划, 非計画, 未",
    # A message of a machine that goes on running.
    "notice": "warn, info, advertencia, avertiss, varování, waarschuw, uyarı, ostrzeż, предупр, 경고, 警告",
    "failure": "unplan, unsched, ungeplant, ongepland, plansız, neplán, nieplan, break down, breakdown, broke, "
    "fail, fault, repair, repar, corr, cm, mc, bd, emerg, avari, averí, falla, fallo, "
    "falha, quebra, panne, guasto, storing, störung, defe, poruch, oprav, arıza, awari, kerusakan, rusak, "
    "ripara, napraw, tamir, perbaikan, авари, поломк, отказ, ремонт, 고장, 수리, 故障, 维修, 修理",
    "symptom": "jam, leak, error, trip",
    "maintenance": "prev, pm, mp, pdm, tpm, predi, maint, mant, manut, mtto, mtce, wartung, onderhoud, údržb, "
    "bakım, entretien, konserwac, przegląd, perawatan, inspe, clean, cip, sanit, limp, nettoy, puliz, reinig, "
    "schoonm, temizlik, czyszcz, čištění, lubri, greas, calib, kalib, overhaul, planned, scheduled, gepland, "
    "geplant, planlı, programad, обслуж, ппр, 점검, 보전, 청소, 保养, 保養, 点検, 清掃",
    "standby": "changeover, change over, change, setup, attrezzag, set up, break, breaks, lunch, dinner, tea, "
    "meal, meeting, training, wait, idle, standby, shortage, starv, blocked, holiday, no material, "
    "no operator, no order, no demand, no plan, no work, lack, absen, almoço, almuerzo, refei, comida, "
    "descanso, cambio, troca, falta, espera, aguard, reuni, pausa, pause, pauze, ombouw, omstel, wacht, rüst, "
    "umrüst, warte, mangel, přestáv, přestav, seříz, čekání, oběd, changement, attente, manque, réglage, "
    "attesa, mancanza, mola, yemek, bekle, ayar, değişim, przerwa, przezbroj, istirahat, tunggu, обед, "
    "перерыв, наладк, ожидан, 휴식, 식사, 교체, 대기, 休息, 休憩, 换型, 换模, 待料, 段取",
}
# From these lengths on, a stem may begin a longer word, or stand anywhere in one.
_PREFIX, _INSIDE = 4, 7
_WHOLE_WORDS = frozenset(
    ("break", "fine", "line", "part", "rate", "site", "unit", "mode", "plant", "werk", "count", "equipe")
)


def _plain(text: str) -> str:
    return text.replace("ı", "i").replace("ł", "l").replace("Ł", "l")


_FOLDED = {topic: [fold(_plain(stem)) for stem in stems.split(",")] for topic, stems in _STEMS.items()}


@lru_cache(maxsize=20_000)
def hints(text: str, topic: str) -> bool:
    """The topic "repair" is that of "failure", which only names one, and of "symptom", which describes it."""
    if topic == "repair":
        return hints(text, "failure") or hints(text, "symptom")
    words = split_words(_plain(text[:200]))
    whole = "".join(words)
    for stem in _FOLDED[topic]:
        if stem not in whole:
            continue
        if stem in words or stem == whole or len(stem) >= _INSIDE or not stem.isascii():
            return True
        if len(stem) >= _PREFIX and stem not in _WHOLE_WORDS and any(word.startswith(stem) for word in words):
            return True
    return False
