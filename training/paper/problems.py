"""The paper's five linear problems. Sizes are those for its 128-pixel photos, scaled to the crops' side."""

from collections.abc import Collection
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from ..deblurring import Blur, shake
from .baselines import Linear, Observed

NAMES = ("random-inpainting", "motion-deblurring", "gaussian-deblurring", "super-resolution", "box-inpainting")
PAPER_SIDE = 128
NOISE, SPARSE_NOISE = 0.05, 0.01  # in [-1, 1] units


class Problem(NamedTuple):
    """An observation, and how the library is asked to restore it."""

    seen: Observed
    task: str
    params: dict[str, Any]


def problems(clean: Tensor, seed: int, names: Collection[str] = NAMES) -> dict[str, Problem]:
    """Damage square crops, [N, 3, side, side], in each of the named ways."""
    side, generator = clean.shape[2], torch.Generator().manual_seed(seed)
    zoom = side / PAPER_SIDE

    def observe(operator: Linear, sigma: float, guess: Linear = lambda y: y) -> Observed:
        y = operator(clean)
        y = y + sigma * torch.randn(y.shape, generator=generator)
        return Observed(operator, y, sigma, guess(y))

    def masked(known: Tensor, sigma: float) -> Problem:
        def filled(y: Tensor) -> Tensor:
            return torch.where(known, y, (y * known).sum((2, 3), keepdim=True) / known.sum())

        return Problem(observe(partial(torch.mul, known), sigma, filled), "inpaint", {"mask": ~known.numpy()})

    def blurred(blur: Blur) -> Problem:
        kernel = _kernel(blur, round(15 * zoom))
        params = {"kernel": (kernel / kernel.max()).numpy(), "noise": 127.5 * NOISE}
        return Problem(observe(partial(_convolved, kernel), NOISE), "deblur", params)

    outside, margin = torch.ones(side, side, dtype=torch.bool), round(34 * zoom)
    outside[margin:-margin, margin:-margin] = False
    small = observe(partial(_resized, side // 4), NOISE, partial(_resized, side))
    made = (
        masked(torch.rand(side, side, generator=generator) < 0.1, SPARSE_NOISE),
        blurred(shake(np.random.default_rng(0), 12 * zoom)._replace(softness=0.5)),
        blurred(Blur(np.zeros(1, complex), np.ones(1), 3 * zoom)),
        Problem(small, "upscale", {"scale": 4, "noise": 127.5 * NOISE}),
        masked(outside, NOISE),
    )
    return {name: problem for name, problem in zip(NAMES, made, strict=True) if name in names}


def _kernel(blur: Blur, reach: int) -> Tensor:
    side = 2 * reach + 1
    taps = np.fft.fftshift(np.fft.irfft2(blur.gain(side), (side, side))).clip(0)
    return torch.tensor(taps / taps.sum(), dtype=torch.float32)


def _convolved(kernel: Tensor, x: Tensor) -> Tensor:
    reach = len(kernel) // 2
    padded = functional.pad(x, [reach] * 4, "reflect")
    size = padded.shape[2:]
    whole: Tensor = torch.fft.irfft2(torch.fft.rfft2(padded) * torch.fft.rfft2(kernel, size), size)
    return whole[..., 2 * reach :, 2 * reach :]


def _resized(side: int, x: Tensor) -> Tensor:
    return functional.interpolate(x, (side, side), mode="bicubic", antialias=True)
