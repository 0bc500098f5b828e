"""A user's own consistent algorithm."""

import itertools
import math
import pickle
import random
import threading
from fractions import Fraction

import numpy as np
import pytest

import hopcheck
from hopcheck import Consistent

PAIR = [{1, 2, 3, 4}, {3, 4, 5, 9}]
THREE = [{1, 2, 3, 4}, {1, 2, 5}, {1, 3, 5, 6, 7}]


def modulo_as_lists(channels, shared):
    """`modulo` with P = 11 and the generator 2."""
    return [sorted(range(1, channels + 1), key=lambda x: 2**t * x % 11) for t in range(1, 11)]


def modulo_as_array(channels, shared):
    return np.argsort(np.outer(2 ** np.arange(1, 11), np.arange(1, channels + 1)) % 11) + 1


def modulo_as_iterators(channels, shared):
    return map(iter, modulo_as_array(channels, shared).astype(np.uint8))


def shuffled(channels, seed):
    draw = random.Random(str(seed))
    return [draw.sample(range(1, channels + 1), channels) for _ in range(4 * channels)]


def results(table, *fields):
    return [[row[field] for field in fields] for row in table]


@pytest.mark.parametrize("orders", [modulo_as_lists, modulo_as_array, modulo_as_iterators])
def test_modulo_written_this_way_has_the_values_of_the_built_in(orders):
    mine = Consistent(orders)
    pair = {"sets": PAIR, "channels": 10, "strategy": "generic"}
    assert results(hopcheck.ettr(algorithm=mine, **pair), "ettr", "mttr") == [[Fraction(13, 5), 5]]
    assert hopcheck.ettr(algorithm=mine, **pair, asynchronous=True, t0=4)[0]["ettr"] == Fraction(256, 101)
    for ask, given, fields in [
        (hopcheck.ettr, {"sets": THREE}, ["ettr", "variance", "mttr"]),
        (hopcheck.ettr, {"users": 2, "size": 2, "core": 1}, ["ettr", "mttr"]),
        (hopcheck.distribution, {"sets": THREE, "strategy": "stick"}, ["within"]),
        (hopcheck.simulate, {"users": 3, "size": 3, "core": 1, "trials": 200, "asynchronous": True}, ["mean"]),
        (hopcheck.worst, {}, ["mttr", "bound", "sets", "clocks"]),
        (hopcheck.hop, {"sets": PAIR, "slots": 25}, ["channel"]),
    ]:
        built_in = ask(algorithm="modulo", generator=2, channels=10, **given)
        assert results(ask(algorithm=mine, channels=10, **given), *fields) == results(built_in, *fields)


def test_all_users_follow_one_shared_value():
    """Over all permutations of the ring and of its starts, this is `lsh2`."""

    def ring(channels, shared):
        ring, starts = shared
        return [ring[start:] + ring[:start] for start in starts]

    shared = itertools.product(itertools.permutations(range(1, 5)), itertools.permutations(range(4)))
    given = {"algorithm": [Consistent(ring, shared), "lsh2"], "sets": [{1, 2}, {2, 4}], "strategy": "generic"}
    mine, built_in = results(hopcheck.ettr(**given), "ettr", "variance", "mttr")
    assert mine == built_in
    row = hopcheck.simulate(**given, trials=4000)[0]
    assert abs(row["mean"] - mine[0]) < 4 * row["std_error"]


def test_it_is_called_once_for_each_shared_value_on_the_callers_thread():
    calls = []

    def counted(channels, shared):
        calls.append((channels, shared, threading.get_ident()))
        return shuffled(channels, shared)

    mine = Consistent(counted, shared=iter("abc"))
    hopcheck.hop(algorithm=mine, sets=THREE, seed=2)
    hopcheck.simulate(algorithm=mine, users=3, size=3, core=[1, 2], channels=[7, 8], trials=300)
    hopcheck.worst(algorithm=mine, channels=7)
    assert calls[0][1] == "b"
    assert sorted(calls) == list(itertools.product([7, 8], "abc", [threading.get_ident()]))


def test_a_full_memory_forgets_the_other_numbers_of_channels(monkeypatch):
    monkeypatch.setattr(hopcheck._consistent, "ENTRY_COST", 1 << 25)
    calls = []
    mine = Consistent(lambda channels, seed: calls.append(channels) or shuffled(channels, seed), shared=range(3))
    for channels in (3, 4, 4, 3):
        hopcheck.worst(algorithm=mine, channels=channels)
    assert calls == [3] * 3 + [4] * 3 + [3] * 3


