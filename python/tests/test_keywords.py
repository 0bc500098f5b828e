"""What keywords take, and what refusals say."""

import inspect
import itertools
import json
import math
import pickle
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hopcheck

SETS = [{1, 2, 3, 4}, {1, 2, 5}, {1, 3, 5, 6, 7}]
MATRIX = [[int(channel in row) for channel in range(1, 8)] for row in SETS]
FUNCTIONS = [name for name in hopcheck.__all__ if name.islower()]


def command(*words):
    return subprocess.run([sys.executable, "-m", "hopcheck", *words], capture_output=True, text=True)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_keywords_are_the_flags(name):
    """If this fails, a flag has come or gone, and _keywords.py must follow."""
    flags = re.findall(r"^ {2}(?:-\w,| {3}) --([\w-]+)", command(name, "--help").stdout, re.MULTILINE)
    expected = {"asynchronous" if flag == "async" else flag.replace("-", "_") for flag in flags} - {"help"}
    parameters = inspect.signature(getattr(hopcheck, name)).parameters.values()
    assert {each.name for each in parameters if each.kind is each.KEYWORD_ONLY} == expected | {"progress"}


def test_every_command_is_a_function():
    listed = re.findall(
        r"^ {2}([a-z]+) ", command("--help").stdout.split("Commands:")[1].split("\n\n")[0], re.MULTILINE
    )
    assert set(listed) - {"help", "completions"} == set(FUNCTIONS)
    assert command("--version").stdout == f"hopcheck {hopcheck.__version__}\n"
    assert command("ettr").returncode == 2


def test_rows_are_those_of_the_command():
    words = "ettr --users 3 --size 9 --core 1..3 --exclusive 1,2 --within 5 --format json"
    expected = json.loads(command(*words.split()).stdout)["rows"]
    table = hopcheck.ettr(users=3, size=9, core=range(1, 4), exclusive=[1, 2], within=5)

    def as_json(name, value):
        if value == math.inf:
            return None if name.endswith("_decimal") else "inf"
        return str(value) if isinstance(value, Fraction) else value

    assert [{name: as_json(name, value) for name, value in row.items()} for row in table] == expected


@pytest.mark.parametrize(
    "core",
    [
        [2, 4, 6],
        range(2, 7, 2),
        "2..6:2",
        {6, 2, 4},
        iter([2, 4, 6]),
        np.arange(2, 7, 2),
        np.linspace(2, 6, 3),
        pd.Series([2, 4, 6]),
        (Fraction(4, 2), np.uint8(4), 6.0),
    ],
)
def test_a_sweep_is_any_collection_of_numbers(core):
    table = hopcheck.ettr(users=np.int64(2), size=np.array(6), core=core, strategy="generic")
    assert [row["ettr"] for row in table] == [5, 2, 1]


@pytest.mark.parametrize("level", [0.3, 0.1 + 0.2, Fraction(3, 10), "3/10", np.float32(0.3), np.float64(0.3)])
def test_a_float_is_the_decimal_that_was_meant(level):
    assert hopcheck.ettr(sets=SETS, strategy="stick", quantile=level)[0]["quantile_level"] == Fraction(3, 10)


@pytest.mark.filterwarnings("ignore::hopcheck.Note")
@pytest.mark.parametrize(
    "given",
    [
        {"sets": SETS},
        {"sets": [range(1, 5), (1, 2, 5), iter([1, 3, 5, 6, 7])]},
        {"sets": (np.array(sorted(row)) for row in SETS)},
        {"sets": dict(zip("abc", SETS))},
        {"sets": ["1-4", "1,2,5", "1,3,5-7"]},
        {"sets": ["1-4", "1,2,5", [1, 3, 5, 6, 7]]},
        {"sets": {"a": "1-4", "b": "1,2,5", "c": "1,3,5-7"}},
        {"sets": MATRIX},
        {"sets": np.array(MATRIX)},
        {"sets": np.array(MATRIX, dtype=float)},
        {"sets": np.array(MATRIX, dtype=bool)},
        {"sets": 1 - np.array(MATRIX), "ones": "occupied"},
        {"sets": np.array(MATRIX).T, "transpose": np.True_},
        {"sets": pd.Series(dict(zip("abc", SETS)))},
        {"sets": pd.DataFrame(MATRIX)},
        {"sets": pd.DataFrame(MATRIX, index=list("abc"), columns=range(1, 8))},
        {"sets": Path("sets.txt")},
        {"sets": "sets.txt"},
        {"set": ["1-4", {1, 2, 5}, "c: 1,3,5-7"]},
        {"regions": {"123": 1, (1, 2): 1, 13: 1, (2, 3): 1, (1,): 1, "3": 2}},
    ],
)
def test_sets_come_in_any_form(given):
    Path("sets.txt").write_text("1 2 3 4\n1 2 5\n1 3 5 6 7\n")
    assert hopcheck.ettr(**given, strategy="stick")[0]["ettr"] == Fraction(61, 11)


def test_sets_of_the_channels_0_and_1_are_no_matrix():
    assert [row["channels"] for row in hopcheck.sets(sets=[{0, 1}, {1}])] == [[0, 1], [1]]
    assert [row["channels"] for row in hopcheck.sets(sets=np.eye(2))] == [[1], [2]]


def test_sequences_and_functions_come_as_data():
    assert hopcheck.inspect({"a": [1, 2], "b": np.array([1, 3])})[0]["mttr"] == 2
    assert hopcheck.inspect([[1, None], [1, 2]])[0]["mttr"] == 2
    assert hopcheck.inspect({(1, 2): 1, frozenset({1, 3}): 1, (2, 3): 2, (1, 2, 3): 1})[0]["consistent"]


