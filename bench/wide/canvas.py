"""What the makers of pictures share. Values are on the 0-255 scale."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy import signal

Pixels = NDArray[np.uint8]  # [H, W, 3]
Values = NDArray[Any]
Random = np.random.Generator
GAMMA = 2.2


def to_bytes(values: Values) -> Pixels:
    return np.asarray(np.clip(np.rint(values), 0, 255), np.uint8)


def between(rng: Random, low: float, high: float) -> float:
    """A size, as likely in each octave as in the next."""
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def colour(rng: Random, low: int = 0, high: int = 255) -> tuple[int, ...]:
    return tuple(int(c) for c in rng.integers(low, high + 1, 3))


def clouds(rng: Random, side: int, size: float) -> Values:
    """A smooth random field [side, side], with features of about that size and a deviation of about 1."""
    cells = max(round(side / size), 2)
    coarse = Image.fromarray(rng.standard_normal((cells, cells), np.float32))
    return np.asarray(coarse.resize((side, side), Image.Resampling.BICUBIC))


def disc(radius: float) -> Values:
    reach = int(radius) + 1
    return np.asarray(np.clip(radius + 0.5 - np.hypot(*np.mgrid[-reach : reach + 1, -reach : reach + 1]), 0, 1))


def blurred(picture: Values, kernel: Values, gamma: float = GAMMA) -> Values:
    """Blurs light, as a lens does, in which white stands for something brighter. With a gamma of 1 it is an editor."""
    light = (picture.clip(0, 255).astype(np.float32) / 255) ** gamma
    if gamma != 1 and (light > 0.95).mean() < 0.2:  # More white than that is paper, and not a highlight.
        light *= 1 + 2 * np.clip((light.min(axis=2, keepdims=True) - 0.92) / 0.08, 0, 1)
    reach = len(kernel) // 2
    light = np.pad(light, ((reach, reach), (reach, reach), (0, 0)), "symmetric")
    mixed = signal.fftconvolve(light, (kernel / kernel.sum()).astype(np.float32)[..., None], "valid", axes=(0, 1))
    return np.asarray(255 * mixed.clip(0, 1) ** (1 / gamma))
