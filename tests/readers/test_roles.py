"""Surveys, ties, logs and lists as people keep them, and the one way to name their columns."""

import logging
import random
import warnings
from datetime import UTC, datetime
from itertools import pairwise

import numpy as np
import openpyxl
import pandas as pd
import pytest

from socialseed import InputError, InputWarning, read_network
from socialseed.network.labels import Labels
from socialseed.readers.lists.amounts import read_costs
from socialseed.readers.lists.user_lists import (
    read_followers,
    read_groups,
    read_numbers,
    read_tie_numbers,
    read_users,
    read_users_with_places,
)
from socialseed.readers.logs.log import read_log
from socialseed.readers.logs.times import parse_window, window_in_times
from socialseed.readers.read import read_uncorrected
from socialseed.tables.sources import file_of

IDS = Labels.of_integers(np.arange(100), as_text=True)
MAIL = Labels(["ann@x.org", "bob@x.org", "cy@x.org", "Di Lee"])
RING = [(user, user % 6 + 1) for user in range(1, 7)]
RING_TEXT = " ".join(f"{u}>{v}" for u, v in RING)


@pytest.fixture
def read(save):
    """A directed network's ties, as in "a>b b>c", and its warnings."""

    def call(text, **options):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", InputWarning)
            network = read_network(save(text), directed=True, **options)
            again = read_network(network.source, **network.read_options)
        assert again.fingerprint() == network.fingerprint()
        ends = (network.labels.take(end) for end in (network.arc_sources(), network.targets))
        ties = list(zip(*ends, strict=True))
        alone = sorted(set(network.labels).difference(*ties))
        return " ".join([*map(">".join, ties), *alone]), " ".join(network.reading.warnings)

    return call


def ring(header, pattern, groups=("",)):
    rows = (pattern.format(u=u, v=v, w=v % 6 + 1, g=g) for g in groups for u, v in RING)
    return "\n".join([header, *rows]) + "\n"


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("village,id,friend1,friend2", "{g},{u},{v},"),
        ("Klasse;Nr;Freund 1;Freund 2", "{g};{u};{v};"),
        ("student,age,nom1,nom2,nom3,school_id", "{u},1{v},{v},0,0,{g}"),
        ("escuela,alumno,amigo1,amigo2", "{g},{u},{v}.0,NA"),
        ("wave,class,id,friend1,friend2", "1,{g},{u},{v},\n2,{g},{u},,{v}"),
        ("class,id,friends", '{g},{u},"{v};{v}"'),
        ("village,ego,alter", "{g},{u},{v}"),
        ("ego,alter,weight,school", "{u},{v},1,{g}"),
        ("school,student,friend", "{g},{u},{v}"),
        ("site,source,target", "{g},{u},{v}"),
    ],
)
def test_ids_that_restart(read, header, pattern):
    ties, doubts = read(ring(header, pattern, "AB"))
    assert ties == " ".join(f"{g}_{u}>{g}_{v}" for g in "AB" for u, v in RING)
    assert "restart" in doubts
    assert read(ring(header, pattern, "AB"), columns="group=")[0] == RING_TEXT


def test_ids_that_restart_in_each_class_of_each_school(read):
    text = ring("school,class,id,friend1,friend2", "{g},{u},{v},", ["1,a", "1,b", "2,a", "2,b"])
    ties = read(text)[0].split()
    assert len(ties) == 24 and "2_a_6>2_a_1" in ties


def test_ids_that_repeat_for_other_reasons(read):
    assert read(ring("wave,id,friend1,friend2", "{g},{u},{v},", "12")) == (RING_TEXT, "")
    assert read(ring("class,id,friend1,friend2", "{w},{u},{v},")) == (RING_TEXT, "")
    ties, doubts = read(ring("source,target,group", "{u},{v},{g}", "AB"))
    assert ties == RING_TEXT and "group=3" in doubts
    ties, doubts = read(ring("kylä,ego,alter", "{g},{u},{v}", "12"))
    assert ties == RING_TEXT and "group=1" in doubts
    text = ring("kylä,id,friend1,friend2", "{g},{u},{v},", "12")
    with pytest.raises(InputError, match=r"'kylä'.*group=1.*'group='"):
        read(text)
    assert read(text, columns="group=kylä")[0].startswith("1_1>1_2 ")


