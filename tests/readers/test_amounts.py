"""Amounts of money, and lists of costs."""

import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import openpyxl
import pandas as pd
import pytest

from influence_models.errors import InputError, InputWarning
from socialseed.network.labels import Labels
from socialseed.readers.lists.amounts import parse_amount, read_costs

NAMES = Labels(["ann", "bob", "cy", "dee,4"])
IDS = Labels.of_integers(np.arange(100), as_text=True)


def costs(source, labels=NAMES):
    nodes, amounts = read_costs(source, labels)
    return dict(zip(labels.take(nodes), amounts.tolist(), strict=True))


@pytest.mark.parametrize(
    ("amount", "spellings"),
    [
        (4.5, [4.5, Decimal("4.50"), Fraction(9, 2), np.float32(4.5), "4.5", " 4,50 ", "€4,50"]),
        (4.5, ["4,50\xa0€", "+4.5", "US$ 4.50", "Fr. 4.50", "4,50 zł", "４.５", "$4.50 CAD"]),
        (12, [12, np.int64(12), "12 EUR", "eur12", "12,-", "12:- kr", "12.", "1.2e1"]),
        (1200, ["$1,200.00", "1 200 kr", "1\u202f200,00 €", "1.200,00", "CHF 1'200.–", "£1,200"]),
        (120000, ["₹1,20,000", "120 000"]),
        (1.125, ["1.125", "1,1250", "$1.125"]),
        (0.125, ["0,125", ".125"]),
        (0, [0, "0", "-0", "€0,00"]),
    ],
)
def test_amounts_as_typed(amount, spellings):
    assert {repr(parse_amount(text, "--budget")) for text in spellings} == {repr(float(amount))}


@pytest.mark.parametrize(
    ("cause", "values"),
    [
        ("is negative", [-1, "-4", "-€4", "€-4", "−4", "(4.50)", "$(4.50)", "(4,50 €)", "4.50-"]),
        ("is not a number", ["ten", "10k", "50¢", "5 m", "€", "1,2,3", "4 50", "3-4", True, [1]]),
        ("is missing", ["", " ", None, "n/a", float("nan"), pd.NA]),
        ("is not finite", [float("inf"), "1e999"]),
        ("percentage", ["5%", "5 %"]),
        ("two currencies", ["$4 EUR"]),
        (r"Write 1200 or 1\.20\.", ["1,200", "1.200", "€1,200", "$1.200"]),
        (r"Write 1125 or 1\.1250\.", ["1,125", "1.125 €"]),
    ],
)
def test_what_is_no_amount(cause, values):
    for value in values:
        with pytest.raises(InputError, match=f"^--budget: .*{cause}"):
            parse_amount(value, "--budget")


@pytest.mark.parametrize(
    "text",
    [
        "ann,4.5\nbob,1200\n",
        "user,cost\nann,4.50\nbob,1200\nann,4.5\n",
        'user,cost\nann,$4.50\nbob,"$1,200.00"\n',
        'ann,"4.50"\nbob,"1,200"\n',
        "Kunde;Preis\nann;4,50 €\nbob;1.200 €\n",
        "ann;€4,50\nbob;1 200 EUR\n",
        "ann\t4,50\nbob\t1200\n",
        "ann $4.50\nbob $1200\n",
        "price,name\n4.5,ann\n1200,bob\n",
        "ann 4,50 €\nbob 1200 €\n",
        "user,cost,currency\nann,4.5,EUR\nbob,1200,eur\n",
        "$4.50,ann\n$1200,bob\n",
        "Name,Followers,Price (USD),Note\nann,30,4.5,\nbob,7,1200,asked twice\n",
        "user,reward,cost\nann,1,4.5\nbob,1,1200\n",
        "ann;30;€4,50\nbob;7;€1200\n",
        ",user,fee\n0,ann,4.5\n1,bob,1200\n",
        "Prices in May\n\nuser,cost\nann,4.5\nbob,1200\n",
    ],
)
def test_lists_of_costs(save, text):
    assert costs(save(text)) == {"ann": 4.5, "bob": 1200}


@pytest.mark.parametrize(
    "text",
    [
        "40,4\n7,50\n",
        "user,cost\n40,4\n7,50\n",
        "cost,id\n4,40\n50,7\n",
        "user,cost,followers\n40,4,50\n7,50,3\n",
        "user,cost,followers\n40,4,50\n7,50,n/a\n",
    ],
)
def test_whole_costs_of_numbered_users(save, text):
    assert costs(save(text), IDS) == {"40": 4, "7": 50}


