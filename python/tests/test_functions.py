"""A user's own algorithm, formula and bound."""

import itertools
import math
import re
import threading
from fractions import Fraction

import numpy as np
import pytest

import hopcheck
from hopcheck import Schedule

PAIR = [{1, 2, 4}, {2, 3}]


def sweep(channels, available, private):
    return [x if x in available else None for x in range(1, channels + 1)]


def ortho(channels, available, r):
    """ortho-ch on 4 or 5 channels, which the literature numbers from 0."""
    path = [r if s == 0 else (r * i + s - 1) % 5 for i in range(5) for s in range(11)]
    return (x + 1 if x + 1 in available else None for x in path)


ORTHO = Schedule(ortho, private=lambda channels, available: [x - 1 for x in available if x > 1])


def test_a_schedule_has_the_values_of_the_same_built_in_algorithm():
    mine, built_in = hopcheck.ettr(sets=PAIR, algorithm=[ORTHO, "ortho-ch"], strategy="generic", asynchronous=True)
    assert (mine["algorithm"], mine["mttr"], mine["ettr"]) == ("ortho", 54, built_in["ettr"])
    row = hopcheck.simulate(sets=PAIR, algorithm=ORTHO, strategy="generic", asynchronous=True, trials=4000)[0]
    assert abs(row["mean"] - mine["ettr"]) < 4 * row["std_error"]
    table = hopcheck.worst(algorithm=[Schedule(sweep), "synmac"], channels=5)
    assert [row["mttr"] for row in table] == [5, 4, 3, 2, 1] * 2


def test_a_witness_replays():
    row = hopcheck.worst(algorithm=ORTHO, sets=PAIR, asynchronous=True)[0]
    replay = {name: row[name] for name in ("sets", "clocks", "private", "channels")}
    hops = hopcheck.hop(algorithm=ORTHO, **replay, slots=54, blanks=True)
    meetings = [a["slot"] for a, b in zip(hops[:54], hops[54:]) if a["channel"] and a["channel"] == b["channel"]]
    assert meetings == [row["mttr"]]


def test_the_replay_of_a_witness_is_python():
    row = hopcheck.worst(algorithm=Schedule(sweep), sets=[{2}, {2}], channels=3)[0]
    assert [hop["user"] for hop in eval(row["replay"])] == [1, 2]


def test_it_is_called_once_for_a_period_on_the_callers_thread():
    calls = []

    def counted(channels, available, private):
        calls.append((available, threading.get_ident()))
        return np.array(available)

    hopcheck.worst(algorithm=Schedule(counted), channels=5, asynchronous=True)
    assert len(calls) == len(set(calls)) == 31 and {thread for _, thread in calls} == {threading.get_ident()}


@pytest.mark.parametrize(
    ("period", "words"),
    [
        (lambda n, available, p: [2, 3], "available=(1, 2, 4), private=None) has 3 in slot 2"),
        (lambda n, available, p: [2, [2]], "has [2] in slot 2"),
        (lambda n, available, p: ["2"], "has '2' in slot 1"),
        (lambda n, available, p: [], "returned nothing"),
        (lambda n, available, p: None, "returned None"),
        (lambda n, available, p: set(available), "has no order"),
        (lambda n, available, p: itertools.cycle(available), "too many"),
        (lambda n, available: [2], "raised TypeError"),
    ],
)
def test_a_wrong_period_is_refused_with_the_arguments(period, words):
    with pytest.raises(hopcheck.Error, match=r"`algorithm`: schedule\(channels=4, ") as caught:
        hopcheck.hop(sets=PAIR, algorithm=Schedule(period))
    assert words in str(caught.value)


@pytest.mark.parametrize("ask", [hopcheck.ettr, hopcheck.worst, hopcheck.simulate, hopcheck.check, hopcheck.hop])
def test_an_exception_comes_back_as_the_cause(ask, capfd):
    def broken(channels, available, private):
        return {}[private]

    with pytest.raises(hopcheck.Error, match=r"broken\(channels=4, .* private='p'\) raised KeyError") as caught:
        ask(sets=PAIR, algorithm=Schedule(broken, private=lambda channels, available: "p"))
    assert isinstance(caught.value.__cause__, KeyError) and capfd.readouterr().err == ""


def test_names_tell_schedules_apart():
    with pytest.raises(hopcheck.Error, match="another name"):
        hopcheck.worst(algorithm=[Schedule(sweep), Schedule(sweep)], channels=3)
    table = hopcheck.worst(algorithm=[Schedule(sweep, name="a, b"), Schedule(sweep)], channels=3, core=1)
    assert [row["algorithm"] for row in table] == ["a, b", "sweep"]


