"""Lists of users, and of numbers for users and for ties."""

import numpy as np
import pandas as pd
import pytest

from influence_models.errors import InputError, InputWarning
from socialseed.network.labels import Labels
from socialseed.readers.lists.user_lists import read_numbers, read_tie_numbers, read_users

IDS = Labels.of_integers(np.arange(100), as_text=True)
NAMES = Labels(["Ann Lee", "Oak, Jr.", "Ann", "Zoë", "#tag", "user", "user1"])


def users(source, labels=IDS, **options):
    return labels.take(labels.find(read_users(source, labels, what="seeds", **options)))


@pytest.mark.parametrize(
    "text",
    [
        "40\n7\n12\n",
        "40\r\n\r\n 7 \r\n40\r\n12",
        "40.0\n7.0\n12.0\n7\n",
        "40,0\n7,0\n12,0\n",
        "40,7,12\n",
        "40 7 12",
        "40 # the boss\n7\n12\n",
        "Unnamed: 0,0\n0,40\n1,7\n2,12\n",
        "40;\n7;\n12;\n",
        "# chosen in May\nUser ID\n40\n7\n12\n",
        "Our seeds\n\ncustomer\n40\n7\n12\n",
        "user,marginal_gain\n40,3.0\n7,2.0\n12,1.0\n",
        "rank,user\n1,40\n2,7\n3,12\n",
        ",0\n0,40\n1,7\n2,12\n",
        ",seed\n0,40\n1,7\n2,12\n",
        '"x"\n"40"\n"7"\n"12"\n',
        "name;id\nAl;40\nBo;7\nCy;12\n",
        "40\t0.5\n7\t1.0\n12\t1.0\n",
        "40 Ann Lee\n7 Bo\n12 Cy\n",
    ],
)
def test_lists_of_numbered_users(save, text):
    assert users(save(text)) == ["40", "7", "12"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Ann Lee\nOak, Jr.\n", ["Ann Lee", "Oak, Jr."]),
        ("Ann Lee\n", ["Ann Lee"]),
        ('name\n"Oak, Jr."\nAnn\n', ["Oak, Jr.", "Ann"]),
        ("Ann\n#tag\n# remark\n", ["Ann", "#tag"]),
        ("user1\nAnn\n", ["user1", "Ann"]),
        ("user\nuser\nAnn\n", ["user", "Ann"]),
        ("Zoë\nAnn\n".encode("cp1252"), ["Zoë", "Ann"]),
        ("Zoë\nAnn\n".encode("utf-16"), ["Zoë", "Ann"]),
    ],
)
def test_lists_of_named_users(save, text, expected):
    assert users(save(text), NAMES) == expected


@pytest.mark.parametrize(
    ("text", "labels", "unknown"),
    [
        ("Bob\nAnn\n", NAMES, "Bob"),
        ("Bob Ray\nAnn\n", NAMES, "Bob Ray"),
        ("user9\nuser1\n", NAMES, "user9"),
        ("Ann\n#Tag\n", NAMES, "#Tag"),
        ("Zoë\nAnn Ray\n", NAMES, "Ann Ray"),
        ("7,500\n", IDS, "500"),
        ("500\n7\n", IDS, "500"),
        ("7\n#N/A\n", IDS, "#N/A"),
    ],
)
def test_unknown_users_do_not_vanish(save, text, labels, unknown):
    assert unknown in read_users(save(text), labels, what="seeds")


@pytest.mark.parametrize(
    ("text", "labels", "doubt"),
    [
        ("Kundennummer\n7\n", IDS, "skipped as a header"),
        ("user,joined\n7,no\n", IDS, "Everyone in .* counts"),
        ("7\n#8\n", IDS, "skipped as a comment"),
        ("user\nAnn\n", NAMES, "a user has that name"),
    ],
)
def test_skipped_lines_that_may_be_users_are_reported(save, text, labels, doubt):
    with pytest.warns(InputWarning, match=doubt):
        assert len(users(save(text), labels)) == 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "lists no seeds"),
        ("5,6\n7,8\n", "unclear which column.*first line"),
        ("5\n6,7\n8\n", "line 2.*one user on each line"),
        ("5\n6 7\n8\n", r"Unknown.*'6 7'\."),
        ("user,note\n5,a\n,b\n", "line 3 has no user"),
        ("Пётр\n".encode("cp1251"), r"Save it as UTF-8 text\.$"),
    ],
)
def test_bad_lists(save, text, cause):
    with pytest.raises(InputError, match=cause):
        users(save(text))


