"""Runs the Python that the docstrings, the docs and the example show."""

import doctest
import re
import runpy
from pathlib import Path

import pytest

import hopcheck

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("name", [None, *hopcheck.__all__])
def test_the_docstrings_show_real_output(name):
    subject = getattr(hopcheck, name) if name else hopcheck
    finder, runner = doctest.DocTestFinder(recurse=bool(name)), doctest.DocTestRunner()
    for test in finder.find(subject, name or "hopcheck", module=False, globs={"hopcheck": hopcheck}):
        runner.run(test)
    assert subject.__doc__ and runner.failures == 0
    assert runner.tries > 0 or name in ("Figure", "Note", "Warning", "reproduce")


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/own-algorithm.md"])
def test_the_pages_show_code_that_runs(page):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)
    names = {}
    exec("\n".join(blocks), names)
    assert "hopcheck" in names
    for name, test in names.items():
        if name.startswith("test_"):
            test()


def test_the_example_of_a_schedule_runs():
    runpy.run_path(str(ROOT / "examples/own_schedule.py"))
    assert all(f">{name}<" in Path("zigzag.svg").read_text() for name in ("zigzag", "modulo", "jump-stay"))


def test_the_example_of_a_consistent_algorithm_runs():
    names = runpy.run_path(str(ROOT / "examples/own_consistent.py"))
    figure = Path("hash-ring.svg").read_text()
    assert all(f">{name}" in figure for name in ("hash ring", "pi", "modulo", "lsh2"))
    means = {(row["algorithm"], row["core"]): row for row in names["table"]}
    for core in names["CORES"]:
        mine = means["hash ring", core]
        lsh2 = means["lsh2", core]
        assert 0.8 * lsh2["exact"] < mine["mean"] < 1.1 * means["pi", core]["exact"]
