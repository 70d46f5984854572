"""Holes as the library shows them to the network: filled smoothly, and marked with a chequer of colour."""

import numpy as np
import torch
from PIL import Image, ImageDraw
from torch import Tensor
from torch.nn import functional

from .patches import Patch
from .spectrum import Floats

SIGMA = 0.1
MARK = 0.1 * np.array([1, -1, 1], np.float32)  # No photo has such fine colour, so the mask needs no input of its own.
SCATTERED = 0.22  # the share of masks that are single pixels
DIFFUSION = 12  # rounds


def any_mask(rng: np.random.Generator, side: int) -> Floats:
    """1 in the holes: scattered pixels, or enough scratches and spots to learn from."""
    if rng.random() < SCATTERED:
        return np.asarray(rng.random((side, side)) < 0.96 - 0.7 * rng.random() ** 3, np.float32)
    return marks(rng, side)


def marks(rng: np.random.Generator, side: int) -> Floats:
    """1 in scratches and spots."""
    image, share = Image.new("1", (side, side)), rng.uniform(0.06, 0.3)
    pen = ImageDraw.Draw(image)
    while np.asarray(image).mean() < share:
        at, kind = rng.uniform(0, side, 2), rng.random()
        if kind < 0.35:
            heading = rng.uniform(0, 2 * np.pi) + np.cumsum(rng.normal(0, rng.choice([0, 0.3]), 12))
            path = rng.uniform(2, 8) * np.cumsum([np.cos(heading), np.sin(heading)], axis=1).T
            pen.line((at + path - path.mean(0)).ravel().tolist(), 1, int(1 + 9 * rng.random() ** 1.5), "curve")
        else:
            radii = (1 + 11 * rng.random() ** 2) * rng.uniform(0.7, 1, 2)
            (pen.ellipse if kind < 0.9 else pen.rectangle)([*(at - radii), *(at + radii)], 1)
    return np.asarray(image, np.float32)


def _spread(weighted: Tensor, weights: Tensor) -> Tensor:
    coarse = torch.zeros_like(weighted)
    if weights.shape[-1] > 1:
        sums = (4 * functional.avg_pool2d(planes, 2, ceil_mode=True) for planes in (weighted, weights))
        coarse = functional.interpolate(_spread(*sums), weighted.shape[2:], mode="bilinear")
    return weighted / weights.clamp(min=1) + (1 - weights).clamp(min=0) * coarse


def shown(clean: Patch, mask: Floats, sign: float) -> Floats:
    """What the network is given. A mirror image turns the chequer's `sign`."""
    photo, known = torch.tensor(clean).permute(2, 0, 1)[None], 1 - torch.tensor(mask)[None, None]
    x = _spread(photo * known, known)
    for _ in range(DIFFUSION):
        x = functional.pad(x, (1, 1, 1, 1), "replicate")
        x = x[:, :, :-2] + 2 * x[:, :, 1:-1] + x[:, :, 2:]
        x = torch.lerp((x[..., :-2] + 2 * x[..., 1:-1] + x[..., 2:]) / 16, photo, known)
    chequer = sign * (1 - 2 * (np.indices(mask.shape).sum(0) % 2)) * mask
    return np.asarray(x[0].permute(1, 2, 0).numpy() + chequer[..., None] * MARK, np.float32)
