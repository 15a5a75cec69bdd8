"""Logs as people save them."""

from datetime import UTC, datetime, timedelta
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from socialseed import InputError, InputWarning
from socialseed.network.labels import Labels
from socialseed.readers.logs.log import read_log
from socialseed.readers.logs.times import parse_window, window_in_times

LABELS = Labels(["ann", "bob", "#cy", "7"])
EXPECTED = [[("bob", 1), ("ann", 2)], [("ann", 3)]]


def by_item(log):
    rows = list(zip(LABELS.take(log.users), log.times.tolist(), strict=True))
    return [rows[first:stop] for first, stop in pairwise(log.starts)]


@pytest.fixture
def read(tmp_path):
    def call(text, **options):
        (tmp_path / "log.csv").write_text(text, "utf-8", newline="")
        return read_log(tmp_path / "log.csv", LABELS, **options)

    return call


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        "user,item,time\nann,y,3\nann,x,2\nbob,x,1\n",
        "ann x 2\nbob x 1\nann y 3",
        "# user item time\nann\tx\t2\nbob\tx\t1\n# the next day\nann\ty\t3\n",
        "\ufeffSales\r\n\r\nPaid At;ProductID;Customer ID\r\n2,0;x;ann\r\n1;x;bob\r\n3;y;ann\r\n",
        "id,userid,sku,price,timestamp\n7,ann,x,5,2\n8,bob,x,5,1\n9,ann,y,5,3\n",
        "hashtag,user,time\n#x,ann,2\n#x,bob,1\nhashtag,user,time\n#y,ann,3\n",
        ",user,item,time\n0,ann,x,9\n1,ann,x,2\n2,bob,x,1\n3,ann,y,3\n4,ann,x,5\n",
    ],
)
def test_layouts(read, text):
    assert by_item(read(text)) == EXPECTED


def test_named_columns_frames_and_workbooks(read, tmp_path):
    text = "wann,wer,was\n2,ann,x\n1,bob,x\n3,ann,y\n"
    assert by_item(read(text, columns="wer,was,wann")) == EXPECTED
    assert by_item(read(text, columns=[2, 1])) == [EXPECTED[0]]
    rows = [("ann", "x", 2), ("bob", "x", 1), ("ann", "y", 3)]
    assert by_item(read_log(rows, LABELS)) == EXPECTED
    frame = pd.DataFrame(rows, columns=["user", "item", "time"])
    frame["time"] = pd.to_datetime(frame["time"], unit="s")
    frame.to_excel(tmp_path / "log.xlsx", index=False)
    zoned = frame.assign(time=frame["time"].dt.tz_localize("UTC").dt.tz_convert("Etc/GMT+5"))
    for source in (frame, zoned, tmp_path / "log.xlsx"):
        assert by_item(log := read_log(source, LABELS)) == EXPECTED and log.dated


def test_long_files_mix_fast_and_slow_stretches(read):
    rows = [f"7,{item},{item}.5" for item in range(40_000)]
    rows[30_000] = '#cy,5,"1,25"'
    log = read("user,item,time\n" + "\n".join(rows))
    assert by_item(log)[4:6] == [[("7", 4.5)], [("#cy", 1.25), ("7", 5.5)]]
    with pytest.raises(InputError, match="line 40002: 'soon' is no time"):
        read("user,item,time\n" + "\n".join([*rows, "7,1,soon"]))


@pytest.mark.parametrize(
    "cell",
    [
        *("2024-01-31 14:05", "2024-01-31T14:05:00Z", "2024-01-31T15:05:00+01:00"),
        *("31/01/2024 14:05", "1/31/24 2:05 PM", "31.01.2024 14:05:00", "2024/1/31 14:05"),
        *("31-Jan-24 14:05", "January 31st, 2024 at 2:05pm", "Wed Jan 31 09:05:00 -0500 2024"),
        "2024-01-31 14:05:00 UTC",
    ],
)
def test_dates(read, cell):
    moment = datetime(2024, 1, 31, 14, 5, tzinfo=UTC).timestamp()
    assert read(f'user,time\nann,"{cell}"\n').times.tolist() == [moment]


def test_a_date_and_a_time_of_day_in_two_columns(read):
    for text in ("user,time,date\nann,00:01,1970-01-02\n", "user time\nann 1970-01-02 00:01\n"):
        assert read(text).times.tolist() == [86_460]


def test_day_and_month_are_never_guessed(read):
    text = "user,date\nann,01/02/2024\nbob,02/01/2024\n"
    with pytest.raises(InputError, match=r"line 2.*ambiguous.*--dates dmy.*--dates mdy"):
        read(text)
    for log in (read(text, dates="dmy"), read(text + "7,13/02/2024\n")):
        assert LABELS.take(log.users[:2]) == ["bob", "ann"]
    assert LABELS.take(read(text, dates="mdy").users) == ["ann", "bob"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "lists no adoptions"),
        ("user,item\nann,x\n", "no time column.*--log-columns"),
        ("user,created_at,paid_at\nann,1,2\n", "several columns that may hold the time"),
        ("user,item,time\nann,x,1\nbob,,2\n", "line 3 has no item"),
        ("user,item,time\nann,x,1\nann,y,1\nbob,x,2,5\n", "line 4 has 4 fields"),
        ("user,time\nann,2024-02-30\n", "line 2: '2024-02-30' is no time"),
        ("user,time\nann,45322\nbob,2024-01-31\n", r"mix numbers \(.*line 2\) and dates"),
        ("user,time\nann,13/01/2024\nbob,01/13/2024\n", "line 3.*cannot be written day first"),
        ("user;time\nann;1.234\nbob;999\n", "decimal mark or a thousands mark"),
        ("user,time\nAnn,1\nBob,2\n", "hardly matches.*did you mean 'ann'"),
    ],
)
def test_faults(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_what_is_left_out_is_told(read):
    with pytest.warns(InputWarning, match="2 of its 5 rows.*'eve'"):
        log = read("user,time\nann,3\neve,1\nann,2\nbob,5\neve,4\n")
    assert (log.unknown_users, log.unknown_rows, log.repeated) == (["eve"], 2, 1)
    with pytest.warns(InputWarning, match="one product, without its column 2"):
        read("user,flavour,time\nann,x,1\n")


def test_windows():
    def window(given, time, dated):
        return window_in_times(*parse_window(given), np.array([time]), dated)[0]

    for given in ("36h", "1.5 days", 1.5, "2160min", timedelta(hours=36)):
        assert window(given, 0, dated=True) == 129_600
    assert (window("36", 0, False), window("36h", 45_322, False)) == (36, 1.5)
    for given in ("36h", 0, "-1", "3 months", True):
        with pytest.raises(InputError, match="--window"):
            window(given, 0, dated=False)


@pytest.mark.parametrize("days", [("2024013012", "2024020212"), ("30012024", "02022024")])
def test_more_compact_dates(days):
    log = read_log([("a", 1, days[0]), ("b", 1, days[1])], Labels(["a", "b"]))
    assert log.dated and log.users.tolist() == [0, 1] and log.times[1] - log.times[0] == 3 * 86_400
