"""Schedules with roles, with an opening, and that ignore the set."""

import itertools
from fractions import Fraction

import pytest

import hopcheck
from hopcheck import Schedule

PAIR = [{1, 2, 4}, {2, 3}]
CLOCKS = [{}, {"asynchronous": True}, {"asynchronous": True, "start": "steady"}]


def wait_for_mommy(channels, available, private, user):
    return [(t // channels if user == 2 else t % channels) + 1 for t in range(channels**2)]


def odd_prime(channels):
    return next(p for p in itertools.count(max(channels, 3)) if all(p % factor for factor in range(2, p)))


def drds(channels, available, private):
    p = odd_prime(channels)
    wanted = ((j if s < p else (2 * s + j * j) % p) + 1 for j in range(p) for s in range(3 * p))
    return [channel if channel in available else None for channel in wanted]


def listen(channels, available, private):
    return [available[0]] * (2 * odd_prime(channels))


MOMMY = Schedule(wait_for_mommy, roles=True, ignores_set=True)
LISTENING = Schedule(drds, opening=listen)


def results(table, *fields):
    return [[row[field] for field in fields] for row in table]


@pytest.mark.parametrize("clocks", CLOCKS)
@pytest.mark.parametrize(("mine", "name"), [(MOMMY, "wait-for-mommy"), (LISTENING, "drds-listen")])
def test_it_has_the_values_of_the_built_in(mine, name, clocks):
    for ask, given, fields in [
        (hopcheck.ettr, {"sets": PAIR, "strategy": "generic"}, ["ettr", "variance", "mttr"]),
        (hopcheck.ettr, {"sets": PAIR[::-1], "strategy": "generic"}, ["ettr", "variance", "mttr"]),
        (hopcheck.simulate, {"sets": PAIR, "strategy": "generic", "trials": 200}, ["mean"]),
        (hopcheck.worst, {"channels": 4}, ["mttr"]),
    ]:
        built_in = ask(algorithm=name, **given, **clocks)
        assert results(ask(algorithm=mine, **given, **clocks), *fields) == results(built_in, *fields)


def test_an_opening_gives_the_independent_values():
    given = {"algorithm": LISTENING, "asynchronous": True}
    assert hopcheck.ettr(**given, sets=[range(1, 5)] * 2, strategy="generic")[0]["ettr"] == Fraction(151091, 43520)
    assert [row["mttr"] for row in hopcheck.worst(**given, channels=4)] == [82, 81, 76, 12]


@pytest.mark.parametrize("mine", [MOMMY, LISTENING])
def test_a_replay_has_the_new_keywords(mine):
    row = hopcheck.worst(algorithm=mine, sets=PAIR, asynchronous=True)[0]
    hops = hopcheck.hop(algorithm=mine, sets=PAIR, clocks=row["clocks"], slots=int(row["mttr"]), blanks=True)
    assert "named" not in row["replay"]
    assert results(eval(row["replay"]), "user", "channel") == results(hops, "user", "channel")


def test_every_function_gets_the_role():
    mine = Schedule(
        lambda channels, available, private, user: [private],
        private=lambda channels, available, user: [user + 2],
        opening=lambda channels, available, private, user: [user] * (user - 1),
        roles=True,
    )
    assert [row["channel"] for row in hopcheck.hop(algorithm=mine, set=["1-4"] * 2, slots=2)] == [3, 3, 2, 4]
    with pytest.raises(hopcheck.Error, match="two users"):
        hopcheck.simulate(algorithm=mine, set=["1-4"] * 3)


def test_a_schedule_that_ignores_the_set_is_asked_about_no_other():
    asked = set()

    def own_channels(channels, available, private=None):
        asked.add(available)
        return available

    mine = Schedule(own_channels, private=own_channels, opening=own_channels, ignores_set=True)
    row = hopcheck.ettr(algorithm=mine, sets=PAIR, strategy="generic", asynchronous=True, start="steady")[0]
    plain = hopcheck.ettr(algorithm="synmac", sets=PAIR, strategy="generic", asynchronous=True, start="steady")[0]
    assert row["ettr"] == plain["ettr"]
    hopcheck.simulate(algorithm=mine, users=3, size=2, core=1, channels=4, trials=50)
    hopcheck.worst(algorithm=mine, channels=4)
    with pytest.warns(hopcheck.Note, match="opening"):
        hopcheck.hop(algorithm=mine, sets=PAIR)
    assert asked == {(1, 2, 3, 4)}


def test_a_schedule_that_ignores_the_set_has_worst_cases_on_100_channels():
    given = {"channels": 100, "core": [1, 100], "asynchronous": True}
    mine = hopcheck.worst(algorithm=Schedule(drds, ignores_set=True), **given)
    with pytest.warns(hopcheck.Note, match="drds-listen"):
        built_in = hopcheck.worst(algorithm="drds", **given)
    assert results(mine, "mttr") == results(built_in, "mttr")
    assert mine[1]["mttr"] == 30402


def test_a_wrong_opening_is_refused_with_the_arguments():
    def early(channels, available, private):
        return [None, 3]

    with pytest.raises(hopcheck.Error, match=r"early\(channels=4, .* has 3 in slot 2"):
        hopcheck.hop(algorithm=Schedule(drds, opening=early), sets=PAIR)


@pytest.mark.parametrize("given", [{"opening": [1, 2]}, {"roles": 2}, {"ignores_set": "no"}])
def test_a_wrong_keyword_is_named(given):
    with pytest.raises(hopcheck.Error) as caught:
        Schedule(drds, **given)
    assert caught.value.keywords == tuple(given)
