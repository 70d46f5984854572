"""Fitting and saving the small networks: the damage estimator, the dust finder and the colour guesser."""

import argparse
import warnings
from collections.abc import Callable
from pathlib import Path

import torch
from torch import Tensor, nn

from .muon import Muon

WARM_UP_STEPS = 50


def command_line(description: str | None, steps: int) -> argparse.ArgumentParser:
    """The arguments that each of their trainers takes."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("photos", type=Path)
    parser.add_argument("output", type=Path)
    parser.add_argument("--steps", type=int, default=steps)
    return parser


def fit(net: nn.Module, loss_at: Callable[[int], Tensor], steps: int, rate: float, weight_decay: float = 0.05) -> None:
    """Descend `loss_at(step)`, with a rate that falls in a straight line to 0."""
    hidden = [w for w in net.parameters() if w.ndim > 1 and min(w.shape[:2]) >= 16]
    outer = [w for w in net.parameters() if not any(w is other for other in hidden)]
    optimisers = [Muon(hidden, weight_decay), torch.optim.Adam(outer, betas=(0.9, 0.95))]
    net.train()
    recent = 0.0
    for step in range(steps):
        loss = loss_at(step)
        net.zero_grad()
        loss.backward()
        nn.utils.clip_grad_norm_(net.parameters(), 1.0)
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = rate * min((step + 1) / WARM_UP_STEPS, 1 - step / steps)
            optimiser.step()
        recent += float(loss.detach())
        if (step + 1) % 500 == 0:
            print(f"step {step + 1}, loss {recent / 500:.4f}", flush=True)
            recent = 0.0
    net.eval()


def save(net: nn.Module, path: Path, example: Tensor, names: tuple[str, str], free_axes: list[int]) -> None:
    """Export a network of one input and one output, which have those names."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # as in export.py
        torch.onnx.export(
            net,
            (example,),
            path,
            dynamo=False,
            opset_version=17,
            input_names=names[:1],
            output_names=names[1:],
            dynamic_axes={names[0]: free_axes},
        )
