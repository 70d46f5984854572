"""A small network that estimates a photo's noise, softness and compression from a few of its patches."""

import math

import torch
from torch import Tensor, nn
from torch.nn import functional

from ..spectrum import BANDS, OPPONENT

SIDE = 32  # of a patch
# The outputs: the logarithm of each band, of the softness (see `with_floor`) and of the compression; then the log
# odds of each fault. The bands and the compression suppose that the photo has that fault.
SOFTNESS, COMPRESSION, NOISY, SOFT, COMPRESSED, OUTPUTS = range(BANDS, BANDS + 6)
USUAL = [-3.0] * BANDS + [-0.2, -3.0, 0.0, 0.0, 0.0]
FILTERS, EDGES, WIDTH, HEADS = 32, 48, 160, 8
SHARPEST = 0.5  # a sharp photo's own softness, in pixels, about
FAINT = 0.003  # a filter's response to the noise of rounding to 8 bits, about


def with_floor(softness: Tensor) -> Tensor:
    """A softness, together with a sharp photo's own. Restoring suffers by the error in the logarithm of this."""
    return (softness.square() + SHARPEST**2).sqrt()


def _cosines() -> Tensor:
    """The 4x4 cosine transform's filters: all fifteen in luma, and the coarser ones in each chroma."""
    index = torch.arange(4)
    line = functional.normalize(torch.cos(math.pi * index[:, None] * (2 * index + 1) / 8), dim=1)
    squares = (line[:, None, :, None] * line[None, :, None, :]).reshape(16, 1, 4, 4)
    chosen = [list(range(1, 16)), [1, 2, 4, 5, 6, 8, 9, 10, 15], [1, 2, 4, 5, 7, 8, 10, 13]]
    axes = torch.tensor(OPPONENT, dtype=torch.float32).reshape(3, 3, 1, 1)
    return torch.cat([squares[rows] * axis for rows, axis in zip(chosen, axes, strict=True)])


class Scale(nn.Module):
    """Describes patches by how strongly, how evenly and in what patterns they answer a bank of filters."""

    def __init__(self, stride: int) -> None:
        super().__init__()
        self.stride = stride
        self.register_buffer("filters", _cosines() / FAINT)
        self.patterns = nn.Sequential(
            nn.Conv2d(FILTERS, FILTERS, 3, 2), nn.ReLU(), nn.Conv2d(FILTERS, FILTERS, 1), nn.ReLU()
        )

    def forward(self, patches: Tensor) -> Tensor:
        size = functional.conv2d(patches, self.get_buffer("filters"), stride=self.stride).abs() + 1
        level = size.log()
        patterns = self.patterns(level - 1.5)
        typical, energy = level.mean((2, 3)), (size * size).mean((2, 3)).log() / 2
        return torch.cat([typical - 1.5, 3 * (energy - typical) - 1, patterns.mean((2, 3)), patterns.amax((2, 3))], 1)


class Edges(nn.Module):
    """Describes the shapes of a patch's edges, whatever their contrast."""

    def __init__(self) -> None:
        super().__init__()
        self.first = nn.Conv2d(1, FILTERS, 6, 2)
        self.rest = nn.Sequential(
            nn.ReLU(), nn.Conv2d(FILTERS, FILTERS, 2), nn.ReLU(), nn.Conv2d(FILTERS, EDGES, 3, 2), nn.ReLU()
        )

    def forward(self, patches: Tensor) -> Tensor:
        luma = patches.mean(1, keepdim=True)
        detail = luma - functional.avg_pool2d(luma, 5, 1, 2, count_include_pad=False)
        answers = self.first(detail * ((detail * detail).mean((2, 3), keepdim=True) + FAINT**2).rsqrt())
        shapes = self.rest(answers.contiguous(memory_format=torch.channels_last))
        return torch.cat([shapes.mean((2, 3)), shapes.amax((2, 3))], 1)


class DamageEstimator(nn.Module):
    """Takes [photos, patches, 3, SIDE, SIDE]. Each head chooses its own patches: flat ones show noise, edges blur."""

    def __init__(self) -> None:
        super().__init__()
        self.scales = nn.ModuleList(Scale(stride) for stride in (2, 2, 1))
        self.edges = Edges()
        self.describe = nn.Sequential(
            nn.Linear(12 * FILTERS + 2 * EDGES + 6, WIDTH), nn.SiLU(), nn.Linear(WIDTH, WIDTH)
        )
        self.revise = nn.Sequential(nn.Linear(2 * WIDTH, WIDTH), nn.SiLU(), nn.Linear(WIDTH, WIDTH))
        self.attend = nn.Sequential(nn.SiLU(), nn.Linear(WIDTH, HEADS))
        self.conclude = nn.Sequential(nn.Linear(WIDTH, WIDTH), nn.SiLU(), nn.Linear(WIDTH, OUTPUTS))

    def forward(self, photos: Tensor) -> Tensor:
        patches = photos.flatten(0, 1).contiguous(memory_format=torch.channels_last)
        parts = [patches.mean((2, 3)), 3 * (patches.abs() == 1).float().mean((2, 3)), self.edges(patches)]
        for scale in self.scales:
            parts.append(scale(patches))
            patches = 2 * functional.avg_pool2d(patches, 2)
        h = self.describe(torch.cat(parts, 1)).reshape(photos.shape[0], -1, WIDTH)
        h = h + self.revise(torch.cat([h, h.mean(1, keepdim=True).expand_as(h)], 2))
        shares = self.attend(h).softmax(1)[..., None]
        pooled = (shares * h.reshape(photos.shape[0], -1, HEADS, WIDTH // HEADS)).sum(1).flatten(1)
        out: Tensor = self.conclude(pooled) + pooled.new_tensor(USUAL)
        return out
