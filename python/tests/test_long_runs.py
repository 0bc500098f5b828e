"""A long run lets other threads go on, shows progress and stops on Ctrl-C."""

import _thread
import multiprocessing
import os
import pickle
import signal
import threading
import time
from pathlib import Path

import pytest

import hopcheck

ENDLESS = {"users": 2, "size": 60, "core": 1, "strategy": "generic", "trials": 10**12}


@pytest.fixture
def interrupted(monkeypatch):
    """Presses Ctrl-C from another thread once the run has reported, which works only if it has released the GIL."""
    update = hopcheck._progress.ProgressLine.update
    monkeypatch.setattr(hopcheck._progress, "PATIENCE", 0)

    def run(ask, given, is_due=lambda points: True):
        presser = threading.Thread(target=_thread.interrupt_main)

        def update_and_press(line, points, stage, steps):
            update(line, points, stage, steps)
            if presser.ident is None and is_due(points):
                presser.start()

        monkeypatch.setattr(hopcheck._progress.ProgressLine, "update", update_and_press)
        with pytest.raises(KeyboardInterrupt):
            ask(**given)

    # A shell starts a background job with Ctrl-C ignored, and the run would then never end.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield run
    signal.signal(signal.SIGINT, handler)


def threads():
    return len(list(Path("/proc/self/task").iterdir()))


@pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="it counts threads as Linux lists them")
@pytest.mark.parametrize(
    ("ask", "given"),
    [
        (hopcheck.simulate, ENDLESS),
        (hopcheck.distribution, ENDLESS),
        (hopcheck.check, ENDLESS),
        (hopcheck.verify, {"ids": "stick-dominates", "max_channels": 7}),
    ],
)
def test_ctrl_c_ends_the_work_and_writes_nothing(ask, given, interrupted, capfd):
    before = threads()
    interrupted(ask, {**given, "output": "rows.csv"})
    # If the work went on, this would never end.
    while threads() > before:
        time.sleep(0.01)
    assert os.listdir() == [] and capfd.readouterr().err == ""


@pytest.mark.parametrize("kind", [hopcheck.Schedule, hopcheck.Consistent])
def test_ctrl_c_ends_a_function_that_never_returns(kind, interrupted, capfd):
    def never_returns(*arguments):
        _thread.interrupt_main()
        while True:
            pass

    given = {"algorithm": kind(never_returns), "channels": 3, "output": "rows.csv"}
    interrupted(hopcheck.worst, given, is_due=lambda points: False)
    assert os.listdir() == [] and capfd.readouterr().err == ""


def test_progress_shows_on_request_and_is_wiped(interrupted, capsys):
    interrupted(hopcheck.simulate, {**ENDLESS, "core": [1, 2], "progress": True}, lambda points: points[1] == 2)
    shown = capsys.readouterr().err
    assert "simulate: 0 of 2 points" in shown and shown.endswith(" \r")


def ettr_at(core):
    return hopcheck.ettr(users=2, size=6, core=core, strategy="generic")[0]["ettr"]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork here")
def test_a_forked_process_can_ask_too():
    assert ettr_at(2) == 5
    child = multiprocessing.get_context("fork").Process(target=lambda: os._exit(int(ettr_at(3))), daemon=True)
    child.start()
    child.join()
    assert child.exitcode == 3


def interrupt_at_four(channels, available, private):
    if channels == 4 and available == (2, 4):
        raise KeyboardInterrupt
    return available


def test_the_interrupt_carries_the_finished_points():
    Path("rows.csv").write_text("older")
    given = {"algorithm": hopcheck.Schedule(interrupt_at_four), "core": 1, "columns": ["channels", "mttr"]}
    with pytest.raises(KeyboardInterrupt) as caught:
        hopcheck.worst(**given, channels=[2, 3, 4], output="rows.csv")
    table = pickle.loads(pickle.dumps(caught.value)).table
    assert table == hopcheck.worst(**given, channels=[2, 3]) and not table.ok and "2 of 3 points" in str(table)
    assert os.listdir() == ["rows.csv"] and Path("rows.csv").read_text() == "older"
    table.save("part.csv")
    assert Path("part.csv").read_text().startswith("channels,mttr,incomplete\n")
    with pytest.raises(KeyboardInterrupt) as caught:
        hopcheck.worst(**given, channels=4)
    assert caught.value.table is None


def test_time_is_text_or_seconds():
    given = {"users": 12, "size": 6, "core": 1, "strategy": "stick"}
    with pytest.raises(hopcheck.Error) as refusal:
        hopcheck.ettr(**given, time=1e-9)
    assert "time" in refusal.value.keywords
    expected = hopcheck.ettr(**given)[0]
    assert hopcheck.ettr(**given, time="2h")[0] == hopcheck.ettr(**given, time=600)[0] == expected
