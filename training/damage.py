"""What happens to a photo between the scene and the user: lens, sensor, resizing, sharpening and JPEG."""

import math
from typing import NamedTuple

import numpy as np
from PIL import Image

from . import camera
from .draws import between
from .patches import Patch
from .spectrum import BANDS, Floats, bands, gaussian

MARGIN = 8  # mirrored pixels, on which a circular blur's wrapping falls
# Shares of photos. They are drawn independently.
BLURRED, NOISY, SHARPENED, GREY = 0.72, 0.72, 0.14, 0.1
RESCALED, SAVED_BEFORE, SAVED = 0.2, 0.12, 0.72
ZOOMED = 0.2  # of photos at their own size; half of these have no damage but that
# Each filter that a photo may be reduced with, and its variance in square pixels of the result.
FILTERS = (
    (Image.Resampling.BOX, 0.02),
    (Image.Resampling.HAMMING, 0.03),
    (Image.Resampling.BILINEAR, 0.12),
    (Image.Resampling.BICUBIC, 0.0),
    (Image.Resampling.LANCZOS, 0.0),
)


class Damage(NamedTuple):
    """How bad a photo is, in its own pixels and in [-1, 1] units. docs/models.md defines each."""

    bands: Floats
    softness: float
    compression: float


class Damaged(NamedTuple):
    """A photo, the truth behind it, and the damage between them."""

    photo: Floats
    clean: Patch
    damage: Damage


def compression_of(quality: float) -> float:
    """JPEG's error as a sigma."""
    return compression_of_step(16.2 * (50 / quality if quality < 50 else 2 - quality / 50))


def compression_of_step(step: float) -> float:
    """The same, from the mean of the sixteen lowest frequencies' luma steps, which is 16.2 at quality 50."""
    return float(0.06 * (step / 16) ** 0.5)


def damaged(rng: np.random.Generator, clean: Patch, scale: int, grey: bool = False, width: float = 0) -> Damaged:
    """Damage a square photo whose side is a multiple of `scale`, and reduce it by that.

    `width` is the blur's sigma in the result's pixels, in place of a random one.
    """
    grey = grey or rng.random() < GREY
    if grey:
        clean = camera.in_grey(clean)
    photo: Floats = clean
    variance, side = 0.0, len(clean) // scale
    if scale == 1 and rng.random() < ZOOMED:
        photo, variance = _zoomed(rng, photo, grey)
        if rng.random() < 0.5:
            return Damaged(camera.to_bytes(photo) / 127.5 - 1, clean, Damage(np.zeros(BANDS), variance**0.5, 0))
    elif width or rng.random() < BLURRED:
        width = width or min(np.exp(rng.normal(0 if scale == 1 else -0.95, 0.55)), 3 if scale == 1 else 1.6)
        photo, variance = _blurred(photo, _lens(rng, len(photo) + 2 * MARGIN, width * scale), scale)
    if scale > 1:
        kind, own = FILTERS[rng.integers(len(FILTERS))]
        photo, variance = camera.resized(photo, side, kind), variance + own

    # The noise goes through each later step alone too, which is how it shows in flat areas.
    noise: Floats = np.zeros_like(photo)
    if rng.random() < NOISY:
        noise = camera.any_noise(rng, side, grey)
        if scale > 1 and rng.random() < 0.55:  # The reduction averaged most of it away.
            noise = noise * rng.uniform(0.2, 0.6)
        photo = photo + noise * camera.unevenness(rng, photo)
    if rng.random() < SHARPENED:
        gain = _unsharp_mask(side, rng.uniform(0.3, 1.6), rng.uniform(0.6, 2))
        (photo, less), noise = _blurred(photo, gain, 1), _blurred(noise, gain, 1)[0]
        variance = (1 + variance) * (1 + less * 0.7) - 1
    errors = []
    if rng.random() < RESCALED:  # saved at another size, so that the grid is lost
        other, quality = round(side * np.exp(rng.normal(-0.05, 0.22))), _quality(rng, 10, 85)
        kind, own = FILTERS[rng.integers(2, len(FILTERS))]
        there = [camera.resized(p, other, Image.Resampling.LANCZOS) for p in (photo, noise)]
        photo, noise = (camera.resized(p, side, kind) for p in saved(rng, there, quality, 1))
        variance += own + 0.15 * max((side / other) ** 2 - 1, 0)
        errors.append(compression_of(quality) * min(side / other, 1.2))
    for share, lowest, cropped in ((SAVED_BEFORE, 20, 0.5), (SAVED, 45 if errors else 15, 0.15)):
        if rng.random() < share:
            quality = _quality(rng, lowest, 98)
            photo, noise = saved(rng, [photo, noise], quality, cropped)
            errors.append(compression_of(quality))
    deviations = bands(noise) if noise.std() > 1e-4 else np.zeros(BANDS)
    damage = Damage(deviations, max(variance, 0) ** 0.5, float(np.linalg.norm(errors, 4)) if errors else 0.0)
    return Damaged(camera.to_bytes(photo) / 127.5 - 1, clean, damage)


