"""A made-up camera: what its photos look like at full size, and the noise that it leaves in them."""

import io
from functools import partial

import numpy as np
from PIL import Image

from .patches import LUMA, Patch
from .photos import Pixels
from .spectrum import Floats, bands, filtered, gaussian

SOFT, DIM, COMPRESSED = 0.75, 0.25, 0.5  # shares of shots


def scene(rng: np.random.Generator, clean: Patch) -> Patch:
    """Training photos have been reduced. A camera's own are softer, and the noisy ones often dim."""
    if rng.random() < SOFT:
        side = len(clean)
        part = side / rng.uniform(1.1, 2.2)
        planes = (Image.fromarray(plane) for plane in clean.transpose(2, 0, 1))
        enlarged = (p.resize((side, side), Image.Resampling.BICUBIC, (0, 0, part, part)) for p in planes)
        clean = np.dstack([np.asarray(p) for p in enlarged])
    if rng.random() < DIM:
        clean = (clean + 1) * rng.uniform(0.3, 0.9) + rng.uniform(0, 0.1) - 1
    return clean.clip(-1, 1)


def noise(rng: np.random.Generator, side: int) -> Floats:
    """Sensor noise after demosaicing, and in-camera smoothing and sharpening."""
    blur = partial(gaussian, side)
    sharpening = 1 + rng.uniform(0, 1.2) * rng.integers(2) * (1 - blur(rng.uniform(0.8, 1.6)))
    luma = (blur(rng.uniform(0, 1.3)) + rng.uniform(0, 0.12)) * sharpening
    chroma = blur(np.exp(rng.uniform(np.log(0.4), np.log(4)))) * np.exp(rng.normal(0, 0.55))
    field = rng.standard_normal((3, side, side))
    field *= np.abs(field) ** (rng.uniform(0, 0.7) * rng.integers(2))  # heavy tails
    balance = np.exp(rng.normal(0, 0.2))
    shaped = filtered(field, [luma, chroma * balance, chroma / balance]) * np.exp(rng.normal(0, 0.1, 3))
    strength = np.clip(np.exp(rng.normal(-2.75, 0.65)), 0.01, 0.5)
    return np.asarray(shaped * strength / np.sqrt(np.mean(bands(shaped) ** 2)))


def shot(rng: np.random.Generator, clean: Patch) -> tuple[Floats, Floats]:
    """A noisy photo of a scene, and the bands of its noise."""
    field = noise(rng, len(clean))
    by_brightness = np.exp(rng.normal(-0.2, 0.35) * (clean - clean.mean()))
    # A camera's own noise reduction spares the busy parts.
    grey = clean @ LUMA
    slope = np.fft.irfft2(np.fft.rfft2(np.hypot(*np.gradient(grey))) * gaussian(len(clean), 2), grey.shape)
    by_detail = 1 + rng.uniform(0, 1) * rng.integers(2) * np.tanh(slope / 0.04)[..., None]
    noisy = (clean + field * by_brightness * by_detail).clip(-1, 1)
    if rng.random() < COMPRESSED:
        quality, subsampling = int(rng.integers(75, 99)), int(rng.integers(3))
        noisy, field = (jpeg(p, quality, subsampling) for p in (noisy, field))
    return noisy, bands(field)


def jpeg(patch: Floats, quality: int, subsampling: int) -> Floats:
    """The patch, once saved and opened again."""
    file = io.BytesIO()
    Image.fromarray(to_bytes(patch)).save(file, "JPEG", quality=quality, subsampling=subsampling)
    return np.asarray(np.asarray(Image.open(file)) / 127.5 - 1)


def to_bytes(patch: Floats) -> Pixels:
    """Round to 8 bits."""
    return np.asarray(np.rint((patch.clip(-1, 1) + 1) * 127.5), np.uint8)
