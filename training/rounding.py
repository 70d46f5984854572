"""Quantisation-aware training: a copy of a network that rounds as int8 does learns to match the original."""

import copy
from collections.abc import Iterator

import torch
from torch import Tensor, nn
from torch.nn.utils import parametrize

from . import losses, small, winograd
from .losses import Batch

Range = tuple[Tensor, Tensor]  # the least and the most, for all channels or for each
Ranges = dict[str, tuple[Range, Range]]  # of a convolution's input and its output, by the name of its weight

# On each side of 0. A CPU without 8-bit dot products adds two products in 16 bits, which larger weights would overflow.
WEIGHT_LEVELS = 63
RATE, RANGE_PACE = 1.5e-4, 60  # The ranges learn so many times faster than the weights.
LOOKING_AHEAD = 0.15  # the share of samples


def _rounded(values: Tensor) -> Tensor:
    """With the gradient of no rounding."""
    return values + (values.detach().round() - values.detach())


class _Weights(nn.Module):
    def forward(self, weight: Tensor) -> Tensor:
        step = weight.detach().abs().amax((1, 2, 3), keepdim=True).clamp(min=1e-8) / WEIGHT_LEVELS
        return _rounded(weight / step) * step


class _Grid(nn.Module):
    """256 levels, of which one is 0. It learns its step, as in Esser et al. (2020)."""

    def __init__(self, low: Tensor, high: Tensor) -> None:
        super().__init__()
        self.first_step, self.zero = (high - low) / 255, (-255 * low / (high - low)).round()
        self.growth = nn.Parameter(torch.zeros_like(low))

    def step(self) -> Tensor:
        return self.first_step * (RANGE_PACE * self.growth).exp()

    def range(self) -> Range:
        step = self.step().detach()
        return -self.zero * step, (255 - self.zero) * step

    def forward(self, values: Tensor) -> Tensor:
        step, zero = self.step().reshape(-1, 1, 1), self.zero.reshape(-1, 1, 1)
        return _rounded((values / step).clamp(-zero, 255 - zero)) * step


def _imitate_int8(net: nn.Module, ranges: Ranges) -> dict[str, tuple[_Grid, _Grid]]:
    grids = {}
    for key, (before, after) in ranges.items():
        layer = net.get_submodule(key.removeprefix("net.").removesuffix(".weight"))
        reading, writing = grids[key] = _Grid(*before), _Grid(*after)
        parametrize.register_parametrization(layer, "weight", _Weights())
        if ".second." not in key:  # which reads its block's first as that was rounded
            layer.register_forward_pre_hook(lambda _, inputs, grid=reading: grid(inputs[0]))
        layer.register_forward_hook(lambda _, __, output, grid=writing: grid(output))
    return grids


def _added_error(student: nn.Module, teacher: nn.Module, batch: Batch) -> Tensor:
    """The squared error that the student adds, as a share of the teacher's own."""
    t = torch.lerp(batch.s, torch.ones_like(batch.s), (torch.rand_like(batch.s) < LOOKING_AHEAD).float())
    with torch.no_grad():
        wanted = losses.denoised(teacher, batch, t)
    eight_bits = (2 / 255) ** 2  # keeps a flat patch, which has almost no error, from ruling
    own = losses.mean_square(wanted - batch.clean) + eight_bits
    return (losses.mean_square(losses.denoised(student, batch, t) - wanted) / own).mean()


def train(net: nn.Module, ranges: Ranges, batches: Iterator[Batch], steps: int) -> Ranges:
    """Change the network's weights, and return the ranges that now suit it."""
    teacher, student = copy.deepcopy(net), copy.deepcopy(net)
    for copied in (teacher, student):
        winograd.speed_up(copied.to(memory_format=torch.channels_last))
    grids = _imitate_int8(student, ranges)
    learners = nn.ModuleList([student, *(grid for pair in grids.values() for grid in pair)])
    small.fit(learners, lambda _: 100 * _added_error(student, teacher, next(batches)), steps, RATE, 0)
    for layer in [layer for layer in student.modules() if parametrize.is_parametrized(layer)]:
        parametrize.remove_parametrizations(layer, "weight")
    net.load_state_dict(student.state_dict())
    return {key: (reading.range(), writing.range()) for key, (reading, writing) in grids.items()}
