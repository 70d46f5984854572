"""The noise that the prior is taught to remove. All of it is made from the clean patches.

The network is told a sigma and `grain`, which is all zero for white noise. docs/models.md defines
its nine entries: six bands of the noise's spectrum; whether the "noise" is the error left by
enlarging, or by JPEG compression; and whether it was clipped at black and white.
"""

import io
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from .patches import LUMA, Patch

Floats = NDArray[np.floating]

SCALES = 3
BANDS = 2 * SCALES
ENLARGED, COMPRESSED, CLIPPED, GRAIN = range(BANDS, BANDS + 4)  # three indices, and the length
OPPONENT = np.array([[1, 1, 1], [1, 0, -1], [1, -2, 1]]) / np.sqrt([[3], [2], [6]])

SIGMA_RANGE = (0.005, 10.0)  # in [-1, 1] units; 1/255 is 0.0078
# Shares of patches. The rest get white noise.
ENLARGING, COMPRESSION = 0.1, 0.06
CAMERA, CHROMA, GREY = 0.16, 0.012, 0.025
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


def bands(noise: Floats) -> Floats:
    """Measure the six deviations of a square [H, W, 3] field."""
    power = np.abs(np.fft.fft2(noise @ OPPONENT.T, axes=(0, 1), norm="ortho")) ** 2
    line = np.abs(np.fft.fftfreq(len(noise)))
    frequency = np.maximum(line[:, None], line)
    edges = [1, 1 / 4, 1 / 8, 1 / 16]
    table = np.array([power[(low <= frequency) & (frequency < high)].mean(axis=0) for high, low in pairwise(edges)])
    return np.asarray(np.sqrt(np.concatenate([table[:, 0], table[:, 1:].mean(axis=1)])))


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


def _radius(side: int) -> Floats:
    """Cycles a pixel, at each bin of a real FFT."""
    return np.asarray(np.hypot(np.fft.fftfreq(side)[:, None], np.fft.rfftfreq(side)))


def _filtered(field: Floats, gains: list[Floats]) -> Floats:
    """Filter white opponent planes [3, H, W], and return RGB [H, W, 3]."""
    planes = np.fft.irfft2(np.fft.rfft2(field) * np.stack(gains), field.shape[1:])
    return np.asarray(planes.transpose(1, 2, 0) @ OPPONENT)


def _chroma(rng: np.random.Generator, side: int) -> Floats:
    """Noise in colour alone: what is unsure in colourising."""
    flat = np.ones_like(_radius(side))
    noise = _filtered(rng.standard_normal((3, side, side)), [0 * flat, flat, flat])
    return np.asarray(noise - (noise @ LUMA)[..., None])


def _camera(rng: np.random.Generator, clean: Patch) -> Noisy:
    """Sensor noise after demosaicing, in-camera smoothing and sharpening, and JPEG."""
    side = len(clean)

    def blur(sigma: float) -> Floats:
        return np.asarray(np.exp(-2 * (np.pi * sigma * _radius(side)) ** 2))

    sharpening = 1 + rng.uniform(0, 1.2) * rng.integers(2) * (1 - blur(rng.uniform(0.8, 1.6)))
    luma = (blur(rng.uniform(0, 1.1)) + rng.uniform(0, 0.12)) * sharpening
    chroma = blur(np.exp(rng.uniform(np.log(0.4), np.log(3.5)))) * np.exp(rng.normal(0, 0.55))
    field = rng.standard_normal((3, side, side))
    field *= np.abs(field) ** (rng.uniform(0, 0.7) * rng.integers(2))  # heavy tails
    balance = np.exp(rng.normal(0, 0.2))
    noise = _filtered(field, [luma, chroma * balance, chroma / balance])
    noise *= np.exp(rng.normal(0, 0.1, 3))
    noise *= np.clip(np.exp(rng.normal(-2.65, 0.65)), 0.01, 0.5) / np.sqrt(np.mean(bands(noise) ** 2))
    by_brightness = np.exp(rng.normal(-0.2, 0.3) * (clean - clean.mean()))
    # A camera's own noise reduction spares the busy parts.
    grey = clean @ LUMA
    slope = np.fft.irfft2(np.fft.rfft2(np.hypot(*np.gradient(grey))) * blur(2), grey.shape)
    by_detail = 1 + rng.uniform(0, 1) * rng.integers(2) * np.tanh(slope / 0.04)[..., None]
    if rng.random() < FALSE_ALARMS:
        return _clipped(_described(clean, clean, np.minimum(bands(noise), bands(clean))))
    noisy = (clean + noise * by_brightness * by_detail).clip(-1, 1)
    if rng.random() < 0.5:
        quality, subsampling = int(rng.integers(75, 99)), int(rng.integers(3))
        noisy, noise = (_jpeg(p, quality, subsampling) for p in (noisy, noise))
    error = rng.normal(0, BAND_ERROR, BANDS) + rng.normal(0, LEVEL_ERROR)
    return _clipped(_described(clean, noisy, bands(noise) * np.exp(error)))


def _jpeg(patch: Floats, quality: int, subsampling: int) -> Floats:
    file = io.BytesIO()
    pixels = np.rint((patch.clip(-1, 1) + 1) * 127.5).astype(np.uint8)
    Image.fromarray(pixels).save(file, "JPEG", quality=quality, subsampling=subsampling)
    return np.asarray(np.asarray(Image.open(file)) / 127.5 - 1)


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
    noisy = _jpeg(np.pad(clean, ((top, 0), (left, 0), (0, 0)), "symmetric"), quality, subsampling)[top:, left:]
    # The mean of the sixteen lowest frequencies' luma steps, which is 16.2 at quality 50.
    step = 16.2 * (50 / quality if quality < 50 else 2 - quality / 50)
    return Noisy(clean, noisy, 0.06 * (step / 16) ** 0.5, np.eye(GRAIN)[COMPRESSED])
