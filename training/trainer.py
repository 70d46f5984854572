"""One training run's state: the network, its average, the optimisers and the checkpoint."""

import copy
import os
from pathlib import Path

import torch
from torch import distributed, nn

from . import winograd
from .losses import Batch, Objective
from .muon import Muon
from .networks import Trained

AVERAGE_DECAY = 0.999
OUTER_LAYERS = ("net.embed.0.", "net.finer.", "weighting.")


def has_fast_bfloat16(device: torch.device) -> bool:
    """Emulated bfloat16 is slower than float32."""
    if device.type == "cuda":
        return bool(torch.cuda.is_bf16_supported(including_emulation=False))
    info = Path("/proc/cpuinfo")
    return info.exists() and "avx512_bf16" in info.read_text()


class Trainer:
    """Takes optimiser steps, alone or as one of several processes."""

    def __init__(
        self, start: Trained, objective: Objective, device: torch.device, muon: bool, weight_decay: float
    ) -> None:
        self.start, self.device = start, device
        self.objective = objective.to(device).train()
        self.average = copy.deepcopy(objective.net).eval().requires_grad_(False)
        self.steps, self.seconds = 0, 0.0
        self.half = has_fast_bfloat16(device)

        # Muon suits the hidden layers' matrices; the first and last layers stay with Adam.
        def is_hidden(name: str, weight: nn.Parameter) -> bool:
            return muon and weight.ndim > 1 and min(weight.shape[:2]) >= 16 and not name.startswith(OUTER_LAYERS)

        hidden = [weight for name, weight in objective.named_parameters() if is_hidden(name, weight)]
        outer = [weight for name, weight in objective.named_parameters() if not is_hidden(name, weight)]
        self.optimisers: list[torch.optim.Optimizer] = [torch.optim.Adam(outer, betas=(0.9, 0.95), fused=True)]
        if hidden:
            self.optimisers.append(Muon(hidden, weight_decay))
        if device.type == "cpu" and not self.half and not objective.differentiates:
            winograd.speed_up(objective)
        self.loss: nn.Module = objective
        if distributed.is_initialized():
            self.loss = nn.parallel.DistributedDataParallel(objective, find_unused_parameters=True)

    def step(self, batch: Batch, rate: float) -> float:
        """Learn from one batch, and return its loss."""
        with torch.autocast(self.device.type, torch.bfloat16, enabled=self.half):
            loss = self.loss(Batch(*(field.to(self.device) for field in batch)))
        self.objective.zero_grad()
        loss.backward()
        if not nn.utils.clip_grad_norm_(self.objective.parameters(), 1.0).isfinite():
            raise FloatingPointError(f"training diverged at step {self.steps}: lower --rate and resume")
        for optimiser in self.optimisers:
            for group in optimiser.param_groups:
                group["lr"] = rate
            optimiser.step()
        self.steps += 1
        decay = min(AVERAGE_DECAY, self.steps / (self.steps + 16))
        with torch.no_grad():
            for mean, now in zip(self.average.parameters(), self.objective.net.parameters(), strict=True):
                mean.lerp_(now, 1 - decay)
        return float(loss.detach())

    def save(self, path: Path) -> None:
        """Write a checkpoint. A kill half-way leaves the previous one whole."""
        state = {
            "recipe": self.start._replace(seconds=self.start.seconds + self.seconds).recipe(),
            "average": self.average.state_dict(),
            "objective": self.objective.state_dict(),
            "optimisers": [optimiser.state_dict() for optimiser in self.optimisers],
            "steps": self.steps,
            "seconds": self.seconds,
        }
        partial = path.with_suffix(".partial")
        torch.save(state, partial)
        os.replace(partial, path)

    def resume(self, path: Path) -> None:
        """Carry on from a checkpoint of the same network."""
        state = torch.load(path, map_location=self.device)
        if len(state["optimisers"]) != len(self.optimisers):
            raise ValueError(f"{path} was trained with another --optimiser")
        self.objective.load_state_dict(state["objective"])
        self.average.load_state_dict(state["average"])
        for optimiser, saved in zip(self.optimisers, state["optimisers"], strict=True):
            optimiser.load_state_dict(saved)
        self.steps, self.seconds = state["steps"], state["seconds"]
        self.start = self.start._replace(seconds=state["recipe"]["seconds"] - self.seconds)