CODES = "99 98 97 88 999 9998 77777777 88888888 -9 −9 -1 nobody Refused weiß_nicht NS/NC don’t_know"


@pytest.mark.parametrize("code", CODES.split())
@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("id,friend1,friend2,friend3", "{u},{v},CODE,"),
        ("id,friend1,friend2", "{u},{v},CODE"),
        ("ego,alter", "{u},{v}\n{u},CODE"),
        ("respondent;nominee;rank", "{u};{v};1\n{u};CODE;2"),
    ],
)
def test_codes_for_no_answer(read, header, pattern, code):
    ties, doubts = read(ring(header, pattern.replace("CODE", code)))
    assert ties == RING_TEXT and code in doubts and "--no-answer" in doubts


def test_a_code_that_is_not_known_is_doubted(read):
    assert "'moved' may be a code" in read(ring("name,friend1,friend2", "n{u},n{v},moved"))[1]
    assert read(ring("user,friend", "{u},{v}\n{u},none"))[0] == RING_TEXT


def test_a_code_below_all_ids(read):
    rows = (f"10{u},10{v},99," for u, v in RING)
    assert read("\n".join(["id,nom1,nom2,nom3", *rows]))[0].count(">") == 6
    assert read(ring("ego,alter", "{u},{v}\n{u},0"))[0] == RING_TEXT


def test_a_true_hub_stays_whatever_its_id(read):
    for header, row in (
        ("id,friend1,friend2,friend3", "{},{},99,"),
        ("ego,alter", "{0},{1}\n{0},99"),
    ):
        with_a_row = [header, *(row.format(*tie) for tie in [*RING, (99, 1)])]
        among_others = [
            header,
            *(row.format(u, u + 1) for u in range(90, 120) if u not in (98, 99)),
        ]
        for rows in (with_a_row, among_others):
            assert read("\n".join(rows))[0].count(">99") >= 6
    ties, doubts = read(ring("source,target", "{u},{v}\n{u},99"))
    assert ties.count(">99") == 6 and "became a user" in doubts


def test_codes_can_be_named(read, save):
    text = ring("id,friend1,friend2,friend3", "{u},{v},55,Gone")
    assert read(text, no_answer="55,gone") == (RING_TEXT, "")
    assert read(ring("", "{u} {v}\n{u} 55"), no_answer=[55]) == (RING_TEXT, "")
    assert read(ring("ego,alter", "{u},{v}\n{u},99"), no_answer="")[0].count(">99") == 6
    path = save("ego,alter,p\n1,99,1\n1,2,0.25\n2,1,0.5\n3,99,1\n")
    network = read_network(path, directed=True, no_answer=99)
    assert (network.nodes, network.probabilities("p").tolist()) == (3, [0.25, 0.5])


BOTH = " ".join(sorted(f"{u}>{end}" for u, v in RING for end in (v, v % 6 + 1)))


@pytest.mark.parametrize(
    ("header", "pattern", "expected"),
    [
        ("id,friend1,friend2,advice1,advice2", "{u},{v},,{w},", BOTH),
        ("id,friend1,friend2,helps_a,helps_b,grade", "{u},{v},,,{w},3", BOTH),
        ("pid,q1_1,q1_2,talk1,talk2", "{u},{v},99,{w},99", BOTH),
        ("id,friend,advisor", "{u},{v},{w}", BOTH),
        ("id,friend1,friend2,dislike1,dislike2", "{u},{v},,{w},", RING_TEXT),
        ("id,friend1,friend2,friend1_age,friend2_age", "{u},{v},,{w},", RING_TEXT),
        ("id,friend1,friend2,mood1,mood2", "{u},{v},,2,2", RING_TEXT),
        ("id,degree,a1,a2", "{u},2,{v},{w}", BOTH),
        ("id,friends,net1,net2", "{u},1,{v},", RING_TEXT),
        ("id,contacts,x1,x2,x3", "{u},2,{v},{w},", BOTH),
        ("id,n_friends,friend1,friend2", "{u},2,{v},{w}", BOTH),
        ("id,friends,friend_ids", "{u},2,{v} {w}", BOTH),
    ],
)
def test_which_columns_of_a_survey_hold_people(read, header, pattern, expected):
    assert read(ring(header, pattern), format="survey")[0] == expected


