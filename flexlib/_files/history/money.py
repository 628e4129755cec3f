"""Stage 1: whether the name of a measure stands for money.

A word for money may also stand inside the name of a thing, as in "EUR pallets" or "Value packs".
"""

import re

from . import plans
from .quantities import CURRENCY_CODES, SYMBOL

REVENUE = "revenues?|umsatz|erlöse?|ingresos|ricavi|receita|faturamento|omzet"
WORDS = (
    f"{REVENUE}|money|turnover|prices?|costs?|profit|margin|budget|dollars|euros?"
    "|preis|kosten|prix|importe|precio|prezzo|preço|prijs"
)
MONEY = re.compile(rf"{SYMBOL}|(?<![^\W_])({CURRENCY_CODES}|(?i:{WORDS}))(?![^\W_])")
# Such a measure may be the demand itself, so it counts as money only if it is mixed with another.
VALUE = re.compile(r"\b(value|amount|wert|betrag|valeur|montant|valor|valore)\b", re.IGNORECASE)
# Words that say which sum of money is meant, and name no thing: "Sum of net sales (k€)".
QUALIFIER = re.compile(
    "sum|of|total|net|gross|netto|brutto|sales|sold|goods|average|avg|unit|list|selling|purchase"
    "|retail|wholesale|product|monthly|weekly|annual|ytd|mtd|actual|order"
    "|in|per|ex|excl|incl|inc|vat|tax|k|m|0+s?",
    re.IGNORECASE,
)
# Endings that settle it whatever comes first: "Online revenue (local)", "Shop sales USD", "Tips €".
ENDING = re.compile(
    rf"(\b({REVENUE})( \(.*)?|\bsales\W+({CURRENCY_CODES})|(?<!\d)(?<!\d ){SYMBOL})\W*$",
    re.IGNORECASE,
)


def taken_for_units(read: list[str], names: list[str]) -> list[str]:
    """The measures with a word for money that would be read, though another has no such word."""
    money = list(filter(MONEY.search, names))
    if not money and len(read) > 1:
        money = list(filter(VALUE.search, read))
    return [name for name in money if name in read and money != names]


def is_certain(name: str) -> bool:
    """Whether a name with a word for money can be nothing else. A budget may be in units."""
    name = plans.WORD.sub(" ", name)
    rest = VALUE.sub(" ", MONEY.sub(" ", name))
    names_no_thing = all(map(QUALIFIER.fullmatch, re.findall(r"[^\W_]+", rest)))
    return (rest != name and names_no_thing) or bool(ENDING.search(name))