def _zoomed(rng: np.random.Generator, photo: Floats, grey: bool) -> tuple[Floats, float]:
    """A smaller shot, enlarged with its jagged edges, noise, halos and blocks; and the variance of its softness."""
    side, variance = len(photo), 0.0
    small = round(side / between(rng, 1.4, 4.4))
    zoom = side / small
    if rng.random() < BLURRED:
        photo, variance = _blurred(photo, _lens(rng, side + 2 * MARGIN, zoom * rng.uniform(0.15, 0.6)), 1)
    (down, down_variance), (up, up_variance) = (
        FILTERS[rng.integers(len(FILTERS))],
        FILTERS[rng.integers(2, len(FILTERS))],
    )
    photo = camera.resized(photo, small, down)
    if rng.random() < NOISY:
        photo = photo + camera.any_noise(rng, small, grey) * rng.uniform(0.1, 0.5)
    if rng.random() < 0.4:
        photo, less = _blurred(photo, _unsharp_mask(small, rng.uniform(0.2, 1), rng.uniform(0.6, 1.4)), 1)
        down_variance += less / 2
    if rng.random() < 0.4:
        (photo,) = saved(rng, [photo], _quality(rng, 60, 98), 0.5)
    cut_off = math.erf(math.pi / math.sqrt(2) / zoom) ** -2 - 1  # by _blurred's measure
    variance = max(variance + (down_variance + up_variance) * zoom**2, 0) + cut_off
    return camera.resized(camera.to_bytes(photo) / 127.5 - 1, side, up), variance


def _unsharp_mask(side: int, amount: float, radius: float) -> Floats:
    return 1 + amount * (1 - gaussian(side + 2 * MARGIN, radius))


def _quality(rng: np.random.Generator, lowest: int, highest: int) -> int:
    """Mostly high for a photo's last save, and mostly low for one that can still be seen under others."""
    return int(lowest + (highest - lowest) * rng.random() ** (0.6 if highest > 90 else 1.4))


def saved(rng: np.random.Generator, pictures: list[Floats], quality: int, cropped: float) -> list[Floats]:
    """The pictures, all saved alike. `cropped` is the chance that the blocks' grid has moved since."""
    top, left = rng.integers(16, size=2) * (rng.random() < cropped)
    subsampling = int(rng.choice([0, 1, 2, 2, 2, 2]))
    padded = (np.pad(p, ((top, 0), (left, 0), (0, 0)), "symmetric") for p in pictures)
    return [camera.jpeg(p, quality, subsampling)[top:, left:] for p in padded]


def _lens(rng: np.random.Generator, side: int, width: float) -> Floats:
    """The gain, at each bin of a real FFT, of a symmetric blur about as soft as a Gaussian of that sigma."""
    down, across, angle = np.fft.fftfreq(side)[:, None], np.fft.rfftfreq(side), rng.uniform(0, np.pi)
    along, athwart = (across * np.cos(a) + down * np.sin(a) for a in (angle, angle + np.pi / 2))
    stretch, kind = np.exp(rng.normal(0, 0.15)), rng.random()
    phase = 2 * np.pi * width * np.hypot(along * stretch, athwart / stretch)
    if kind < 0.42:
        gain = np.exp(-(phase**2) / 2)
    elif kind < 0.6:  # enlarged before, or sharpened by the camera: full contrast up to a limit, and none beyond
        gain = np.exp(-((phase**2 / 2) ** rng.uniform(1.2, 2.5)))
    elif kind < 0.82:  # a sharp core in a wide glow, as real lenses have
        tail = rng.uniform(0.6, 2.5)
        gain = (1 + 0.6 * phase**2 / tail) ** -tail
    elif kind < 0.92:  # missed focus: a disc, summed over chords
        chords = np.linspace(0, 1, 7)[:-1] + 1 / 12
        gain = np.average([np.cos(1.8 * phase * c) for c in chords], 0, np.sqrt(1 - chords**2))
    else:  # a short streak
        gain = np.sinc(4 * width * along) * np.exp(-(phase**2) / 8)
    return np.asarray(gain)


def _blurred(photo: Floats, gain: Floats, scale: int) -> tuple[Floats, float]:
    """The filtered photo, and the variance of the Gaussian that looks as soft once it is reduced by `scale`."""
    padded = np.pad(photo, ((MARGIN, MARGIN), (MARGIN, MARGIN), (0, 0)), "symmetric").transpose(2, 0, 1)
    planes = np.fft.irfft2(np.fft.rfft2(padded) * gain.astype(np.float32), padded.shape[1:])
    # Weighed by a Gaussian of sigma 1, a Gaussian of variance v has a mean gain of 1 / (1 + v).
    weights = gaussian(len(gain), scale)
    weights[:, 0] /= 2
    return planes.transpose(1, 2, 0)[MARGIN:-MARGIN, MARGIN:-MARGIN], float(1 / np.average(gain, None, weights) - 1)
