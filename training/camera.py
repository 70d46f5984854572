"""A made-up camera: what its photos look like at full size, and the noise that it leaves in them."""

import io
from functools import partial

import numpy as np
from PIL import Image

from .draws import between
from .patches import LUMA, Patch
from .photos import Pixels
from .spectrum import Floats, bands, filtered, gaussian

SOFT, DIM, COMPRESSED = 0.75, 0.25, 0.5  # shares of shots
FILM, PLAIN = 0.15, 0.2  # shares of noises; the rest are a sensor's
PHONE = 0.25  # of the sensors: the colour noise has been smoothed away


def resized(patch: Floats, side: int, kind: Image.Resampling, part: float | None = None) -> Patch:
    """A square patch, or its corner that is `part` pixels long, at another size."""
    box = (0, 0, part, part) if part else None
    planes = (Image.fromarray(np.ascontiguousarray(plane, np.float32)) for plane in patch.transpose(2, 0, 1))
    return np.dstack([np.asarray(plane.resize((side, side), kind, box)) for plane in planes])


def in_grey(patch: Patch) -> Patch:
    """The luma, three times."""
    return np.repeat((patch @ LUMA)[..., None], 3, axis=2)


def scene(rng: np.random.Generator, clean: Patch) -> Patch:
    """Training photos have been reduced. A camera's own are softer, and the noisy ones often dim."""
    if rng.random() < SOFT:
        clean = resized(clean, len(clean), Image.Resampling.BICUBIC, len(clean) / rng.uniform(1.1, 2.2))
    if rng.random() < DIM:
        clean = (clean + 1) * rng.uniform(0.3, 0.9) + rng.uniform(0, 0.1) - 1
    return clean.clip(-1, 1)


def any_noise(rng: np.random.Generator, side: int, grey: bool) -> Floats:
    """A sensor's noise, a film's grain, or noise that was added on a computer."""
    blur, kind = partial(gaussian, side), rng.random()
    field = rng.standard_normal((3, side, side), np.float32)
    if kind < (4 * FILM if grey else FILM):
        luma: Floats = blur(rng.uniform(0.4, 1.8)) + rng.uniform(0, 0.1) * int(rng.integers(2))
        chroma, usual = luma * rng.uniform(0, 0.7), -2.1
    elif kind > 1 - PLAIN:
        luma = blur(rng.uniform(0, 0.8))
        chroma, usual = luma * rng.uniform(0.3, 1.2), -2.75
    else:  # after demosaicing, and in-camera smoothing and sharpening
        sharpening = 1 + rng.uniform(0, 1.2) * rng.integers(2) * (1 - blur(rng.uniform(0.8, 1.6)))
        luma = (blur(rng.uniform(0, 1.3)) + rng.uniform(0, 0.12)) * sharpening
        chroma, usual = blur(between(rng, 0.4, 4)) * np.exp(rng.normal(0, 0.55)), -2.95
        chroma = chroma * (rng.uniform(0, 0.3) if rng.random() < PHONE else 1)
        field *= np.abs(field) ** (rng.uniform(0, 0.7) * rng.integers(2))  # heavy tails
    balance, tint = np.exp(rng.normal(0, 0.2)), np.exp(rng.normal(0, 0.1, 3))
    if grey:
        chroma, tint = 0 * chroma, np.ones(3)
    shaped = filtered(field, [luma, chroma * balance, chroma / balance]) * tint
    strength = np.clip(np.exp(rng.normal(usual, 0.75)), 0.008, 0.6)
    return np.asarray(shaped * strength / np.sqrt(np.mean(bands(shaped) ** 2)), np.float32)


def unevenness(rng: np.random.Generator, clean: Floats) -> Floats:
    """How much stronger than usual a photo's noise is at each sample."""
    kind = rng.random()
    if kind < 0.2:
        return np.ones_like(clean)
    if kind < 0.35:  # Shot noise, under a tone curve that crushes the shadows.
        rising = ((clean + 1).clip(0) / 2 + rng.uniform(0.002, 0.05)) ** rng.uniform(0.3, 1)
        return np.asarray((rising / np.sqrt(np.mean(rising**2))).clip(max=2.5))
    by_brightness = np.exp(rng.normal(-0.2, 0.35) * (clean - clean.mean()))
    if kind < 0.5:  # under a curve that flattens both the shadows and the lights
        by_brightness = (
            1.2 - rng.uniform(0.3, 0.95) * np.square(clean @ LUMA - rng.uniform(-0.3, 0.1)).clip(max=1)[..., None]
        )
    # A camera's own noise reduction spares the busy parts.
    grey = clean @ LUMA
    slope = np.fft.irfft2(np.fft.rfft2(np.hypot(*np.gradient(grey))) * gaussian(len(clean), 2), grey.shape)
    return np.asarray(by_brightness * (1 + rng.uniform(0, 1) * rng.integers(2) * np.tanh(slope / 0.04)[..., None]))


def shot(rng: np.random.Generator, clean: Patch, grey: bool = False) -> tuple[Floats, Floats]:
    """A noisy photo of a scene, and the bands of its noise."""
    field = any_noise(rng, len(clean), grey)
    noisy = (clean + field * unevenness(rng, clean)).clip(-1, 1)
    if rng.random() < COMPRESSED:
        quality, subsampling = int(rng.integers(75, 99)), int(rng.integers(3))
        noisy, field = (jpeg(p, quality, subsampling) for p in (noisy, field))
    return noisy, bands(field)


def with_margin(rng: np.random.Generator, clean: Patch, noisy: Floats) -> tuple[Patch, Floats]:
    """Both, with a strip of paper or a bar along one side."""
    strip = np.rot90(np.indices(clean.shape)[0] < rng.uniform(0.05, 0.4) * len(clean), int(rng.integers(4)))
    tone = np.float32(rng.choice([-1, 1]) * rng.uniform(0.6, 1))
    paper = tone + rng.uniform(0, 0.02) * rng.standard_normal((*clean.shape[:2], 1))
    return np.where(strip, tone, clean), np.where(strip, paper, noisy)


def jpeg(patch: Floats, quality: int, subsampling: int) -> Floats:
    """The patch, once saved and opened again."""
    file = io.BytesIO()
    Image.fromarray(to_bytes(patch)).save(file, "JPEG", quality=quality, subsampling=subsampling)
    return np.asarray(np.asarray(Image.open(file)) / 127.5 - 1)


def to_bytes(patch: Floats) -> Pixels:
    """Round to 8 bits."""
    return np.asarray(np.rint((patch.clip(-1, 1) + 1) * 127.5), np.uint8)