def test_one_question_can_be_chosen(read):
    text = ring("id,friend1,friend2,advice1,advice2", "{u},{w},,{v},")
    assert "several questions" in read(text)[1]
    for columns in ("friend=advice*", "user=1,friend=4+5", ("id", "advice1")):
        assert read(text, columns=columns) == (RING_TEXT, "")


def test_a_large_survey_among_other_questions(read):
    draw, rows, ties = random.Random(0), [], set()
    for village, user in np.ndindex(8, 60):
        named = draw.sample([other for other in range(1, 61) if other != user + 1], 4)
        named[draw.randrange(4)] = 99
        ties |= {f"{village}_{user + 1}>{village}_{other}" for other in named if other != 99}
        noise = [draw.randint(1, top) for top in (5, 5, 5, 150, 150, 9, 9, 3)]
        rows.append(",".join(map(str, [village, *noise, *named, user + 1])))
    header = "village,mood1,mood2,mood3,acres1,acres2,source,target,friends,net1,net2,ask1,ask2,id"
    assert set(read("\n".join([header, *rows]))[0].split()) == ties


CHAIN = ["ann,bob", "bob,cy", "bob,di", "di,ed", "ed,flo", "gus,flo"]


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("user,friend,from,to", "{tie},201{i},201{j}"),
        ("from,to,mentor,pupil", "201{i},2020,{tie}"),
        ("member,mentor,from,to", "{tie},201{i},present"),
        ("start,end,a,b", "170661600{i},170661699{i},{tie}"),
        ("from,to,user,friend", "{i}:00,{j}:30,{tie}"),
        ("member,contact,source,target", "{tie},web{half},launch"),
        ("source,target,sender,receiver", "web{half},web{other},{tie}"),
        ("giver,taker,source,target", "{tie},app{half},sale"),
        ("user,friend,from,to", "{tie},{i}00,{j}50"),
        ("source,target,start,end", "{tie},{i},{j}"),
        ("source,target,from_city,to_city", "{tie},c{half},c{other}"),
        ("", "{half},124600000{i},{tie}"),
        ("", "{yes},{tie}"),
        ("", "1,2024-03-0{j},{tie}"),
    ],
)
def test_the_pair_that_holds_users_wins(read, header, pattern):
    rows = [
        pattern.format(tie=tie, i=i, j=i + 1, half=i % 2, other=1 - i % 2, yes="YN"[i % 2])
        for i, tie in enumerate(CHAIN)
    ]
    assert read("\n".join([header, *rows]))[0] == " ".join(CHAIN).replace(",", ">")


def test_where_two_pairs_fit_the_names_decide_with_a_warning(read):
    ties, doubts = read(ring("user,friend,from,to", "u{u},u{w},{u},{v}"))
    assert ties == RING_TEXT and "--columns 3,4 or --columns 1,2" in doubts
    assert read("source,target,w\n2001,2002,1\n2002,2003,1\n") == ("2001>2002 2002>2003", "")
    assert read("0 2 2\n0 3 3\n0 4 2\n1 2 4\n1 3 3\n")[1] == ""


def test_a_frame_s_columns_are_found_the_same_way():
    frame = pd.DataFrame({"from": [2010, 2011], "to": 2020, "user": [*"ab"], "friend": [*"bc"]})
    assert list(read_network(frame).labels) == [*"abc"]


@pytest.mark.parametrize("top", ["7\n6", "6\n7", "# ties\n7,\n6,"])
@pytest.mark.parametrize("rest", ["", ",0.5", ",3"])
def test_counts_on_two_lines(read, top, rest):
    assert read(ring(top, "{u},{v}" + rest)) == (RING_TEXT + " 7", "")


def test_followers_are_influenced_by_whom_they_follow(save):
    for header in ("follower,followed", "FollowerID,followee_id", "user,follows"):
        path = save(ring(header, "{u},{v}"))
        with pytest.warns(InputWarning, match="--reverse"):
            read_network(path, directed=True)
        read_network(path, directed=True, reverse=True)
        read_network(path)
    read_network(save(ring("user,follower", "{u},{v}")), directed=True)


