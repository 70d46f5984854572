"""The noise that the prior is taught to remove. All of it is made from the clean patches.

The network is told a sigma and `grain`, which is all zero for white noise. docs/models.md defines
its nine entries: six bands of the noise's spectrum; whether the "noise" is the error left by
enlarging, or by JPEG compression; and whether it was clipped at black and white.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from PIL import Image

from . import camera
from .patches import LUMA, Patch
from .spectrum import BANDS, OPPONENT, SCALES, Floats, bands

ENLARGED, COMPRESSED, CLIPPED, GRAIN = range(BANDS, BANDS + 4)  # three indices, and the length

SIGMA_RANGE = (0.005, 10.0)  # in [-1, 1] units; 1/255 is 0.0078
# Shares of patches. The rest get white noise.
ENLARGING, COMPRESSION = 0.15, 0.08
CAMERA, CHROMA, GREY = 0.19, 0.012, 0.025
CLIPPING = 0.5  # files clip their noise; the solvers' iterates do not
# A photo's noise is estimated, and varies across it, so the network must look for itself too.
LEVEL_ERROR, BAND_ERROR = 0.3, 0.15  # deviations of the logarithm of what it is told
FALSE_ALARMS = 0.08  # of camera patches: told of noise that is only their own texture


class Noisy(NamedTuple):
    """A clean patch, the same with noise, and what the network is told of that noise."""

    clean: Patch
    noisy: Floats
    sigma: float
    grain: Floats


def white(rng: np.random.Generator, clean: Patch, sigma: float) -> Noisy:
    """Independent Gaussian noise, as the paper has it."""
    noisy = clean + sigma * rng.standard_normal(clean.shape, np.float32)
    return Noisy(clean, noisy, sigma, np.zeros(GRAIN))


def uniform_time(rng: np.random.Generator, clean: Patch) -> Noisy:
    """White noise at a time s drawn uniformly, for the paper's recipe."""
    s = rng.uniform(1e-4, 1)
    return white(rng, clean, (1 - s) / s)


def mixed(rng: np.random.Generator, clean: Patch) -> Noisy:
    """The shipped model's mixture."""
    kind = rng.random()
    if kind < ENLARGING:
        return _enlarged(rng, clean)
    return _compressed(rng, clean) if kind < ENLARGING + COMPRESSION else additive(rng, clean)


def additive(rng: np.random.Generator, clean: Patch) -> Noisy:
    """The kinds that are independent of the photo, and so have a flow in the paper's sense."""
    kind = rng.random()
    if kind < CAMERA:
        return _camera(rng, clean)
    sigma = _level(rng)
    if kind < CAMERA + CHROMA:
        noise = sigma * _chroma(rng, len(clean))
        return _described(clean, clean + noise, bands(noise))
    if kind < CAMERA + CHROMA + GREY:
        clean = np.repeat(clean.mean(axis=2, keepdims=True), 3, axis=2)
        noisy = clean + sigma / np.sqrt(3) * rng.standard_normal((*clean.shape[:2], 1))
        sample = _described(clean, noisy, np.repeat([sigma, 0], SCALES))
    else:
        sample = white(rng, clean, sigma)
    if sigma < 0.8 and rng.random() < CLIPPING:
        return _clipped(sample)
    return sample


def _clipped(sample: Noisy) -> Noisy:
    return sample._replace(noisy=sample.noisy.clip(-1, 1), grain=sample.grain + np.eye(GRAIN)[CLIPPED])


def _level(rng: np.random.Generator) -> float:
    """Mostly the levels of photos and of the solvers' steps, with some of the whole range."""
    if rng.random() < 0.12:
        return float(np.exp(rng.uniform(*np.log(SIGMA_RANGE))))
    return float(np.clip(np.exp(rng.normal(-1.75, 0.8)), *SIGMA_RANGE))


def _described(clean: Patch, noisy: Floats, deviations: Floats) -> Noisy:
    sigma = max(float(np.sqrt(np.mean(deviations**2))), SIGMA_RANGE[0])
    return Noisy(clean, noisy, sigma, np.append(deviations / sigma - 1, np.zeros(GRAIN - BANDS)))


def _chroma(rng: np.random.Generator, side: int) -> Floats:
    """Noise in colour alone: what is unsure in colourising."""
    noise = rng.standard_normal((side, side, 2)) @ OPPONENT[1:]
    return np.asarray(noise - (noise @ LUMA)[..., None])


def _camera(rng: np.random.Generator, clean: Patch) -> Noisy:
    if rng.random() < FALSE_ALARMS:
        return _clipped(_described(clean, clean, np.minimum(bands(camera.noise(rng, len(clean))), bands(clean))))
    clean = camera.scene(rng, clean)
    noisy, deviations = camera.shot(rng, clean)
    error = rng.normal(0, BAND_ERROR, BANDS) + rng.normal(0, LEVEL_ERROR)
    return _clipped(_described(clean, noisy, deviations * np.exp(error)))


def _enlarged(rng: np.random.Generator, clean: Patch) -> Noisy:
    """Reduce to 8 bits, and enlarge as the solver does: bicubically, then true to the reduction."""
    scale, side = int(rng.choice([2, 2, 3, 4, 4])), len(clean)
    before = int(rng.integers(3)) if scale == 3 else 0  # thirds fall on the network's grid in every way
    padding = (before, -(side + before) % scale)
    planes = np.pad(clean, (padding, padding, (0, 0)), "symmetric").transpose(2, 0, 1)
    down, up, inverse = _resamplers(planes.shape[1], scale)
    small = np.rint(((down @ planes @ down.T).clip(-1, 1) + 1) * 127.5) / 127.5 - 1
    large = up @ small @ up.T
    large += inverse @ (small - down @ large @ down.T) @ inverse.T
    noisy = large[:, before : before + side, before : before + side].transpose(1, 2, 0)
    return Noisy(clean, noisy, 0.02 * (scale + 1), np.eye(GRAIN)[ENLARGED] * scale / 2)


@cache
def _resamplers(side: int, scale: int) -> tuple[Floats, Floats, Floats]:
    """Matrices for one axis: Pillow's bicubic down and up, and the pseudo-inverse of down."""

    def matrix(size: int, to: int) -> Floats:
        return np.asarray(Image.fromarray(np.eye(size, dtype=np.float32)).resize((size, to), Image.Resampling.BICUBIC))

    down = matrix(side, side // scale)
    return down, matrix(side // scale, side), np.linalg.pinv(down)


def _compressed(rng: np.random.Generator, clean: Patch) -> Noisy:
    quality, subsampling = int(5 + 90 * rng.random() ** 1.8), int(rng.choice([0, 1, 2, 2, 2, 2]))
    top, left = rng.integers(16, size=2) * (rng.random() < 0.3)  # cropped since it was saved
    whole = np.pad(clean, ((top, 0), (left, 0), (0, 0)), "symmetric")
    noisy = camera.jpeg(whole, quality, subsampling)[top:, left:]
    # The mean of the sixteen lowest frequencies' luma steps, which is 16.2 at quality 50.
    step = 16.2 * (50 / quality if quality < 50 else 2 - quality / 50)
    return Noisy(clean, noisy, 0.06 * (step / 16) ** 0.5, np.eye(GRAIN)[COMPRESSED])
