"""One training run's state: the network, its average, the optimisers and the checkpoint."""

import copy
import math
import os
from pathlib import Path

import torch
from torch import Tensor, distributed, nn
from torch.optim.swa_utils import get_ema_multi_avg_fn

from . import winograd
from .graphs import Replayed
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
        self,
        start: Trained,
        objective: Objective,
        device: torch.device,
        muon: bool,
        weight_decay: float,
        half: bool | None = None,
        graphs: bool = True,
    ) -> None:
        """`half` is whether to use bfloat16; None does where it is fast. `graphs` is for one process with CUDA."""
        self.start, self.device = start, device
        self.objective = objective.to(device).train()
        self.average = copy.deepcopy(objective.net).eval().requires_grad_(False)
        self.steps, self.seconds = 0, 0.0
        self.half = has_fast_bfloat16(device) if half is None else half
        self.rate = torch.zeros((), device=device)  # A CUDA graph would keep a number's first value.
        self.unread: Tensor | None = None  # the last step's loss and the size of its gradient
        self.losses: list[float] = []
        cuda = device.type == "cuda"

        # Muon suits the hidden layers' matrices; the first and last layers stay with Adam.
        def is_hidden(name: str, weight: nn.Parameter) -> bool:
            return muon and weight.ndim > 1 and min(weight.shape[:2]) >= 16 and not name.startswith(OUTER_LAYERS)

        hidden = [weight for name, weight in objective.named_parameters() if is_hidden(name, weight)]
        outer = [weight for name, weight in objective.named_parameters() if not is_hidden(name, weight)]
        adam = torch.optim.Adam(outer, betas=(0.9, 0.95), fused=not cuda, foreach=cuda, capturable=cuda)
        self.optimisers: list[torch.optim.Optimizer] = [adam]
        if hidden:
            self.optimisers.append(Muon(hidden, weight_decay))
        if device.type == "cpu" and not self.half:
            winograd.speed_up(objective)
        self.loss: nn.Module = objective
        if distributed.is_initialized():
            self.loss = nn.parallel.DistributedDataParallel(objective, find_unused_parameters=True)
        replays = graphs and cuda and not distributed.is_initialized()
        self.run = Replayed(self.learn) if replays else self.learn

    def autocast(self) -> torch.autocast:
        """The precision in which the network runs. A CUDA graph cannot use the cache."""
        return torch.autocast(self.device.type, torch.bfloat16, enabled=self.half, cache_enabled=False)

    def learn(self, batch: Batch) -> Tensor:
        """The part of a step that stays on the device. Returns the loss, and the size of its gradient."""
        with self.autocast():
            loss = self.loss(batch)
        self.objective.zero_grad()
        loss.backward()
        size = nn.utils.clip_grad_norm_(self.objective.parameters(), 1.0)
        for optimiser in self.optimisers:
            optimiser.param_groups[0]["lr"] = self.rate
            optimiser.step()
        return torch.stack([loss.detach(), size])

    def step(self, batch: Batch, rate: float) -> None:
        """Start to learn from a batch that is on the device. A GPU does so while the caller fetches the next."""
        self._finish()
        self.rate.fill_(rate)
        self.unread = self.run(batch)
        self.steps += 1
        update = get_ema_multi_avg_fn(min(AVERAGE_DECAY, self.steps / (self.steps + 16)))
        update(list(self.average.parameters()), list(self.objective.net.parameters()), None)

    def _finish(self) -> None:
        """Wait for the last step, and note its loss."""
        if self.unread is not None:
            loss, size = self.unread.tolist()
            if not math.isfinite(size):
                raise FloatingPointError(f"training diverged at step {self.steps}: lower --rate and resume")
            self.losses.append(loss)
            self.unread = None

    def save(self, path: Path) -> None:
        """Write a checkpoint. A kill half-way, or a step that diverged, leaves the previous one whole."""
        self._finish()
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
            # The settings stay ours: the checkpoint may come from another kind of device.
            optimiser.load_state_dict(optimiser.state_dict() | {"state": saved["state"]})
        self.steps, self.seconds = state["steps"], state["seconds"]
        self.start = self.start._replace(seconds=state["recipe"]["seconds"] - self.seconds)
