"""Clean training patches: random crops of photos, augmented."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from . import drawings
from .photos import Pixels

Patch = NDArray[np.float32]  # [H, W, 3] in [-1, 1]

LUMA = np.array([0.299, 0.587, 0.114], np.float32)

# The share of patches that each augmentation touches.
DRAWN, FLAT = 0.04, 0.01
BUSIER = 0.6  # the busier of two crops: flat ones teach little
SOFTENED = 0.04  # a camera's photo at 100% is softer than a reduced one
SOFT_CHROMA = 0.25  # most photos have been through chroma subsampling
GREY, RESATURATED, RECOLOURED, REEXPOSED = 0.04, 0.3, 0.1, 0.2


class Patches:
    """Draws square patches, each photo in proportion to its area."""

    def __init__(
        self, photos: list[Pixels], side: int, augment: bool = True, drawn: float = DRAWN, upright: bool = False
    ) -> None:
        if not photos:
            raise ValueError(f"no training photo is at least {side}x{side} pixels")
        self.photos, self.side, self.augment, self.drawn, self.upright = photos, side, augment, drawn, upright

    @cached_property
    def ends(self) -> NDArray[np.int64]:
        """The running sum of the photos' areas."""
        return np.cumsum([p.shape[0] * p.shape[1] for p in self.photos])

    def draw(self, rng: np.random.Generator) -> Patch:
        """One patch. Without augmentation it is only mirrored, and turned unless it must stay upright."""
        pixels = self._choose(rng) if self.augment else self._crop(rng)
        mirror = rng.choice([-1, 1])
        pixels = pixels[:, ::mirror] if self.upright else np.rot90(pixels[::mirror], int(rng.integers(4)))
        patch: Patch = pixels.astype(np.float32) / np.float32(255)
        if self.augment:
            patch = _regrade(rng, patch)
        return np.asarray(np.clip(patch, 0, 1) * 2 - 1, dtype=np.float32)

    def _crop(self, rng: np.random.Generator) -> Pixels:
        photo = self.photos[int(np.searchsorted(self.ends, rng.random() * self.ends[-1]))]
        top, left = (rng.integers(n - self.side + 1) for n in photo.shape[:2])
        return photo[top : top + self.side, left : left + self.side]

    def _choose(self, rng: np.random.Generator) -> Pixels:
        kind = rng.random()
        if kind < self.drawn:
            return drawings.drawing(rng, self.side)
        if kind < self.drawn + FLAT:
            return drawings.gradient(rng, self.side)
        pixels = self._crop(rng)
        if rng.random() < BUSIER:
            pixels = max(pixels, self._crop(rng), key=_busyness)
        if rng.random() < SOFTENED:
            part = self.side * rng.uniform(0.45, 0.85)
            image = Image.fromarray(pixels)
            pixels = np.asarray(image.resize(image.size, Image.Resampling.BICUBIC, (0, 0, part, part)))
        return pixels


def _busyness(pixels: Pixels) -> float:
    return float(np.abs(np.diff(pixels[::2, :, 1].astype(np.int16))).mean())


def _regrade(rng: np.random.Generator, patch: Patch) -> Patch:
    if rng.random() < RECOLOURED:
        patch = patch[..., rng.permutation(3)]
    luma = (patch @ LUMA)[..., None]
    chroma = patch - luma
    if rng.random() < SOFT_CHROMA:
        edged = np.pad(chroma, ((1, 1), (1, 1), (0, 0)), "edge")
        rows = edged[:-2] + 2 * edged[1:-1] + edged[2:]
        chroma = (rows[:, :-2] + 2 * rows[:, 1:-1] + rows[:, 2:]) / 16
    if rng.random() < GREY:
        chroma = chroma * 0
    elif rng.random() < RESATURATED:
        chroma = chroma * rng.uniform(0.3, 1.6)
    patch = luma + chroma
    if rng.random() < REEXPOSED:  # pushes highlights and shadows into clipping
        patch = (patch - 0.5) * rng.uniform(0.6, 1.5) + 0.5 + rng.uniform(-0.2, 0.2)
    return np.asarray(patch, np.float32)
