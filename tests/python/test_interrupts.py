"""Long calls: progress, Ctrl-C, other threads, and memory."""

import gc
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import dirtypaper
from dirtypaper import _library


def join_workers():
    for thread in threading.enumerate():
        if thread.name == "dirtypaper":
            thread.join()


def test_progress_comes_on_the_callers_thread(host):
    reports = []

    def hear(done, stage):
        reports.append((done, stage, threading.current_thread()))

    dirtypaper.embed(host, b"id", survive="jpeg", progress=hear)
    shares, stages, threads = zip(*reports)
    assert list(shares) == sorted(shares)
    assert (shares[-1], stages[-1]) == (1, "done")
    assert "proving" in stages
    assert set(threads) == {threading.current_thread()}


@pytest.mark.parametrize("name", ["dp_embed", "dp_capacity", "dp_extractor_read"])
def test_ctrl_c_cancels_the_library(host, monkeypatch, name):
    """The call is held back until the interrupt has been raised, so that nothing is timed."""
    function = getattr(_library.lib, name)
    was_raised, errors = threading.Event(), []

    def interrupted(*arguments):
        os.kill(os.getpid(), signal.SIGINT)
        was_raised.wait()
        result = function(*arguments)
        errors.append(arguments[-1]._obj.contents.message)
        return result

    start = {
        "dp_embed": lambda: dirtypaper.embed(host, b"id"),
        "dp_capacity": lambda: dirtypaper.capacity(host),
        "dp_extractor_read": lambda: dirtypaper.extract(host),
    }[name]
    monkeypatch.setattr(_library.lib, name, interrupted)
    # A test that runs in the background starts with SIGINT ignored.
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            start()
    finally:
        signal.signal(signal.SIGINT, earlier)
        was_raised.set()
    join_workers()
    assert errors == [b"the work was cancelled"]


def test_progress_may_raise(host):
    with pytest.raises(ZeroDivisionError):
        dirtypaper.embed(host, b"id", progress=lambda _done, _stage: 1 / 0)
    join_workers()


def test_threads_share_a_canvas(host, key):
    canvas = dirtypaper.Canvas(host, key, survive="jpeg", threads=1)
    messages = [f"copy {number}" for number in range(4)]
    with ThreadPoolExecutor(4) as pool:
        marks = list(pool.map(canvas.embed, messages))
    assert marks == [canvas.embed(message) for message in messages]


def test_nothing_waits_for_the_garbage_collector(host):
    def count():
        return sum(isinstance(each, _library.Owned) for each in gc.get_objects())

    join_workers()
    gc.collect()
    gc.disable()
    try:
        before = count()
        dirtypaper.extract(dirtypaper.embed(host, b"id", survive="jpeg").data)
        try:
            dirtypaper.embed(host, bytes(2000), survive="jpeg")
        except dirtypaper.NoRoomError:
            join_workers()
        assert count() == before
    finally:
        gc.enable()
