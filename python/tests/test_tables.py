"""What a table gives."""

import copy
import json
import math
import multiprocessing
import pickle
import sys
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import pytest

import hopcheck


@pytest.fixture
def table():
    return hopcheck.ettr(users=2, size=6, core=[2, 3, 4], algorithm=["pi", "random"], strategy="generic")


def test_it_is_a_sequence_of_dicts(table):
    assert len(table) == 6 and table[-2]["ettr"] == 2 and table[1:3] == list(table)[1:3]
    assert type(table[0]["ettr"]) is Fraction and table[0]["mttr"] == math.inf and table[0]["t0"] is None
    with pytest.raises(IndexError):
        table[6]


def test_a_fraction_may_have_more_digits_than_python_parses():
    table = hopcheck.ettr(sets=[{1, 2}, {1, 3}], strategy="generic", within=105_000)
    assert table[0]["within"] == 1 - Fraction(2, 3) ** 105_000 and table[0]["within"].denominator > 10**50_000
    assert len(repr(table)) < 1000 and len(table._repr_html_()) < 3000


def test_floats_come_only_on_request():
    row = hopcheck.ettr(users=3, size=6, core=1, exclusive=1, strategy="stick", float=True)[0]
    assert type(row["ettr"]) is float and row["relative_error"] > 0


def test_names_stay_text_in_a_notebook():
    table = hopcheck.hop(sets={"<script>&": {1}, "<b>": {1, 2}}, slots=100)
    page = table._repr_html_()
    assert "&lt;script&gt;&amp;" in page and "<script>" not in page and "<b>" not in page
    assert page.count("<tr>") == 61 and "more rows" in page
    assert "<script>&" in [element.text for element in ElementTree.fromstring(table.plot()._repr_svg_())]


def test_pandas_is_optional(table, monkeypatch):
    frame = table.to_pandas()
    assert list(frame.columns) == list(table[0]) and frame["ettr"][1] == Fraction(18)
    assert table.to_pandas(exact=False)["ettr"].dtype == float
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        table.to_pandas()


@pytest.mark.parametrize("name", ["t.csv", "t.json", "t.md", "t.tex", "t.html"])
def test_saving_gives_what_the_question_would_have_written(table, name):
    table.save(Path(name), wide=True, digits=3)
    hopcheck.ettr(
        users=2,
        size=6,
        core=[2, 3, 4],
        algorithm=["pi", "random"],
        strategy="generic",
        wide=True,
        digits=3,
        output=f"2{name}",
    )
    assert Path(name).read_text() == Path(f"2{name}").read_text()


def test_a_table_keeps_its_shape():
    table = hopcheck.ettr(users=2, size=6, core=[2, 3], strategy="generic", columns=iter(["core", "ettr_decimal"]))
    table.save("t.csv")
    assert table == [{"core": 2, "ettr_decimal": 5}, {"core": 3, "ettr_decimal": 3}]
    assert Path("t.csv").read_text().startswith("core,ettr_decimal\n") and "$n_{\\mathrm{core}}$" in table.to_latex()


def test_a_figure_is_saved_in_both_forms(table):
    figure = table.plot("f.tex", x="jaccard", y=["ettr", "variance"], title="", log="none")
    figure.save(Path("f.svg"))
    assert Path("f.tex").read_text() == figure.tex and "(0.2,5)" in figure.tex and "(0.2,20)" in figure.tex
    assert Path("f.svg").read_text() == figure.svg
    with pytest.raises(hopcheck.Error, match=r"\.svg or \.tex"):
        table.plot("f.png")
    with pytest.raises(hopcheck.Error, match="`x`"):
        table.plot(x="nothing")
    with pytest.raises(hopcheck.Error, match="`log`"):
        table.plot(log="z")


def in_every_form(table):
    texts = [str(table), table.to_latex(), table._repr_html_()]
    for name in ("t.csv", "t.json", "t.md"):
        table.save(name)
        texts.append(Path(name).read_text())
    return list(table), table.ok, table.notes, texts