def test_a_bound_is_a_function_of_the_sizes():
    given = {"algorithm": Schedule(sweep), "quantity": "mttr", "users": 2, "max_channels": 4}
    assert hopcheck.check(at_most=lambda N, n12: N - n12 + 1, **given)
    wrong = hopcheck.check(at_most=lambda N, n12: max(1, N - n12), **given)
    assert not wrong and (wrong[0]["expected"], wrong[0]["found"]) == (2, 1)


def test_sizes_divide_exactly_and_still_count():
    def inverse_jaccard(n1, n2, /, *, n12, unused=0):
        return (len(range(n1 + n2)) - math.comb(n12, 1)) * n12**-1

    assert all(type(row["expected"]) is Fraction for row in hopcheck.check(formula=inverse_jaccard, all=True))
    assert hopcheck.check(formula=inverse_jaccard) and hopcheck.check(formula=lambda J: 1 / J, users=2)
    assert hopcheck.check(formula=lambda n1, n2, n12: float(n1 + n2 - n12) / n12)
    assert not hopcheck.check(formula=lambda n1, n2, n12: (n1 + n2 - n12) / n12 + Fraction(1, 10**30))


def test_a_function_may_ask_a_question_itself():
    def asked(n1, n2, n12):
        return hopcheck.ettr(sizes=[n1, n2], core=n12, strategy="generic")[0]["ettr"]

    assert hopcheck.check(formula=asked, max_channels=3, threads=1)


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda n1, n2: None, "function(n1=1, n2=1) returned None"),
        (lambda n1, n2: math.log(-n1), "function(n1=1, n2=1) raised ValueError"),
        (lambda size: 1, "no variable"),
        (lambda *sizes: 1, "must name each size"),
    ],
)
def test_a_wrong_formula_is_refused(function, words):
    with pytest.raises(hopcheck.Error) as caught:
        hopcheck.check(formula=function, users=2)
    assert words in str(caught.value)


def both_ways(channels, available):
    return [1, -1]


def turning(channels, available, private):
    return sweep(channels, available, None)[::private]


@pytest.mark.parametrize(
    "name", [None, "either way", "pi", "a, b", '`core` "x\\', "1", "...", "__import__('os')", "é\n"]
)
@pytest.mark.parametrize("private", [both_ways, lambda channels, available: [1, -1]])
def test_a_replay_has_the_name_and_the_private_parameters(name, private):
    given = {"algorithm": Schedule(turning, private=private, name=name), "sets": [{1, 2}, {2, 3}], "channels": 3}
    for table in [hopcheck.worst(**given), hopcheck.check(**given, quantity="mttr", at_most=1, strategy="generic")]:
        hops = eval(table[0]["replay"])
        assert {(hop["algorithm"], hop["private"]) for hop in hops} == {
            (name or "turning", each) for each in table[0]["private"]
        }
        assert [hop["channel"] for hop in hops if hop["slot"] == 3] == [2, 2]


def test_replays_tell_schedules_of_one_name_apart():
    def staying_on(channel):
        return Schedule(lambda channels, available, private: [channel])

    replays = [hopcheck.worst(algorithm=staying_on(channel), sets=[{1, 2}] * 2)[0]["replay"] for channel in (1, 2)]
    assert [eval(replay)[0]["channel"] for replay in replays] == [1, 2]
    with pytest.raises(hopcheck.Error, match="no schedule"):
        Schedule.named("never made")


def test_the_way_out_of_a_refusal_keeps_the_schedule():
    mine = Schedule(turning, private=lambda channels, available: [1, -1], name="`core` way")
    with pytest.raises(hopcheck.Error, match="under `core` way") as caught:
        hopcheck.ettr(algorithm=mine, set=["2"] * 3, strategy="stick")
    call = re.search(r"`(hopcheck\.simulate\(.*\))`", str(caught.value))[1]
    assert eval(call)[0]["algorithm"] == mine.name and "core" not in caught.value.keywords


def test_users_with_different_sets_draw_their_own_parameters_from_a_shared_seed():
    def ortho_ch(channels, available, private):
        wanted = (private - 1 if s == 0 else ((private - 1) * i + s - 1) % 5 for i in range(5) for s in range(11))
        return [x + 1 if x + 1 in available else None for x in wanted]

    def ids(channels, available):
        if len(available) == 1:
            raise ValueError("no set of this run has one channel")
        return [x for x in available if x > 1]

    rows = hopcheck.simulate(
        algorithm=[hopcheck.Schedule(ortho_ch, ids), "ortho-ch"],
        sets=[{1, 2, 3}, {2, 3, 4}, {3, 4, 5}],
        strategy="generic",
        asynchronous=True,
        trials=300,
    )
    assert rows[0]["mean"] == rows[1]["mean"]