@pytest.mark.parametrize(
    ("text", "nodes"),
    [
        (ring("village,id,friend1,friend2", "{g},{u},{v},", "AB"), 6),
        (ring("ego,alter", "{u},{v}\n{u},999"), 7),
        (ring("id,friend1,friend2,friend3", "{u},{v},98,999"), 7),
        (ring("user,friend,from,to", "{u},{v},2010,2020"), 2),
        ("% sym unweighted\n% 1 5 5\n1 2\n", 2),
    ],
)
def test_the_reading_that_older_plans_hold(save, text, nodes):
    warnings.simplefilter("ignore", InputWarning)
    assert read_uncorrected(save(text), {}).nodes == nodes != read_network(save(text)).nodes


ADOPTIONS = [(1, 701, 0), (2, 701, 1), (3, 701, 3), (6, 702, 0), (5, 702, 2)]
START = datetime(2024, 1, 30, 12, tzinfo=UTC).timestamp()


def cascades(source, **options):
    """Each item's users, with their times in days since the first adoption."""
    log = read_log(source, IDS, **options)
    day = window_in_times(*parse_window("1d"), log.times, log.dated)[0]
    rows = list(
        zip(log.users.tolist(), ((log.times - log.times.min()) / day).round(6), strict=True)
    )
    return [rows[first:stop] for first, stop in pairwise(log.starts)]


CASCADES = [[(1, 0), (2, 1), (3, 3)], [(6, 0), (5, 2)]]


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        *(
            ("user,item,time", "{u},{i},{s}" + zeros)
            for zeros in ("", "000", "0" * 6, "0" * 9, ".5")
        ),
        *(
            ("user,item,date", "{u},{i},{t:" + form + "}")
            for form in ("%Y%m%d", "%Y%m%d%H%M", "%Y%m%d%H%M%S", "%Y%m%dT%H%M%SZ", "%Y%m%d %H:%M")
        ),
        *(
            ("user,item,time", "{u},{i},{t:%F %T}" + zone)
            for zone in (" PST", " CEST", " (JST)", " Europe/Berlin", " PT", " XYZT", "+01:00 CET")
        ),
        ("user,item,time", "{u},{i},{t:%a %b %d %T EST %Y}"),
        ("", "{s} {u} {i}"),
        ("", "{t:%F},{i},{u}"),
        ("", "{i} {u} {s}"),
        ("", "{u} {s} {i}"),
        ("", "{u} {i} {t:%F %T}"),
        ("Zeitpunkt;Beitrag;Nutzer", "{t:%d.%m.%Y};{i};{u}"),
        ("aika,tuote,asiakas", "{t:%F},{i},{u}"),
    ],
)
def test_logs(save, header, pattern):
    rows = [header]
    for user, item, day in ADOPTIONS:
        seconds = int(START + day * 86_400)
        rows.append(
            pattern.format(u=user, i=item, s=seconds, t=datetime.fromtimestamp(seconds, UTC))
        )
    assert cascades(save("\n".join(rows))) == CASCADES


def test_zones_that_differ(save):
    times = ["12:00 UTC", "04:00 PST", "14:00 CEST", "08:00 America/New_York", "5:00 am PT"]
    text = "user,time\n" + "".join(f"{u},2024-07-01 {time}\n" for u, time in enumerate(times))
    assert set(read_log(save(text), IDS).times) == {
        datetime(2024, 7, 1, 12, tzinfo=UTC).timestamp()
    }
    with pytest.raises(InputError, match=r"line 7.*'XYZT' is unknown"):
        read_log(save(text + "9,2024-07-01 12:00 XYZT\n"), IDS)


@pytest.mark.parametrize(
    ("start", "within", "between", "end"),
    [
        ("", " ", ",", ","),
        ("", ",", " ", ""),
        ("", ":", " ", " "),
        ("", " ", " ", "\r"),
        ("", ",", ";", "\n"),
        ("c{};", ",", ",", ""),
        ("{}\t", ":", "\t", ""),
    ],
)
def test_one_cascade_to_a_line(save, start, within, between, end):
    lines = [
        start.format(item) + between.join(f"{u}{within}{START + d * 86_400:.0f}" for u, d in pairs)
        for item, pairs in enumerate(CASCADES)
    ]
    text = f"{end}\n".join([*lines, ""])
    for top in ("", "# user time\n", "1,1\n2,2\n\n"):
        assert cascades(save(top + text)) == CASCADES
    with pytest.raises(InputError, match="line"):
        read_log(save(text + lines[0] + f"{between}4\n"), IDS)


