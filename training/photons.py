"""Shot noise in a blurred photo, and the data step that the library takes for it. `peak` is the photons at white."""

import numpy as np
import torch

from .spectrum import Floats, convolved

DARKEST = 0.06  # from 0 to 1: no shadow is taken to be quieter than this one, as in the library
DESCENTS = 4


def level(peak: float) -> float:
    """The noise's sigma at middle grey, in [-1, 1] units."""
    return float(np.sqrt(2 / peak))


def counted(rng: np.random.Generator, light: Floats, peak: float) -> Floats:
    """The photo of that light, clipped at white as in a file."""
    counts = rng.poisson(peak * (light / 2 + 0.5).clip(0))
    return np.asarray(np.minimum(2 * counts / peak - 1, 1), np.float32)


def move(photo: Floats, z: Floats, gain: np.ndarray, peak: float, doubt: float) -> Floats:
    """The d that minimises the misfit of z + d, with middle grey's weight as 1, plus doubt |d|^2."""
    blurred = convolved(z, gain)
    rate = np.maximum(blurred / 2 + 0.5, DARKEST)
    deviation = 2 * np.sqrt(rate / peak)
    # A white pixel counted that much or more, so it stands for the mean of that tail.
    tail = torch.special.erfcx(torch.from_numpy((1 - 1 / peak - blurred) / deviation / np.sqrt(2))).numpy()
    residual = np.where(photo >= 1, deviation * np.sqrt(2 / np.pi) / tail, photo - blurred)
    weights, even = 0.5 / rate, 1 / (abs(gain) ** 2 + np.float32(doubt))
    # Conjugate gradients, preconditioned by the answer for even weights.
    left = convolved(weights * residual, gain.conj())
    d, way, before = np.zeros_like(left), np.zeros_like(left), 1.0
    for _ in range(DESCENTS):
        guess = convolved(left, even)
        now = float((left * guess).sum()) + 1e-20
        way, before = guess + now / before * way, now
        effect = convolved(weights * convolved(way, gain), gain.conj()) + doubt * way
        length = now / (float((way * effect).sum()) + 1e-20)
        d, left = d + length * way, left - length * effect
    return d