@pytest.mark.parametrize(
    ("keyword", "given"),
    [
        ("size", {"users": 2, "size": 2, "core": 3}),
        ("core", {"users": 2, "size": 9, "core": -1}),
        ("core", {"users": 2, "size": 9, "core": 1.5}),
        ("core", {"users": 2, "size": 9, "core": []}),
        ("core", {"users": 2, "size": 9, "core": math.nan}),
        ("core", {"users": 2, "size": 9, "core": True}),
        ("core", {"users": 2, "size": 9, "core": range(10**15)}),
        ("core", {"users": 2, "size": 9, "core": 10**5000}),
        ("core", {"users": 2, "size": 9, "core": object()}),
        ("asynchronous", {"sets": SETS, "t0": 5}),
        ("asynchronous", {"sets": SETS, "asynchronous": "no"}),
        ("first_channel", {"sets": [{0, 1}, {1}], "algorithm": "modulo"}),
        ("max_slots", {"sets": SETS, "max_slots": 5}),
        ("sets", {"sets": 5}),
        ("sets", {"sets": []}),
        ("sets", {"sets": {1: {1}, "1": {1, 2}, 2: {1}}}),
        ("sets", {"sets": [{1, -2}, {1}]}),
        ("sets", {"sets": [{1, 2.5}, {1}]}),
        ("sets", {"sets": [set(), {1}, {1}]}),
        ("algorithm", {"sets": SETS, "algorithm": "none"}),
        ("algorithm", {"sets": SETS, "algorithm": len}),
        ("threads", {"sets": SETS, "threads": 0}),
    ],
)
def test_a_refusal_names_the_keyword(keyword, given):
    with pytest.raises(hopcheck.Error) as caught:
        hopcheck.ettr(**given)
    assert keyword in caught.value.keywords and keyword in str(caught.value) and "--" not in str(caught.value)
    assert pickle.loads(pickle.dumps(caught.value)).keywords == caught.value.keywords


def test_the_way_out_of_a_refusal_is_python():
    with pytest.raises(hopcheck.Error) as caught:
        hopcheck.ettr(users=3, size=4, core=2, algorithm=["pi", "lsh2"], strategy="stick", asynchronous=True)
    call = re.search(r"`(hopcheck\.simulate\(.*)\)`", str(caught.value))[1]
    assert [row["algorithm"] for row in eval(f"{call}, trials=10)")] == ["pi", "lsh2"]


def test_notes_and_warnings_are_warnings_at_the_callers_line():
    with pytest.warns(hopcheck.Note, match="cannot exist") as heard:
        table = hopcheck.ettr(users=2, size=2, core=[1, 3])
    assert heard[0].filename == __file__ and "cannot exist" in table.notes[0]
    Path("doubtful.txt").write_text("1 4 6\n2 4 7\n3 4 8\n")
    with pytest.warns(hopcheck.Warning, match="`names="):
        hopcheck.sets(sets="doubtful.txt")


def nested_for_ever():
    yield nested_for_ever()


@pytest.fixture
def little_memory(monkeypatch):
    for limit in ("MAX_BYTES", "MAX_DATA_BYTES"):
        monkeypatch.setattr(hopcheck._limits, limit, 1 << 16)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_keyword_refuses_an_endless_iterable(name, little_memory):
    ask = getattr(hopcheck, name)
    parameters = inspect.signature(ask).parameters
    needed = {keyword: "x" for keyword, each in parameters.items() if each.default is each.empty}
    for keyword in parameters.keys() - {"progress"}:
        with pytest.raises(hopcheck.Error) as caught:
            ask(**{**needed, keyword: itertools.count(1)})
        assert caught.value.keywords == (keyword,)


@pytest.mark.parametrize(
    "ask",
    [
        lambda: hopcheck.ettr(sets=[{1}, itertools.count(1)]),
        lambda: hopcheck.ettr(sets={"a": itertools.count(1)}),
        lambda: hopcheck.ettr(sets=[[itertools.count(1)]]),
        lambda: hopcheck.ettr(sets=[range(10**30)]),
        lambda: hopcheck.ettr(sets=nested_for_ever()),
        lambda: hopcheck.ettr(set=[itertools.count(1)]),
        lambda: hopcheck.ettr(core=range(10**30, 0, -1)),
        lambda: hopcheck.ettr(regions={itertools.count(1): 1}),
        lambda: hopcheck.inspect({itertools.count(1): 1}),
        lambda: hopcheck.hop(set="1").plot(y=itertools.repeat("slot")),
        lambda: hopcheck.hop(set="1").to_latex(columns=itertools.repeat("slot")),
        lambda: hopcheck.hop(set="1", algorithm=hopcheck.Schedule(lambda *_: [1], lambda *_: itertools.count())),
    ],
)
def test_an_endless_iterable_is_refused_at_any_depth(ask, little_memory):
    with pytest.raises(hopcheck.Error, match="endless|without end"):
        ask()


def test_the_real_limit_is_reached_too():
    with pytest.raises(hopcheck.Error, match="`core` is endless"):
        hopcheck.ettr(users=2, size=60, core=itertools.count())


def test_a_misspelled_keyword_is_named():
    with pytest.raises(hopcheck.Error) as caught:
        hopcheck.ettr(sets=SETS, no_such=1)
    assert caught.value.keywords == ("no_such",)