@pytest.mark.parametrize(
    "text",
    [
        "user,cost\nann,€4,50\nbob,€1.200,00\n",
        "user,cost\nann,4,50\nbob,1200\n",
        "user,cost\nann,$4.50\nbob,$1,200.00\n",
        "cost,user\n4,50,ann\n1200,bob\n",
        "user cost\nann 4,50 €\nbob 1 200 €\n",
    ],
)
def test_a_split_amount_with_one_reading_is_joined_and_named(save, text):
    with pytest.warns(InputWarning, match="its cost was read as"):
        assert costs(save(text)) == {"ann": 4.5, "bob": 1200}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ann,€4,50\nbob,€3,20\n", "line 1: '€4,50' may be one amount"),
        ("ann,4\nbob,1,200\n", "line 2: '1,200' may be one amount"),
        ("user,cost\nann,3.25\nbob,4,50\n", "line 3: '4,50' may be one amount"),
        ("user,cost,city\nann,3,Rome\nbob,4,50\n", "line 3: '4,50' may be one amount"),
        ("user,cost,city\nann,3,\nbob,4,50,Rome\n", "line 3: '4,50' may be one amount"),
        ("user,cost,note\nann,€4,50\nbob,€3,20\n", "line 2: '€4,50' may be one amount"),
        ("user,cost\nann,3\nbob,4,x\n", "line 3 has more fields"),
        ("user,cost\nann,3\ndee,4,50\n", "line 3 has more fields"),
        ("user;cost\nann;3\nbob;4;50\n", "line 3 has more fields"),
        ('user,cost\nann,3\nbob,"1,200"\n', "line 3: '1,200' may have a decimal mark"),
        ("user;cost\nann;3\nbob;1.200\n", "line 3: '1.200' may have a decimal mark"),
        ("user,cost\nann,3\nbob,1.200\n", "line 3: '1.200' may have a decimal mark"),
        ("user,cost\nann,3\nbob,(4.50)\n", "line 3: .* is negative"),
        ("ann,-€4\nbob,3\n", "line 1: .* is negative"),
        ("ann,free\nbob,3\n", "line 1: 'free' is not a number"),
        ("user,cost\nann,3\nbob\n", "line 3: the amount is missing"),
        ("user,cost,followers\nann,,3\nbob,,4\n", "line 2: the amount is missing"),
        ("user,cost\nann,5%\n", "line 2: '5%' is a percentage"),
        ("user,cost\nann,€3\nbob,4\ncy,$4\n", "line 4: .* another currency than '€3' .*line 2"),
        ("user,cost,currency\nann,3,EUR\nbob,4,USD\n", "line 3: .* another currency"),
        ("ann,3,EUR\nbob,4,USD\n", "line 2: .* another currency"),
        ("user,cost\nann,3\nbob,1\nann,4\n", "two costs: .*line 2.*line 4"),
        ("user,cost\n,3\nann,4\n", "line 2 has no user"),
        ("user,cost\nann,3\nbobb,4\n", "bobb"),
        ("user,invite cost,reward cost\nann,3,4\n", "unclear which column"),
        ("user,followers,age\nann,3,4\n", "unclear which column"),
        ("ann\nbob\n", "line 1 has too few fields"),
        ("user,cost\n", "lists no costs"),
    ],
)
def test_faults_are_named_with_their_line(save, text, message):
    with pytest.raises(InputError, match=message):
        costs(save(text))


def test_costs_in_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in [("Name", "Price", "Followers"), ("ann", 1.125, 50), ("bob", "€4.50", 3)]:
        book.active.append(row)
    book.save(tmp_path / "costs.xlsx")
    assert costs(tmp_path / "costs.xlsx") == {"ann": 1.125, "bob": 4.5}


@pytest.mark.parametrize("container", [dict, pd.Series])
def test_costs_in_memory(container):
    given = {"ann": "€4,50", "bob": Decimal("0.10"), "cy": "1.200"}
    assert costs(container(given)) == {"ann": 4.5, "bob": 0.1, "cy": 1200}
    with pytest.raises(InputError, match="at 'bob': the amount is missing"):
        costs(container({"ann": 1, "bob": None}))


def test_any_local_style_gives_the_same_cents(save):
    draw = random.Random(0)
    for _ in range(200):
        point, group = draw.choice([".,", ",.", ", ", ".'", ",\xa0"])
        style = draw.choice(["{}", "€{}", "{} €", "${}", "{} kr", "CHF {}"])
        cents = {user: draw.randrange(10 ** draw.randint(1, 9)) for user in ("ann", "bob", "cy")}
        marks, separator = str.maketrans(".,", point + group), draw.choice(",;\t")
        lines = [
            f'{user}{separator}"{style.format(f"{amount / 100:,.2f}".translate(marks))}"\n'
            for user, amount in cents.items()
        ]
        text = draw.choice(["", f"user{separator}cost\n"]) + "".join(lines)
        assert costs(save(text)) == {user: amount / 100 for user, amount in cents.items()}, text
