"""Progress, cancelling, threads, Ctrl-C and forks."""

import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import flowrestore
import numpy as np
import pytest
from numpy.testing import assert_array_equal

PATIENCE = 120  # seconds
# Far longer than PATIENCE, unless it is stopped.
ENDLESS = "deblur gaussian=1 solver=paper steps=1000"
LARGE = (1000, 1000, 3)


@pytest.fixture
def engine():
    with flowrestore.Engine(device="cpu", threads=1) as opened:
        yield opened


def test_progress_rises_to_one_on_the_calling_thread(engine, photo):
    shares, threads = [], set()

    def progress(done):
        shares.append(done)
        threads.add(threading.current_thread())

    engine.restore(photo, "deblur", gaussian=1, steps=3, progress=progress)
    assert shares == sorted(shares) and shares[-1] == 1
    assert threads == {threading.current_thread()}


@pytest.mark.parametrize("share", [0, 0.5, np.float64(1)])
def test_progress_cancels(photo, share):
    with pytest.raises(flowrestore.Cancelled):
        flowrestore.restore(photo, "deblur", gaussian=1, steps=3, progress=lambda done: done < share)


def test_an_exception_in_progress_reaches_the_caller(engine):
    with pytest.raises(ZeroDivisionError):
        engine.restore(np.zeros(LARGE, np.uint8), ENDLESS, progress=lambda done: 1 / 0)
    assert "flowrestore" not in [thread.name for thread in threading.enumerate()]


def test_cancel_from_another_thread_spares_later_calls(engine, photo):
    started = threading.Event()
    with ThreadPoolExecutor() as pool:
        call = pool.submit(engine.restore, np.zeros(LARGE, np.uint8), ENDLESS, progress=lambda done: started.set())
        assert started.wait(PATIENCE)
        engine.cancel()
        assert isinstance(call.exception(PATIENCE), flowrestore.Cancelled)
    assert engine.restore(photo, "denoise").shape == photo.shape


def test_close_lets_a_call_finish_and_refuses_the_next(engine, photo):
    assert engine.device == "cpu"
    expected = engine.restore(photo, "denoise")
    assert_array_equal(engine.restore(photo, "denoise", progress=lambda done: engine.close()), expected)
    with pytest.raises(flowrestore.Error, match="closed"):
        engine.restore(photo, "denoise")


def test_threads_get_their_own_results(engine, photo):
    calls = [(restore, noise) for restore in (engine.restore, flowrestore.restore) for noise in (5, 20, 40)]
    with ThreadPoolExecutor(len(calls)) as pool:
        futures = [pool.submit(restore, photo, "denoise", noise=noise) for restore, noise in calls]
    for future, (restore, noise) in zip(futures, calls, strict=True):
        assert_array_equal(future.result(), restore(photo, "denoise", noise=noise))


def test_ctrl_c_interrupts_and_the_next_call_works():
    script = f"""
import signal, numpy, flowrestore
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits it ignored
try:
    flowrestore.restore(numpy.zeros({LARGE}, "B"), "{ENDLESS}", progress=lambda done: print("running", flush=True))
except KeyboardInterrupt:
    print("interrupted", flowrestore.restore(numpy.zeros((8, 8), "B"), "denoise", noise=5).shape)
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True) as child:
        try:
            assert child.stdout.readline() == "running\n"
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=PATIENCE)[0].endswith("interrupted (8, 8)\n")
        finally:
            child.kill()


def test_a_fork_works_before_the_first_call_and_raises_after_it():
    script = """
import os, signal, numpy, flowrestore
image = numpy.zeros((8, 8), "B")

def in_a_child(call):
    if os.fork() == 0:
        signal.alarm(60)
        try:
            call()
            print("worked", flush=True)
        except flowrestore.Error as error:
            print("raised" if "fork" in str(error) else error, flush=True)
        os._exit(0)
    os.wait()

in_a_child(lambda: flowrestore.restore(image, "denoise", noise=5))
engine = flowrestore.Engine()
in_a_child(lambda: flowrestore.restore(image, "denoise"))
engine.restore(image, "denoise", noise=5)
for call in (lambda: engine.restore(image, "denoise"), lambda: engine.device, flowrestore.Engine, engine.close):
    in_a_child(call)
"""
    printed = subprocess.check_output([sys.executable, "-c", script], text=True, timeout=5 * PATIENCE)
    assert printed.split() == ["worked", *["raised"] * 4, "worked"]


def test_a_missing_library_is_explained():
    script = "import flowrestore; flowrestore.Engine()"
    environment = {**os.environ, "FLOWRESTORE_LIBRARY": "/nowhere/library.so"}
    child = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True)
    assert "flowrestore.Error: cannot load /nowhere/library.so" in child.stderr
