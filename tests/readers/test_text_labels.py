"""The compiled reading of text labels agrees with the plain one."""

import random
import warnings

from socialseed import InputError, read_network
from socialseed.readers.edge_lists import scan
from socialseed.tables import bulk
from socialseed.tables.interning.interner import Interner

ODD = ['"', '""', " ", "\t", "\u00a0", "\r", "\n", "#", "%", "{", ",", ";", "---", "'", "\f", "é"]


def outcome(path):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            network = read_network(path, format="edges", directed=True)
            chances = [network.probabilities(title).tolist() for title in network.columns.titles()]
            return network.fingerprint(), list(network.labels), network.reading, chances
        except InputError as error:
            return str(error)


def random_table(rng):
    separator, end = rng.choice(", \t;"), rng.choice(["\n", "\r\n"])
    pool = [
        rng.choice(["ann", "Zoë", "a.very.long.shared.prefix", "", "0"]) + str(i) for i in range(9)
    ]
    pool += [f'"{pool[0]}"', f'"Lee{separator} A"']
    weight = rng.choice([[], ["0.5"]])
    header = separator.join(["source", "target", "p"][: 2 + len(weight)]) + end
    lines = [separator.join(rng.choices(pool, k=2) + weight) + end for _ in range(30)]
    if rng.random() < 0.5:
        lines.insert(0, header)
        if rng.random() < 0.2:
            lines.insert(rng.randrange(30), header)
    text = "".join(lines)
    for _ in range(rng.randrange(3)):
        at = rng.randrange(len(text))
        text = text[:at] + rng.choice(ODD) + text[at:]
    return text


def test_both_readings_agree(save, monkeypatch):
    rng, read = random.Random(0), 0
    monkeypatch.setattr(bulk, "STRETCH_BYTES", 100)
    for _ in range(150):
        path = save(text := random_table(rng))
        monkeypatch.setattr(scan, "WORTH_COMPILING", 1 << 30)
        expected = outcome(path)
        monkeypatch.setattr(scan, "WORTH_COMPILING", 0)
        assert outcome(path) == expected, text
        read += not isinstance(expected, str)
    assert read > 70


def test_codes_survive_growth_and_texts_come_sorted():
    rng, interner = random.Random(1), Interner()
    texts = ["".join(rng.choices("aé😀", k=rng.randint(1, 12))) for _ in range(30_000)]
    codes = [c for i in range(0, 30_000, 1000) for c in interner.encode(texts[i : i + 1000])]
    distinct, places = interner.texts()
    assert distinct == sorted(set(texts))
    assert [distinct[places[code]] for code in codes] == texts
