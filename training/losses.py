"""The flow map objective: flow matching on the diagonal, and a loss for the lookahead."""

from collections.abc import Callable
from typing import NamedTuple

import torch
from torch import Tensor, nn
from torch.autograd import forward_ad

Velocity = Callable[[Tensor, Tensor, Tensor, Tensor], Tensor]  # v(x, s, t, grain)


class Batch(NamedTuple):
    """Clean patches, and x = s * clean + (1 - s) * noise."""

    clean: Tensor
    x: Tensor
    s: Tensor
    grain: Tensor

    def part(self, rows: slice) -> "Batch":
        return Batch(*(field[rows] for field in self))


Loss = Callable[[Velocity, Batch], tuple[Tensor, Tensor]]  # each sample's loss, and its t


def per_sample(value: Tensor) -> Tensor:
    """Shape [N] to broadcast over images."""
    return value.reshape(-1, 1, 1, 1)


def mean_square(error: Tensor) -> Tensor:
    """One figure for each sample."""
    return error.square().mean(dim=(1, 2, 3))


def flow_matching(net: Velocity, batch: Batch) -> tuple[Tensor, Tensor]:
    """v(x, s, s) should point from x to the clean patch."""
    clean, x, s, grain = batch
    return mean_square(net(x, s, s, grain) - (clean - x) / per_sample(1 - s)), s


def lagrangian(net: Velocity, batch: Batch) -> tuple[Tensor, Tensor]:
    """Lagrangian self-distillation: the map's end point moves with the velocity found there."""
    _, x, s, grain = batch
    t = s + (1 - s) * torch.rand_like(s)
    with forward_ad.dual_level():
        dual = forward_ad.make_dual(t, torch.ones_like(t))
        end, speed = forward_ad.unpack_dual(x + per_sample(dual - s) * net(x, s, dual, grain))
    with torch.no_grad():
        target = net(end, t, t, grain)
    assert speed is not None
    return mean_square(speed - target), t


OFF_DIAGONAL: dict[str, Loss] = {"lsd": lagrangian}


class Weighting(nn.Module):
    """Learns each kind of sample's log variance w, and weighs its loss as exp(-w) * loss + w."""

    def __init__(self) -> None:
        super().__init__()
        self.layers = nn.Sequential(nn.Linear(5, 32), nn.SiLU(), nn.Linear(32, 1))

    def forward(self, loss: Tensor, s: Tensor, t: Tensor, grain: Tensor) -> Tensor:
        level = torch.log((1.004 - s) / (s + 0.05)) / 2
        lookahead = (t - s) / (1 - s)
        features = torch.stack([level, s, lookahead, (t > s).float(), grain.mean(1)], 1)
        w = self.layers(features).float()[:, 0]
        return (torch.exp(-w) * loss + w).mean()


class Objective(nn.Module):
    """A network and its loss. `share` of each batch is trained off the diagonal."""

    def __init__(self, net: nn.Module, off_diagonal: str = "lsd", share: float = 0.25) -> None:
        super().__init__()
        self.net, self.weighting = net, Weighting()
        self.off_diagonal, self.share = OFF_DIAGONAL[off_diagonal], share
        self.diagonal = flow_matching

    def forward(self, batch: Batch) -> Tensor:
        split = len(batch.s) - round(self.share * len(batch.s))
        parts = [self.diagonal(self.net, batch.part(slice(split)))]
        if split < len(batch.s):
            parts.append(self.off_diagonal(self.net, batch.part(slice(split, None))))
        loss, t = (torch.cat(column) for column in zip(*parts, strict=True))
        total: Tensor = self.weighting(loss, batch.s, t, batch.grain)
        return total
