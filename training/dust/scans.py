"""Made-up scans: a patch of a print, marks on it, and what the scanner does to both."""

from collections import deque
from typing import NamedTuple

import numpy as np
from PIL import Image

from .. import camera
from ..patches import LUMA, Patches
from ..photos import Pixels
from ..spectrum import Floats
from .marks import mark

SIDE = 80
# Shares of scans.
STARRY, OLD, SOFT, GRAINY, SHARPENED, COMPRESSED, HOT = 0.025, 0.35, 0.3, 0.35, 0.15, 0.25, 0.08
AGAIN, REMEMBERED = 0.3, 600  # the share of patches that come from the latest so many misleading ones
COVERED = 0.07  # of a pixel, from which it belongs to the mark


class Scan(NamedTuple):
    """The photo, [H, W, 3]; where its marks are; how far they moved each pixel; and the patch that it shows."""

    photo: Floats
    marked: Floats
    harm: Floats
    patch: Floats


class Scans:
    """Draws scans. Marks are slow to draw, so they come from a stock, turned and mirrored."""

    def __init__(self, photos: list[Pixels], stock: int, seed: int) -> None:
        self.rng, self.patches = np.random.default_rng(seed), Patches(photos, SIDE)
        self.marks = [mark(self.rng, SIDE) for _ in range(stock)]
        self.misleading: deque[Floats] = deque(maxlen=REMEMBERED)  # patches that raised a false alarm

    def draw(self) -> Scan:
        rng = self.rng
        starry, old = rng.random() < STARRY, rng.random() < OLD
        if starry:
            patch = _stars(rng)
        elif rng.random() < AGAIN * len(self.misleading) / REMEMBERED:
            patch = _turned(rng, self.misleading[rng.integers(len(self.misleading))])
        else:
            patch = self.patches.draw(rng)
        clean = patch
        if rng.random() < SOFT:
            clean = camera.resized(clean, SIDE, Image.Resampling.BICUBIC, SIDE / np.exp(rng.uniform(0.1, 1.3)))
        tint = np.array([1, 0.1, -1.2]) * rng.uniform(0, 0.25) * old * rng.integers(2)
        if old:
            clean = camera.in_grey(clean) * rng.uniform(0.5, 1) + rng.normal(0, 0.15) + tint
        photo, marked = clean.clip(-1, 1), np.zeros((SIDE, SIDE))
        for _ in range(rng.choice(5, p=[0.7, 0.3, 0, 0, 0] if starry else [0.25, 0.3, 0.23, 0.14, 0.08])):
            cover = _turned(rng, self.marks[rng.integers(len(self.marks))])
            opacity = rng.uniform(0.6, 1) if rng.random() < 0.7 else rng.uniform(0.15, 0.6)
            photo = photo + (_colour(rng, tint, old) - photo) * (opacity * cover)[..., None]
            marked = np.maximum(marked, cover > min(COVERED, cover.max() / 3))
        if not old and rng.random() < HOT:
            for y, x in rng.integers(SIDE, size=(rng.integers(1, 5), 2)):
                size, channels = rng.choice([1, 1, 2]), rng.random(3) < 0.6
                photo[y : y + size, x : x + size, channels] = rng.uniform(0.4, 1)
                marked[y : y + size, x : x + size] = 1
        harm = np.abs(photo - clean.clip(-1, 1)).max(axis=2)
        return Scan(_scanned(rng, photo, old), marked, harm, patch)


def _turned(rng: np.random.Generator, square: Floats) -> Floats:
    return np.ascontiguousarray(np.rot90(square[:: rng.choice([-1, 1])], int(rng.integers(4))))


def _colour(rng: np.random.Generator, tint: Floats, grey: bool) -> Floats:
    level = 1 - rng.exponential(0.13) if rng.random() < 0.72 else rng.exponential(0.13) - 1
    stain = rng.normal(0, rng.choice([0, 0.03, 0.15], p=[0.5, 0.4, 0.1]), 3) * (tint.any() or not grey)
    return np.asarray(np.clip(level + tint * rng.random() + stain, -1, 1))


def _stars(rng: np.random.Generator) -> Floats:
    """A night sky: many points of one shape, most of them faint. None is a mark."""
    count, width, line = rng.integers(12, 120), rng.uniform(0.5, 1.4), np.arange(SIDE)
    down, across = np.exp(-((line - rng.uniform(0, SIDE, (2, count, 1))) ** 2) / (2 * width**2))
    colours = 0.15 * (1 + rng.pareto(1.1, (count, 1))) * np.exp(rng.normal(0, 0.15, (count, 1)) * [1, 0, -1])
    sky = rng.exponential(0.12) * np.exp(rng.normal(0, 0.3, 3))
    return np.asarray(2 * np.tanh((sky + np.einsum("ny,nx,nc->yxc", down, across, colours, optimize=True)) / 2) - 1)


def _scanned(rng: np.random.Generator, photo: Floats, grey: bool) -> Floats:
    if rng.random() < GRAINY:
        noise = camera.any_noise(rng, SIDE, grey)
        photo = photo + noise * min(0.6, 0.12 / (noise @ LUMA).std())
    if rng.random() < SHARPENED:
        edged = np.pad(photo, ((1, 1), (1, 1), (0, 0)), "edge")
        around = (edged[:-2, 1:-1] + edged[2:, 1:-1] + edged[1:-1, :-2] + edged[1:-1, 2:]) / 4
        photo = photo + rng.uniform(0.3, 1.3) * (photo - around)
    if rng.random() < COMPRESSED:
        photo = camera.jpeg(photo, int(rng.integers(55, 96)), int(rng.integers(3)))
    return np.asarray(photo.clip(-1, 1))