def test_a_cascade_s_first_field_may_be_a_user(save):
    with pytest.warns(InputWarning, match="first adopter"):
        assert read_log(save("9 1 5 2 6\n7 3 5\n"), IDS).users.tolist() == [3, 1, 2]


def test_a_log_whose_items_may_be_users(save):
    path = save("".join(f"{i - 700} {u} {START + d * 86_400:.0f}\n" for u, i, d in ADOPTIONS))
    with pytest.warns(InputWarning, match="--log-columns 1,2,3 or --log-columns 2,1,3"):
        read_log(path, IDS)
    assert cascades(path, columns="2,1,3") == cascades(f"{path}::user=2") == CASCADES


@pytest.mark.parametrize(
    "text",
    [
        "BOB@X.org\n di  lee \n",
        "bob @x.org\nDiLee\n",
        "Email Address\nBob@x.org\ndi lee\n",
        "Name,Email,Total\n#1001,Bob@x.org,12.00\n#1002,Di Lee,8.50\n",
        "#1001,bob@x.org\n#1002,Di Lee\n",
        "Order\tBuyer\n#A-1\tbob@x.org\nB-2\tDi Lee\n",
        "user,E-Mail\nRobert,bob@x.org\nDiana,Di Lee\n",
    ],
)
def test_opt_outs(save, text):
    assert read_users(save(text), MAIL, what="opt-outs", loosely=True) == ["bob@x.org", "Di Lee"]


def test_an_opt_out_finds_all_that_are_alike():
    twins = Labels(["Ann", "ann", "bob"])
    assert read_users(["ANN", "eve"], twins, what="x", loosely=True) == ["Ann", "ann", "eve"]
    assert read_users(["ANN"], twins, what="x") == ["ANN"]


@pytest.mark.parametrize(
    "header", ["Email Address", "E-Mail-Adresse", "Sähköposti", "Do not contact"]
)
def test_an_unknown_header_is_no_user(save, header):
    labels = Labels(["ann@x.org", "bob@x.org"])
    assert read_users(save(f"{header}\nbob@x.org\n"), labels, what="x") == ["bob@x.org"]
    assert read_users(save(f"{header};\nbob@x.org;\n"), labels, what="x") == ["bob@x.org"]
    if " " in header:
        assert read_users(save(f"{header}\nbob\n"), Labels(["bob"]), what="x") == ["bob"]
    assert read_users(save("ann\nbob@x.org\n"), labels, what="x") == ["ann", "bob@x.org"]


@pytest.mark.parametrize("answers", ["Y N", "ja nein", "1 0", "TRUE FALSE", "x ", "oui non", "0 0"])
def test_a_column_of_yes_and_no_is_named(save, answers):
    text = "email,abgemeldet\nann@x.org,{}\nbob@x.org,{}\n".format(*answers.split(" "))
    with pytest.warns(InputWarning, match="Everyone.*'abgemeldet'"):
        assert len(read_users(save(text), MAIL, what="x")) == 2


def test_a_row_that_was_commented_out_stays_out(save):
    with pytest.warns(InputWarning, match="'#7,1'.*comment"):
        nodes, _ = read_numbers(save("5,0.5\n#7,1\n"), IDS, what="x", probability=True)
    assert nodes.tolist() == [5]


@pytest.mark.parametrize("name", ["join %", "Chance (%)", "join_pct", "Prozent"])
def test_percent(save, name):
    def chances(rows):
        return read_numbers(save(f"user,{name}\n{rows}"), IDS, what="x", probability=True)[
            1
        ].tolist()

    assert chances("1,7\n2,0.5\n3,20%\n") == [0.07, 0.005, 0.2]
    with pytest.warns(InputWarning, match="in percent"):
        assert chances("1,1\n") == [0.01]
    path = save(f"user,friend,{name}\n1,2,50\n")
    assert read_tie_numbers(path, IDS, what="x")[2].tolist() == [0.5]
    assert read_network(path, directed=True).probabilities(name).tolist() == [0.5]