@pytest.mark.parametrize("shared", [range(5), ["a", "b'"], [0.5, (1, 2)], np.eye(2), {"x", "y", 3}])
@pytest.mark.parametrize("orders", [shuffled, lambda channels, seed: shuffled(channels, seed)])
def test_a_witness_names_its_shared_value_and_replays(orders, shared):
    mine = Consistent(orders, shared, name="my way")
    for row in hopcheck.worst(algorithm=mine, channels=4):
        assert row["shared"] in map(str, shared)
        hops = eval(row["replay"])
        first, second = ([hop["channel"] for hop in hops if hop["user"] == user] for user in (1, 2))
        meetings = [slot for slot, (a, b) in enumerate(zip(first, second), 1) if a == b]
        assert meetings == ([] if row["mttr"] == math.inf else [row["mttr"]])
        assert (hops[0]["algorithm"], hops[0]["shared"]) == ("my way", row["shared"])


def test_check_finds_a_wrong_bound():
    def ring(channels, shared):
        return [np.roll(np.arange(1, channels + 1), turn) for turn in range(channels)]

    given = {"algorithm": Consistent(ring), "quantity": "mttr", "users": 2, "max_channels": 4}
    assert hopcheck.check(at_most="N - n12 + 1", **given)
    assert not hopcheck.check(at_most=lambda N, n12: max(1, N - n12), **given)
    assert hopcheck.check(algorithm=Consistent(shuffled, range(3)), sets=THREE, strategy="stick")


@pytest.mark.filterwarnings("ignore::hopcheck.Note", "ignore::hopcheck.Warning")
def test_users_may_never_meet():
    given = {"algorithm": Consistent(lambda n, _: [range(1, n + 1)]), "sets": [{1, 2}, {2}], "strategy": "generic"}
    assert hopcheck.ettr(**given)[0]["ettr"] == math.inf
    assert hopcheck.simulate(**given, trials=50)[0]["unfinished"] == 50


@pytest.mark.parametrize(
    ("period", "words"),
    [
        ([[1, 2, 3], [1, 2, 2]], "slot 2 is not a permutation of the channels 1..3: it has channel 2 twice"),
        ([[3, 1]], "lacks channel 2"),
        (np.array([[0, 1, 2]]), "it has 0"),
        ([itertools.count(1)], "it has 4"),
        ([[1, -2, 3]], "has -2 in slot 1"),
        ([[1, 2, 10**30]], "in slot 1"),
        ([[1, None, 3]], "has None in slot 1"),
        (np.array([[1.0, 2.0, 3.0]]), "has 1.0 in slot 1"),
        (np.ones((1, 3, 3), dtype=int), "has [1, 1, 1] in slot 1"),
        ([1, 2, 3], "gave for slot 1 1;"),
        ([{1, 2, 3}], "has no order"),
        ({(1, 2, 3)}, "has no order"),
        ([], "no slots"),
        (None, "returned None"),
        (itertools.repeat([1, 2, 3]), "too many slots"),
        (([1, 2, 3 // turn] for turn in (1, 0)), "raised ZeroDivisionError"),
    ],
)
def test_a_wrong_period_is_refused_with_the_arguments(period, words, monkeypatch):
    monkeypatch.setattr(hopcheck._consistent, "MAX_LENGTH", 100)
    with pytest.raises(hopcheck.Error, match=r"`algorithm`: consistent\(channels=3, shared='s'\) ") as caught:
        hopcheck.simulate(sets=[{1, 2}, {2, 3}], algorithm=Consistent(lambda n, _: period, shared=["s"]))
    assert words in str(caught.value)


@pytest.mark.parametrize("shared", [100, "seed", [], range(0), range(10**30), itertools.count(), np.array(5)])
def test_wrong_shared_values_are_refused(shared):
    with pytest.raises(hopcheck.Error) as caught:
        Consistent(shuffled, shared)
    assert caught.value.keywords == ("shared",)


def test_it_goes_to_another_process_without_its_memory():
    mine = Consistent(shuffled, shared=range(3))
    before = pickle.dumps(mine)
    table = hopcheck.worst(algorithm=mine, channels=5)
    assert pickle.dumps(mine) == before
    assert hopcheck.worst(algorithm=pickle.loads(before), channels=5) == table
