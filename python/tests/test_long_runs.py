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


def interrupted(ask, given, after):
    """The timer is a Python thread, so it fires only if the run has released the GIL."""
    # A shell starts a background job with Ctrl-C ignored, and the run would then never end.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(after, _thread.interrupt_main)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            ask(**given)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, handler)


def never_returns(channels, available, private):
    while True:
        time.sleep(0.01)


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
        (hopcheck.worst, {"algorithm": hopcheck.Schedule(never_returns), "channels": 3}),
    ],
)
def test_ctrl_c_ends_the_work_and_writes_nothing(ask, given, capfd):
    before = threads()
    interrupted(ask, {**given, "output": "rows.csv"}, after=0.2)
    deadline = time.monotonic() + 30
    while threads() > before and time.monotonic() < deadline:
        time.sleep(0.01)
    assert threads() <= before and os.listdir() == [] and capfd.readouterr().err == ""


def test_progress_shows_on_request_and_is_wiped(capsys):
    interrupted(hopcheck.simulate, {**ENDLESS, "core": [1, 2], "progress": True}, after=1.5)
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
    child.join(60)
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
