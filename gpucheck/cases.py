"""The things that are tried on a device. Each returns what it saw, or raises an exception."""

import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import NamedTuple

import flowrestore
import numpy as np

from . import hog, pictures
from .isolation import Skipped
from .pictures import Pixels

ASK = Path(__file__).with_name("ask")
# The CPU runs most tasks in int8, and a GPU in float32. On software Vulkan they agree to about 50 dB.
LEAST_PSNR = 38
# Noise this faint is removed in float32 on the CPU too, so only the last rounding may differ.
EXACT_TASK = "denoise noise=1"


class Setting(NamedTuple):
    device: str
    small: float  # in megapixels
    large: float
    folder: Path  # where the CPU leaves its results


def ask(*words: object, data: bytes = b"") -> list[str]:
    done = subprocess.run([ASK, *map(str, words)], input=data, capture_output=True, check=False)
    if done.returncode:
        raise RuntimeError(f"ended with status {done.returncode}: {done.stderr.decode(errors='replace')}")
    return done.stdout.decode().split()


@cache
def _engine(device: str) -> flowrestore.Engine:
    """One for the process, since opening it tries the device out."""
    return flowrestore.Engine(device=device)


def _compare(setting: Setting, task: str, result: Pixels, exact: bool) -> str:
    path = setting.folder / f"{task}.npy"
    if setting.device == "cpu" and not path.exists():
        np.save(path, result)
        return "the reference"
    psnr, worst = pictures.difference(result, np.load(path))
    seen = f"{psnr:.1f} dB from the CPU's result, at worst {worst} of 255" if worst else "the CPU's very result"
    if psnr < LEAST_PSNR or (exact and worst > 1):
        raise AssertionError(seen)
    return seen


def _still_works(setting: Setting, engine: flowrestore.Engine) -> str:
    return _compare(setting, EXACT_TASK, engine.restore(pictures.photo(setting.small), EXACT_TASK), exact=True)


def start_up(setting: Setting) -> str:
    """In a process that has not loaded the library yet."""
    pixels, began = pictures.photo(0.005), time.perf_counter()
    try:
        engine = _engine(setting.device)
    except flowrestore.DeviceError as error:
        raise Skipped(str(error)) from error
    opened = time.perf_counter() - began
    engine.restore(pixels, EXACT_TASK)
    return f"{opened:.2f} s to open an engine, {time.perf_counter() - began:.2f} s to its first small result"


def first_preview(setting: Setting) -> str:
    pixels = pictures.photo(setting.large)
    (seconds,) = ask("preview", f"denoise device={setting.device}", *pixels.shape[1::-1], data=pixels.tobytes())
    return f"{float(seconds):.2f} s"


def _timed(setting: Setting, task: str, megapixels: float, runs: int) -> tuple[Pixels, str]:
    pixels, params = pictures.inputs(task, megapixels)
    reports: list[flowrestore.Report] = []
    engine, times = _engine(setting.device), []
    for _ in range(runs):
        began = time.perf_counter()
        result = engine.restore(pixels, task, report=reports.append, **params)
        times.append(f"{time.perf_counter() - began:.2f} s")
    if setting.device not in ("auto", engine.device):
        raise AssertionError(f"the engine moved to {engine.device}")
    seen = ", then ".join(times) + (f", ending on {engine.device}" if setting.device == "auto" else "")
    return result, seen + ("; it left the picture alone" if reports[-1].untouched else "")


def small_picture(setting: Setting, task: str, runs: int) -> str:
    result, seen = _timed(setting, task, setting.small, runs)
    return f"{seen}; {_compare(setting, task, result, exact=task == EXACT_TASK)}"


def large_picture(setting: Setting, task: str, runs: int) -> str:
    return _timed(setting, task, setting.large, runs)[1]


def two_engines(setting: Setting) -> str:
    """One thread restores while another opens a second engine, uses it and frees it."""

    def second() -> str:
        with flowrestore.Engine(device=setting.device) as engine:
            return _still_works(setting, engine)

    with ThreadPoolExecutor(1) as pool:
        other = pool.submit(second)
        for _ in range(4):
            seen = _still_works(setting, _engine(setting.device))
        return f"{seen}, and {other.result()}"


def cancelling(setting: Setting) -> str:
    asked: list[tuple[float, float]] = []

    def proceed(done: float) -> bool:
        if done > 0 or time.perf_counter() - began > 0.1:
            asked.append((time.perf_counter(), done))
        return not asked

    engine, pixels = _engine(setting.device), pictures.photo(setting.large)
    began = time.perf_counter()
    try:
        engine.restore(pixels, EXACT_TASK, progress=proceed)
    except flowrestore.Cancelled:
        when, done = asked[0]
        seen = f"asked at {done:.0%}, it stopped in {time.perf_counter() - when:.2f} s"
        return f"{seen}; afterwards {_still_works(setting, engine)}"
    raise AssertionError("it ran to its end")


def out_of_memory(setting: Setting, megabytes: int) -> str:
    """A named device must give the right result or a DeviceError, and work afterwards. Auto must give the result."""
    pixels = pictures.photo(setting.small)

    def restored(engine: flowrestore.Engine) -> str:  # Smaller tiles have other seams, so it need not be exact.
        return _compare(setting, EXACT_TASK, engine.restore(pixels, EXACT_TASK), exact=False)

    with flowrestore.Engine(device=setting.device) as named, flowrestore.Engine() as auto:
        named.restore(pixels[:32, :32], EXACT_TASK)
        with hog.memory_left(megabytes << 20) as taken:
            try:
                seen = restored(named)
            except flowrestore.DeviceError as error:
                seen = f"the error '{error}'"
            for _ in range(3):  # enough for it to try the GPU
                restored(auto)
        return f"with {taken >> 20} MB taken, {seen}; auto ended on {auto.device}; afterwards {restored(named)}"