def test_a_workbook_s_percentages_are_divided_once(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["user", "join %"])
    book.active.append([1, 0.07])
    book.active["B2"].number_format = "0%"
    book.save(path := tmp_path / "join.xlsx")
    assert read_numbers(path, IDS, what="x", probability=True)[1].tolist() == [0.07]


@pytest.mark.parametrize(
    "source",
    [
        "user,country\n1,8\n2,NA\n3,\n4,8\n1,8\n",
        "1,8\n2,NA\n3,\n4,8\n",
        "id,target\n1,8\n2,NA\n4,8\n",
        "wer;wo\n1;8\n2;NA\n4;8\n",
        "village,leader,household\n8,0,1\nNA,1,2\n8,0,4\n",
        ",node,community\n0,1,8.0\n1,2,NA\n2,4,8.0\n",
        {1: 8, "2": "NA", 3: None, 4: "8"},
        pd.Series([8.0, "NA", np.nan, 8], [1, 2, 3, 4]),
    ],
)
def test_groups(save, source):
    nodes, names = read_groups(save(source) if isinstance(source, str) else source, IDS)
    assert (nodes.tolist(), names) == ([1, 2, 4], ["8", "NA", "8"])


def test_faults_in_groups(save):
    with pytest.raises(InputError, match=r"'1' is in two groups: 'a' .*line 1.*'b' .*line 3"):
        read_groups(save("1,a\n2,a\n1,b\n"), IDS)
    with pytest.raises(InputError, match="lacks 1 of 1"):
        read_groups({500: "a"}, IDS)
    with pytest.warns(InputWarning, match="lacks 1 of 2: '500'"):
        assert read_groups(save("500,a\n5,b\n"), IDS)[1] == ["b"]
    with pytest.raises(InputError, match=r"may hold the group.*FILE::user=COLUMN,group=COLUMN"):
        read_groups(save("user,colour,shape\n1,red,round\n"), IDS)


@pytest.mark.parametrize(
    "text",
    [
        'zed@y.org,1.2K\nann@x.org,"1,234"\ncy@x.org,0\n',
        "user;friends\nzed@y.org;1,2 Tsd.\nann@x.org;1.234\ncy@x.org;0\n",
        "age,degree,email\n30,1200,zed@y.org\n31,1234.0,ann@x.org\n32,0,cy@x.org\n",
        "handle,following,follower_count\nzed@y.org,5,0.0012M\nann@x.org,6,1 234\ncy@x.org,7,0\n",
    ],
)
def test_followers(save, text):
    users, counts, where = read_followers(save(text), MAIL)
    assert (users, counts.tolist()) == (["zed@y.org", "ann@x.org", "cy@x.org"], [1200, 1234, 0])
    assert where(2).endswith(f"line {text.count(chr(10))}")


@pytest.mark.parametrize("count", ["-1", "1.5", "many", "5%"])
def test_what_is_no_count(count):
    with pytest.raises(InputError, match=r"at '7'.*whole number"):
        read_followers({7: count}, IDS)


def test_a_roster_that_goes_beyond_the_network(save):
    rows = "".join(f"{user % 2 + 1},{user},{user % 3 // 2}\n" for user in (*range(96, 120), 96))
    users, where = read_users_with_places(save("zone,hh,leader\n" + rows), IDS, "asked users")
    assert users == [*map(str, range(96, 120))] and where(1).endswith("line 3")


def test_any_table_takes_its_roles_after_its_name(save, caplog):
    path = save("a,b,c,d\n1,2,3,0.5\n2,4,5,0.25\n")
    with caplog.at_level(logging.INFO, "socialseed"):
        assert read_users(f"{path}::b", IDS, what="x") == ["2", "4"]
    assert caplog.messages == [f"Columns of {path}: user 2 ('b')."]
    assert read_costs(f"{path}::cost=c,user=1", IDS)[1].tolist() == [3, 5]
    assert read_groups(f"{path}::a,d", IDS)[1] == ["0.5", "0.25"]
    assert read_tie_numbers(f"{path}::c,a,d", IDS, what="x")[0].tolist() == [3, 5]
    assert read_log(f"{path}::user=b,time=d,item=", IDS).users.tolist() == [4, 2]
    network = read_network(f"{path}::friend=a,user=c", directed=True)
    assert (network.source, network.read_options["columns"]) == (str(path), ["friend=a", "user=c"])
    assert file_of(f"{path}::b") == str(path)
    for roles, cause in (
        ("e", "no column 'e'"),
        ("a,a", "twice"),
        ("cost=", "no cost column"),
        ("a,b,c", "roles are user, cost"),
    ):
        with pytest.raises(InputError, match=cause):
            read_costs(f"{path}::{roles}", IDS)


