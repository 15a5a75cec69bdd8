"""Amounts of money as people and spreadsheets write them."""

import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from influence_models.errors import InputError
from socialseed.base.wording import quoted
from socialseed.tables.numbers import is_missing, to_number, without_thousands_marks
from socialseed.tables.roles.names import vocabulary, word_pairs

# Only known marks are dropped: "10k" and "50 cents" are not 10 and 50.
_SIGNS = """
    € euro euros : eur
    $ dollar dollars : usd cad aud nzd sgd hkd twd mxn ars clp cop uyu brl
    us$ : usd
    c$ ca$ : cad
    a$ au$ : aud
    nz$ : nzd
    s$ : sgd
    hk$ : hkd
    nt$ : twd
    mx$ : mxn
    r$ : brl
    £ : gbp egp
    ¥ : jpy cny
    円 jp¥ : jpy
    元 rmb cn¥ : cny
    kr : sek nok dkk isk
    fr sfr : chf
    ₹ rs : inr pkr lkr npr
    zł : pln
    kč : czk
    ft : huf
    lei : ron
    ₽ руб : rub
    ₴ грн : uah
    ₺ tl : try
    ₩ 원 : krw
    ₪ : ils
    ₫ : vnd
    ฿ : thb
    ₱ : php
    ₦ : ngn
    rp : idr
    rm : myr
    r : zar
    ₿ : btc
"""
_MEANINGS = {sign: frozenset(codes) for signs, codes in word_pairs(_SIGNS) for sign in signs}
_CODES = vocabulary("aed sar qar kwd bgn rsd kes ghs mad bdt pen kzt xof xaf")
_MEANINGS |= {code: frozenset([code]) for code in _CODES.union(*_MEANINGS.values())}
_MARK = "|".join(map(re.escape, sorted(_MEANINGS, key=len, reverse=True)))
_AMOUNT = (
    rf"(?P<sign>[-+]?) ?(?:(?P<before>{_MARK})(?:(?<=[a-z])\.)? ?)?(?P<inner>[-+]?)"
    r"(?P<figure>[.,]?[0-9](?:[0-9.,'’ ]*[0-9])?(?:e[-+]?[0-9]+|[.,])?)(?:(?<=[.,])--?|:-)?"
    rf"(?P<last>-?) ?(?:(?P<after>{_MARK})\.?)?"
)
_LAKHS = r"[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}(?:\.[0-9]+)?"  # 1,20,000
_PLAIN = re.compile(r"[0-9]+(?:\.[0-9]+)?")
_TYPOGRAPHY = str.maketrans("−–—", "---", "\u200e\u200f")
_REMEDY = "Give an amount from 0 up, such as 12 or 4.50."


class Money(NamedTuple):
    figure: str  # without sign and currency
    negative: bool = False
    marks: tuple[str, ...] = ()  # of its currency


def split_money(cell: str) -> Money | None:
    """The parts of '€4,50', '(1,200.00)' or '12 EUR'; None for text that is no amount."""
    if _PLAIN.fullmatch(cell):
        return Money(cell)
    text = " ".join(unicodedata.normalize("NFKC", cell).translate(_TYPOGRAPHY).lower().split())
    bare = re.sub(r"\( ?(.*\d.*?) ?\)", r"\1", text, count=1)  # how accounts write a debt
    if not (match := re.fullmatch(_AMOUNT, bare)):
        return None
    figure = match["figure"].rstrip(".,")
    if re.fullmatch(_LAKHS, figure):
        figure = figure.replace(",", "")
    if math.isnan(to_number(figure)):
        return None
    negative = bare != text or "-" in match.group("sign", "inner", "last")
    return Money(figure, negative, tuple(filter(None, match.group("before", "after"))))


def is_currency(cell: str) -> bool:
    return cell.lower().removesuffix(".") in _MEANINGS


def checked_amounts(
    cells: Sequence[Any], where: Callable[[int], str], *, decimal_comma_likely: bool = False
) -> np.ndarray:
    """Numbers and text as finite amounts from 0 up, in one currency. `where` names a place."""
    written: dict[int, Money] = {}
    amounts = np.empty(len(cells))
    for position, cell in enumerate(cells):
        money = split_money(cell) if isinstance(cell, str) else None
        amounts[position] = _size(cell, money)
        if not 0 <= amounts[position] < math.inf:
            raise InputError(f"{where(position)}: {_fault(cell, amounts[position])}. {_REMEDY}")
        if money:
            written[position] = money
    currencies = _one_currency(written, cells, where)
    positions, figures = list(written), [money.figure for money in written.values()]
    dollars_or_pounds = not currencies.isdisjoint(("usd", "gbp"))
    if dollars_or_pounds and not any(re.search(r",(?!\d{3}\b)|\.\d{3}\b", f) for f in figures):
        figures.append("0.5")  # nobody writes $1,200 for a dollar twenty
    # Hardly anyone writes the last zero of 1.200 to mean 1.2.
    padded = any(re.search(r"\.\d\d0$", figure) for figure in figures)
    other_currency = bool(currencies) and not dollars_or_pounds
    figures = without_thousands_marks(
        figures,
        lambda index: where(positions[index]),
        decimal_comma_likely=decimal_comma_likely or padded or other_currency,
    )
    amounts[positions] = [to_number(figure) for figure in figures[: len(positions)]]
    return amounts + 0.0  # no negative zero


def _size(cell: Any, money: Money | None) -> float:
    """Good for its sign: only the whole column settles what 1,200 means."""
    if money:
        return to_number(money.figure) * (-1 if money.negative else 1)
    return math.nan if isinstance(cell, str | bytes | bool | np.bool_) else to_number(cell)


def _fault(cell: Any, size: float) -> str:
    if is_missing(str(cell).strip()):
        return "the amount is missing"
    if "%" in str(cell):
        return f"{quoted(cell)} is a percentage, not an amount"
    if math.isnan(size):
        return f"{quoted(cell)} is not a number"
    return f"{quoted(cell)} is {'negative' if size < 0 else 'not finite'}"


def _one_currency(
    written: dict[int, Money], cells: Sequence[Any], where: Callable[[int], str]
) -> frozenset[str]:
    """The currencies that every mark may stand for: $ and USD agree, $ and € do not."""
    first: dict[str, int] = {}
    for position, money in written.items():
        for mark in money.marks:
            if mark in first:
                continue
            for other, earlier in first.items():
                if _MEANINGS[mark].isdisjoint(_MEANINGS[other]):
                    clash = f"is in another currency than {quoted(cells[earlier])}"
                    clash = f"{clash} ({where(earlier)})"
                    raise InputError(
                        f"{where(position)}: {quoted(cells[position])} "
                        f"{'names two currencies' if earlier == position else clash}. "
                        "Convert all amounts to the currency of the budget."
                    )
            first[mark] = position
    return frozenset.intersection(*[_MEANINGS[mark] for mark in first] or [frozenset()])