@pytest.mark.filterwarnings("ignore::hopcheck.Note")
@pytest.mark.parametrize(
    "ask",
    [
        lambda: hopcheck.ettr(users=3, size=4, core=[0, 1, 9], within=2000),
        lambda: hopcheck.ettr(users=3, size=4, core=[1, 2], columns="core,ettr,exactly,mttr_decimal", digits=30),
        lambda: hopcheck.simulate(users=3, size=9, core=[1, 2], trials=100, max_slots=20, wide=True),
        lambda: hopcheck.distribution(sets=[{1}, {1, 2}], strategy="generic", slots=1030, float=True),
        lambda: hopcheck.check(formula=lambda n1: n1, max_channels=3),
        lambda: hopcheck.worst(algorithm=hopcheck.Schedule(lambda n, free, _: free, name='`core` "'), channels=3),
        lambda: hopcheck.hop(sets={"`wide`": {1, 2}, "b": {2}}, algorithm="jump-stay", slots=4),
        lambda: hopcheck.hop(set="1,2", sequence=True),
        lambda: hopcheck.formula(strategy="stick"),
        lambda: hopcheck.verify("five-events-as-printed", max_channels=4),
    ],
)
def test_a_pickled_table_is_the_same_in_every_form(ask):
    table = ask()
    assert in_every_form(pickle.loads(pickle.dumps(table))) == in_every_form(table)


def test_figures_copies_and_errors_survive_too(table):
    assert pickle.loads(pickle.dumps(table.plot())).tex == copy.deepcopy(table).plot().tex == table.plot().tex
    with pytest.raises(hopcheck.Error, match="damaged"):
        pickle.loads(pickle.dumps(table).replace(b"provenance", b"xxxxxxxxxx"))
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        assert pool.submit(hopcheck.ettr, users=2, size=6, core=2).result()[0]["ettr"] == 5
        error = pool.submit(hopcheck.ettr, users=2, size=6, core=7).exception()
    assert isinstance(error, hopcheck.Error) and "size" in error.keywords


def test_joined_tables_are_those_of_one_sweep(table):
    given = {"users": 2, "size": 6, "algorithm": ["pi", "random"], "strategy": "generic"}
    joined = sum(hopcheck.ettr(**given, core=core) for core in (2, 3, 4))
    assert joined == table and joined.ok and pickle.loads(pickle.dumps(joined)) == table
    assert (str(joined), joined.plot().svg) == (str(table), table.plot().svg)
    assert joined.to_latex(wide=True) == table.to_latex(wide=True)
    joined.save("t.json")
    assert [part["parameters"]["core"] for part in json.loads(Path("t.json").read_text())["parts"]] == ["2", "3", "4"]


def test_a_field_of_one_table_is_none_in_the_other():
    given = {"sets": [{1, 2}, {2, 3}], "strategy": "generic"}
    plain = hopcheck.ettr(**given)
    periodic = hopcheck.ettr(**given, algorithm="crseq", asynchronous=True)
    assert "start" not in plain[0]
    assert plain + periodic == [{**plain[0], "start": None}, periodic[0]]
    assert list((plain + periodic)[0]) == list(periodic[0])


@pytest.mark.parametrize("shape", [{}, {"columns": "ettr"}, {"wide": True}])
def test_joined_rows_that_look_alike_are_all_shown(shape):
    given = {"algorithm": "modulo", "channels": 10, "strategy": "generic", **shape}
    first, second = (hopcheck.ettr(sets=[{1}, {1, other}], **given) for other in (2, 3))
    assert first != second and len(first + second) == 2
    assert len(str(first + second).split("---\n")[-1].splitlines()) == 2


def test_a_joined_table_keeps_the_worst_outcome_and_a_common_shape():
    right, wrong = (hopcheck.check(formula=formula, users=2, max_channels=3) for formula in ("1/J", "n1"))
    assert right + right and not right + wrong and not wrong + right
    given = {"users": 2, "size": 6, "core": 2, "strategy": "generic", "wide": True}
    wide = hopcheck.ettr(**given) + hopcheck.ettr(**given, algorithm="random")
    assert wide == hopcheck.ettr(**given, algorithm=["pi", "random"]) and len(wide) == 1


def test_what_cannot_be_joined_is_refused(table):
    hops = hopcheck.hop(set="1,2", slots=3)
    with pytest.raises(hopcheck.Error, match="one command"):
        table + hops
    with pytest.raises(hopcheck.Error, match="no rows"):
        hops + hopcheck.hop(set="1,2", algorithm="modulo", sequence=True)
    with pytest.raises(hopcheck.Error, match="one run"):
        (hops + hops).plot()
    with pytest.raises(TypeError):
        table + []
