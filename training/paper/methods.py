"""Every row of the table: the library's two solvers at a lookahead, and the baselines in PyTorch."""

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import flowrestore
import numpy as np
import torch
from torch import Tensor, nn

from . import baselines
from .problems import Problem

Settings = dict[str, Any]

SHIPPED = Path(__file__).parents[2] / "internal/network/weights/flow.onnx"
PAPER_STEPS = (30, 50, 100)


class Model(NamedTuple):
    """One flow map, in PyTorch and as the library's file, and the earliest time that it knows."""

    net: nn.Module
    file: Path
    earliest: float
    aligned: bool = False  # it knows where in the crop each part of a face is


class Result(NamedTuple):
    """Restored crops, and the network calls and seconds that each took. A gradient counts as a call."""

    images: Tensor
    calls: float
    seconds: float


class Method(NamedTuple):
    """A way to solve problems, and the settings to choose among for a task."""

    solve: Callable[[Model, Problem, Settings], Result]
    grid: Callable[[str], list[Settings]]


def _in_library(solver: str, t: float, model: Model, problem: Problem, settings: Settings) -> Result:
    pictures = ((problem.seen.y + 1) / 2).permute(0, 2, 3, 1).contiguous().numpy()
    with flowrestore.Engine(model=None if model.file == SHIPPED else model.file, device="cpu") as engine:
        params: Settings = problem.params | {"solver": solver}
        engine.restore(pictures[0], problem.task, t, **params, steps=1)  # loads the network
        began = time.perf_counter()
        results = np.stack([engine.restore(picture, problem.task, t, **params, **settings) for picture in pictures])
    seconds = (time.perf_counter() - began) / len(pictures)
    denoises_first = solver == "fast" and problem.task == "upscale"
    return Result(torch.from_numpy(results).permute(0, 3, 1, 2) * 2 - 1, settings["steps"] + denoises_first, seconds)


def _in_pytorch(
    baseline: Callable[..., Tensor], t: float, model: Model, problem: Problem, settings: Settings
) -> Result:
    calls = 0

    def count(_: object = None) -> None:
        nonlocal calls
        calls += 1

    def velocity(x: Tensor, s: float) -> Tensor:
        times = torch.full([len(x)], s)
        v: Tensor = model.net(x, times, times + t * (1 - s))
        count()
        if v.requires_grad:
            v.register_hook(count)
        return v

    torch.manual_seed(0)
    began = time.perf_counter()
    images = baseline(baselines.Flow(velocity, model.earliest), problem.seen, **settings)
    return Result(images.nan_to_num(), calls, (time.perf_counter() - began) / len(images))


def ours(solver: str, t: float) -> Method:
    steps = {"deblur": (4, 8), "inpaint": (16, 32), "upscale": (1, 4)}  # the first is the default
    return Method(
        partial(_in_library, solver, t),
        lambda task: [{"steps": n} for n in (steps[task] if solver == "fast" else PAPER_STEPS)],
    )


def algorithm_1(model: Model, t: float) -> tuple[str, Method]:
    """Its name and method. The library solves for a blur's margins too, which would shift an aligned face."""
    if not model.aligned:
        return f"`solver=paper`, t={t}", ours("paper", t)
    grid = [{"steps": steps} for steps in PAPER_STEPS]
    return f"Algorithm 1, t={t}", Method(partial(_in_pytorch, baselines.algorithm_1, t), lambda _: grid)


def _baseline(solve: Callable[..., Tensor], names: tuple[str, ...], *grid: tuple[float, ...]) -> Method:
    settings = [dict(zip(names, values, strict=True)) for values in grid]
    return Method(partial(_in_pytorch, solve, 0), lambda _: settings)


BASELINES = {
    "Flow-Priors": _baseline(
        baselines.flow_priors, ("weight", "rate"), (1e2, 0.01), (1e3, 0.01), (1e5, 0.01), (1e5, 0.03)
    ),
    "D-Flow": _baseline(baselines.d_flow, ("blend", "weight"), (0.1, 0.01), (0.5, 0.01), (0.9, 0.01)),
    "OT-ODE": _baseline(baselines.ot_ode, ("start",), (0.1,), (0.2,), (0.3,), (0.4,)),
    "DPS-ODE": _baseline(baselines.dps_ode, ("weight",), (1,), (3,), (10,), (30,)),
}


def methods(model: Model) -> dict[str, Method]:
    """The rows of the table for one problem."""
    fast = {} if model.aligned else {f"`solver=fast`, t={t}": ours("fast", t) for t in (0, 1)}
    return BASELINES | dict(algorithm_1(model, t) for t in (0, 1)) | fast
