"""Quantities that carry their unit, such as "60 l". Only listed words count: "2 tis." or "5 ordered" is no quantity."""

import re

from cmms.core.sheets.words import fold, vocabulary

__all__ = ["split_unit", "unit_of"]

_SPELLINGS = {
    "l": "l, lt, ltr, litre, litres, liter, liters, litr, litry, litrů, litro, litros",
    "ml": "ml",
    "kg": "kg, kgs, kilo",
    "g": "g",
    "m": "m, bm, lfm, metre, metres, meter, meters, metr, metry, metrů, metro, metros",
    "cm": "cm",
    "mm": "mm",
    "m²": "m2, m²",
    "m³": "m3, m³",
    "set": "set, sets, sada, sady, sad, Satz, Sätze, juego, juegos, jogo, jogos",
    "pair": "pair, pairs, pár, páry, párů, Paar, pares",
    "pack": "pack, packs, bal, balení, Packung, Packungen, paquete, paquetes, pacote, pacotes",
    "roll": "roll, rolls, role, rolí, Rolle, Rollen, rollo, rollos, rolo, rolos",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in vocabulary(words)}
_QUANTITY = re.compile(r"(.*?\d) ?([^\W\d_]+[23]?)\.?")
_LONGEST = 40


def split_unit(text: str) -> tuple[str, str]:
    """The number, and the unit as it is written. A capital M may mean millions."""
    match = _QUANTITY.fullmatch(text) if len(text) <= _LONGEST else None
    return (match[1], match[2]) if match and match[2] != "M" and fold(match[2]) in _UNITS else (text, "")


def unit_of(word: str) -> str:
    """The same for each spelling of one unit."""
    return _UNITS.get(fold(word), fold(word))