@pytest.mark.parametrize("text", ["", "\n", "user\n", "user,marginal_gain\n", "# nobody\n"])
def test_nobody_joined(save, text):
    assert users(save(text), allow_empty=True) == []


def test_lists_in_memory():
    for source in ([7, "7", 12], np.array([7.0, 12.0]), pd.Series([7, 12], [1, 2]), {12, 7}):
        assert users(source) == ["7", "12"]
    assert users(pd.DataFrame({"gain": [1], "user": [7]})) == ["7"]
    for source, cause in ((7, "list of labels"), (np.array([True]), "mask"), ([[1]], "flat")):
        with pytest.raises(InputError, match=cause):
            users(source)


@pytest.mark.parametrize(
    "source",
    [
        "40 0.25\n7 1\n",
        "40 0,25\n7 1\n",
        "40;25 %\n7;100 %\n40;0,25\n",
        "Probability,USER\n0.25,40\n1,7\n",
        "who,odds\n40,0.25\n7,1\n",
        ",0\n40,0.25\n7,1\n",
        ",user,join\n0,40,0.25\n1,7,1\n",
        "user,age,probability\n40,31,0.25\n7,52,1\n",
        {40: 0.25, "7": "100%"},
        pd.Series([0.25, 1], [40, 7]),
    ],
)
def test_numbers(save, source):
    source = save(source) if isinstance(source, str) else source
    nodes, values = read_numbers(source, IDS, what="join probabilities", probability=True)
    assert (nodes.tolist(), values.tolist()) == ([40, 7], [0.25, 1])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("40;1.200,5\n7;2.500\n", [1200.5, 2500]),
        ('40,"1,200.5"\n7,"2,500"\n', [1200.5, 2500]),
        ("40,1.125\n7,3\n", [1.125, 3]),
    ],
)
def test_thousands_marks(save, text, expected):
    assert read_numbers(save(text), IDS, what="values", probability=False)[1].tolist() == expected


@pytest.mark.parametrize(
    ("source", "probability", "cause"),
    [
        ("40,0.5\n7,1.5\n", True, r"line 2.*outside \[0, 1\]"),
        ("40,5\n7,-1\n", False, "line 2.*outside"),
        ("40,high\n7,1\n", True, "line 1.*not a number"),
        ("40;1,200\n", False, "thousands mark"),
        ("40,0.5\n40.0,0.6\n", True, "two numbers.*line 1.*line 2"),
        ("400,0.5\n7,0.5\n", True, "Unknown users.*'400'"),
        ("user,probability\n40,0,5\n", True, "line 2 has more fields"),
        ("40,0.5,0.25\n", True, "unclear which column"),
        ("40\n", True, "too few fields"),
        ({7: float("inf")}, False, "at '7'.*outside"),
        ([0.5], True, "mapping"),
    ],
)
def test_bad_numbers(save, source, probability, cause):
    source = save(source) if isinstance(source, str) else source
    with pytest.raises(InputError, match=cause):
        read_numbers(source, IDS, what="values", probability=probability)


@pytest.mark.parametrize(
    "source",
    [
        "4 5 0.5\n5 4 1\n4 5 50%\n",
        "friend;p;user\n5;0,5;4\n4;1;5\n",
        ",source,target,weight\n0,4,5,0.5\n1,5,4,1\n",
        {(4, 5): 0.5, ("5", "4"): 1},
    ],
)
def test_tie_numbers(save, source):
    source = save(source) if isinstance(source, str) else source
    arrays = read_tie_numbers(source, IDS, what="join probabilities")
    assert [array.tolist() for array in arrays] == [[4, 5], [5, 4], [0.5, 1]]


def test_bad_tie_numbers(save):
    for source, cause in (
        (save("4 5 0.5\n4 5 0.6\n"), "two numbers"),
        (save("4 0.5\n"), "too few fields"),
        ({4: 0.5}, "no pair"),
    ):
        with pytest.raises(InputError, match=cause):
            read_tie_numbers(source, IDS, what="join probabilities")


@pytest.mark.parametrize("header", ["Unsubscriber,Referred by", "Recipient,Sender"])
def test_an_opt_out_is_not_taken_from_a_column_of_other_people(header, tmp_path):
    (path := tmp_path / "out.csv").write_text(f"{header}\nbob,ann\nzed,cy\nyan,cy\n")
    with pytest.warns(InputWarning, match="holds users too"):
        found = read_users(path, Labels(["ann", "bob", "cy"]), what="opt-outs", loosely=True)
    assert found == ["bob", "zed", "yan"]
