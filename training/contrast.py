"""Local contrast, band by band: how much texture there is, but not exactly where."""

import math

import torch
from torch import Tensor
from torch.nn import functional

# Energy is pooled over (window, step) at each scale. Each window is a whole number of steps: else
# some pixels would count more than others, and the network would put its texture on their grid.
POOLING = ((8, 4), (3, 1))
STRIDE = 3  # between scales; odd, so that no phase of the network's 2x2 cells goes unseen


def amplitudes(images: Tensor) -> list[Tensor]:
    """The root mean square of each band of luma, pooled; [N, bands, h, w] for each of two scales.

    The bands are those of a sliding 4x4 cosine transform. Over all of them the squares add up to
    the luma's variance, so differences in amplitude are on the scale of squared errors. Chroma is
    left out: invented colour shows as speckle.
    """
    index = torch.arange(4, device=images.device)
    line = torch.cos(math.pi * index[:, None] * (2 * index + 1) / 8)
    line = functional.normalize(line, dim=1)
    filters = (line[:, None, :, None] * line[None, :, None, :]).reshape(16, 1, 4, 4) / 4
    low = images.sum(1, keepdim=True) / math.sqrt(3)
    scales = []
    for window, step in POOLING:
        bands = functional.conv2d(low, filters)
        energy = functional.avg_pool2d(bands[:, 1:].square(), min(window, *bands.shape[2:]), step)
        scales.append((energy + 1e-8).sqrt())
        low = bands[:, :1, ::STRIDE, ::STRIDE]
    return scales