def test_a_file_of_the_whole_name_wins(tmp_path):
    (path := tmp_path / "a::b").write_text("7\n")
    assert (file_of(path), read_users(path, IDS, what="x")) == (str(path), ["7"])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            '{"graph": {"nodes": {"a": {}, "b": {}}, "edges": [{"source": "b", "target": "a"}]}}',
            True,
        ),
        ('{"graphs": [{"edges": [{"source": "b", "target": "a"}]}]}', True),
        ('{"graph": {"directed": false, "edges": [{"source": "b", "target": "a"}]}}', False),
        ('{"graph": {}, "edges": [{"source": "b", "target": "a"}]}', False),
    ],
)
def test_json_graph_format_is_directed_by_default(save, text, expected):
    assert read_network(save(text)).directed is expected


ELEMENTS = '[{"data": {"source": "a", "target": "b"}}, {"group": "nodes", "data": {"id": "a"}}, '
ELEMENTS += '{"data": {"id": "b"}}, {"data": {"id": "c", "source": "web"}}]'


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (ELEMENTS, "a>b c"),
        (f'{{"elements": {ELEMENTS}}}', "a>b c"),
        ("% asym unweighted\n% 1 3 3\n1 2\n", "1>2 3"),
        ('<graphml><graph><node id="Jos&#233;&amp;&#x41;"/></graph></graphml>', "José&A"),
        ('graph [ node [ id 1 label "&eth;&#233;" ] ]', "ðé"),
        ('/* c */ strict /* d */ digraph Été // e\n{ é -> "Zo" + "ë" + ""; a☺ }', "é>Zoë a☺"),
        (
            "digraph { subgraph s { b } subgraph t { subgraph s { x } } a -> subgraph s {} }",
            "a>b x",
        ),
    ],
)
def test_graph_files_follow_their_specifications(read, text, expected):
    assert read(text) == (expected, "")


ABC = '<node id="a"/><node id="b"/><node id="c"/><edge source="a" target="b"/>'


@pytest.mark.parametrize(
    "text",
    [
        f'<gexf><graph>{ABC}<edge source="b" target="c" weight="0.5"/></graph></gexf>',
        '<graphml><key id="weight" for="edge"><default>1</default></key><graph>'
        f'{ABC}<edge source="b" target="c"><data key="weight">0.5</data></edge></graph></graphml>',
        "strict digraph { a->b [weight=0.1]; a->b [weight=1]; b->c [weight=0.5]; b->c }",
        "digraph { subgraph s { edge [weight=0.5] } a->b [weight=1]; subgraph s { b->c } }",
    ],
)
def test_default_weights(save, text):
    network = read_network(save(text), directed="digraph" in text or None)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*both directions")
        assert set(network.probabilities("weight")) == {1, 0.5}


@pytest.mark.parametrize(
    ("second", "nodes", "said"), [(1, 16, "restart in each value"), (3, 8, "group=1")]
)
def test_ids_that_restart_among_a_sample(second, nodes, said, tmp_path):
    """Each village has the ids 1 to 8, and two respondents. A shared respondent's id settles it."""
    rows = ["village,id,friend1,friend2,friend3"]
    for village, (first, other) in enumerate([(1, 2), (second, 4)], 1):
        rest = [i for i in range(1, 9) if i not in (first, other)]
        rows += [
            ",".join(map(str, [village, *row])) for row in ([first, *rest[:3]], [other, *rest[3:]])
        ]
    (path := tmp_path / "sheet.csv").write_text("\n".join(rows))
    with pytest.warns(InputWarning, match=said):
        assert read_network(path, directed=True).nodes == nodes
