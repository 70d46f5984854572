"""Made-up scans: a patch of a print, marks on it, and what the scanner does to both."""

from collections import deque
from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from PIL import Image

from .. import camera
from ..draws import between
from ..patches import LUMA
from ..photos import Pixels
from ..spectrum import Floats
from . import marks
from .folds import folds
from .scenes import Scenes
from .strokes import clouds, turned

SIDE, SHEET = 112, 256
# Shares of scans.
CRACKED, DUSTY, SCRATCHED, HOT = 0.55, 0.4, 0.2, 0.03
TONED, FADED, SOFT, GRAINY, NOISY, SHARPENED, COMPRESSED = 0.45, 0.2, 0.55, 0.45, 0.25, 0.15, 0.25
FOLDED, ENLARGED, DIMMED = 0.3, 0.35, 0.35  # shares of cracked scans
FINE = 0.25  # the share of dusty scans
AGAIN, REMEMBERED = 0.25, 1500  # the share of patches that come from the latest so many misleading ones
REDRAWN, KEPT = 0.04, 500  # Sheets are slow to draw: the share that are new, and how many of a kind are kept.
COVERED = 0.06  # of a pixel, from which it belongs to the mark
YELLOWING = np.array([0.02, 0.08, 0.24], np.float32)


class Scan(NamedTuple):
    """Colours run from 0 to 1."""

    photo: Floats  # [H, W, 3]
    marked: Floats  # [H, W], as are the next two
    harm: Floats  # how far the marks moved each pixel
    detail: Floats  # how far a fill would move it, had it been left unmarked
    patch: Floats  # the scene


class Stock:
    """Pieces of sheets, turned and mirrored."""

    def __init__(self, rng: np.random.Generator, draw: Callable[[np.random.Generator, int], Floats]) -> None:
        self.rng, self.draw = rng, draw
        self.sheets: deque[Floats] = deque(maxlen=KEPT)

    def piece(self, side: int) -> Floats:
        rng = self.rng
        if rng.random() < max(REDRAWN, 1 - len(self.sheets) / 20):
            self.sheets.append(self.draw(rng, SHEET))
        sheet = self.sheets[rng.integers(len(self.sheets))]
        pieces = (sheet[y : y + side, x : x + side] for y, x in rng.integers(SHEET - side + 1, size=(2, 2)))
        return turned(rng, max(pieces, key=np.sum))

    def zoomed(self, side: int, zoom: float) -> Floats:
        """A piece as a finer or a coarser scan shows it."""
        drawn = Image.fromarray(np.ascontiguousarray(self.piece(round(side / zoom))))
        return np.asarray(drawn.resize((side, side), Image.Resampling.BICUBIC)).clip(0, 1)


class Scans:
    """Draws scans."""

    def __init__(
        self,
        photos: list[Pixels],
        faces: list[Pixels],
        outlines: list[list[Floats]],
        seed: int,
        cracked: float = CRACKED,
    ) -> None:
        self.rng = rng = np.random.default_rng(seed)
        self.scenes, self.side, self.cracked = Scenes(rng, photos, faces, SIDE), SIDE, cracked
        self.cracks, self.dust = Stock(rng, marks.cracks), Stock(rng, partial(marks.dust, outlines=outlines))
        self.scratches, self.folds = Stock(rng, marks.scratches), Stock(rng, folds)
        self.misleading: deque[Floats] = deque(maxlen=REMEMBERED)  # patches that raised a false alarm

    def draw(self) -> Scan:
        rng, side = self.rng, self.side
        if rng.random() < AGAIN * len(self.misleading) / REMEMBERED:
            patch = self.misleading[rng.integers(len(self.misleading))]
        else:
            patch = self.scenes.draw()
        toned = rng.random() < TONED
        clean = _printed(rng, turned(rng, patch), toned)
        photo, marked = clean, np.zeros((side, side), bool)
        for cover, colour in self._layers(clean):
            photo = photo + (colour.astype(np.float32) - photo) * cover[..., None]
            marked |= cover > min(COVERED, max(cover.max() / 4, 0.02))
        if rng.random() < HOT:
            photo = _with_hot_pixels(rng, photo, marked)
        harm, luma = np.sqrt(np.square(photo - clean) @ np.full(3, 1 / 3, np.float32)), clean @ LUMA
        detail = abs(luma - _blurred(luma[..., None], 3)[..., 0])
        if rng.random() < SHARPENED:
            amount, sigma = np.float32(rng.uniform(0.3, 1.5)), rng.uniform(0.7, 1.5)
            halos = amount * (photo - clean - _blurred(photo - clean, sigma)) @ LUMA
            photo, marked = photo + amount * (photo - _blurred(photo, sigma)), marked | (abs(halos) > COVERED / 2)
        return Scan(_scanned(rng, photo, toned), marked, harm, detail, patch)

    def _layers(self, clean: Floats) -> list[tuple[Floats, Floats]]:
        """Each kind of mark that the scan has: its opacity, and its colour."""
        rng, side = self.rng, self.side
        layers: list[tuple[Floats, Floats]] = []
        if rng.random() < self.cracked:
            layers += self._broken(_paper(rng, clean))
        if rng.random() < DUSTY:
            zoom = between(rng, 0.45, 0.8) if rng.random() < FINE else 1
            layers += [(self.dust.zoomed(side, zoom) * _opacity(rng), _colour(rng)) for _ in range(rng.integers(1, 3))]
        if rng.random() < SCRATCHED:
            layers.append((self.scratches.piece(side) * np.float32(rng.uniform(0.3, 1)), _colour(rng)))
        return layers

    def _broken(self, paper: Floats) -> list[tuple[Floats, Floats]]:
        """The layers of a print whose emulsion or paper is broken."""
        rng, side, kind = self.rng, self.side, self.rng.random()
        if rng.random() < FOLDED:
            bare, shadow = self.folds.piece(side).transpose(2, 0, 1)
            return [(bare, paper), (shadow, _grime(rng) / 3)]
        zoom = between(rng, 1, 2.2) if rng.random() < ENLARGED else 1
        cover = self.cracks.zoomed(side, zoom) ** np.float32(between(rng, 0.7, 1.4)) * _opacity(rng)
        return _creased(rng, cover, paper) if kind < 0.15 else [(cover, paper if kind < 0.95 else _grime(rng))]


def _paper(rng: np.random.Generator, clean: Floats) -> Floats:
    """Bare paper is white, or has yellowed, or has aged with the print and is little lighter than its highlights."""
    paper: Floats = 1 - rng.uniform(0, 0.15) - rng.uniform(0, 1.2) * YELLOWING * (rng.random() < 0.8)
    if rng.random() < DIMMED:
        lightest = clean[::4, ::4].max((0, 1))
        paper = np.minimum(paper, lightest + rng.uniform(0.08, 0.35))
    return paper


def _creased(rng: np.random.Generator, cover: Floats, paper: Floats) -> list[tuple[Floats, Floats]]:
    """A crease has a side in shadow, and a faint one no more than a sheen on the other."""
    shadow = np.roll(cover, rng.permutation([rng.choice([-3, -2, -1, 1, 2, 3]), rng.integers(-2, 3)]), (0, 1))
    shadow = shadow * (0.8 + 0.4 * clouds(rng, len(cover), 25)).clip(0, 1.3)
    layers = [
        (shadow * np.float32(between(rng, 0.12, 0.7)), _grime(rng)),
        (cover * np.float32(between(rng, 0.25, 1)), paper),
    ]
    return layers[:: 1 if rng.random() < 0.75 else -1]


def _grime(rng: np.random.Generator) -> Floats:
    grime: Floats = rng.uniform(0, 0.3) * np.array([1, 0.7, 0.5]) ** rng.random()
    return grime


def _opacity(rng: np.random.Generator) -> np.float32:
    return np.float32(rng.uniform(0.65, 1) if rng.random() < 0.75 else rng.uniform(0.2, 0.65))


def _colour(rng: np.random.Generator) -> Floats:
    level = 1 - rng.exponential(0.06) if rng.random() < 0.72 else rng.exponential(0.06)
    stain = rng.normal(0, rng.choice([0, 0.015, 0.08], p=[0.5, 0.42, 0.08]), 3)
    return np.asarray(np.clip(level * (1 - YELLOWING * rng.random() * (rng.random() < 0.3)) + stain, 0, 1))


def _blurred(patch: Floats, sigma: float) -> Floats:
    line = np.arange(len(patch), dtype=np.float32)
    weights = np.exp(np.maximum(-np.square((line - line[:, None]) / np.float32(sigma)) / 2, -30))
    weights /= weights.sum(1, keepdims=True)
    return np.asarray((weights @ np.ascontiguousarray(patch.transpose(2, 0, 1)) @ weights.T).transpose(1, 2, 0))


@cache
def _grains(size: int) -> Floats:
    """A sheet of noise, blurred by so many tenths of a pixel."""
    field = _blurred(np.random.default_rng(size).standard_normal((2 * SHEET, 2 * SHEET, 4), np.float32), size / 10)
    return np.ascontiguousarray(field / field.std())


def _noise(rng: np.random.Generator, side: int, colour: float, coarsest: int) -> Floats:
    y, x = rng.integers(2 * SHEET - side, size=2)
    field = _grains(int(rng.integers(3, coarsest + 1)))[y : y + side, x : x + side]
    return np.asarray(field @ (np.vstack([np.ones(3), colour * np.eye(3)]) / np.hypot(1, colour)).astype(np.float32))


def _printed(rng: np.random.Generator, patch: Floats, toned: bool) -> Floats:
    """The scene as a print, or a camera, shows it."""
    if rng.random() < SOFT:
        patch = _blurred(patch, between(rng, 0.4, 1.2) if rng.random() < 0.8 else rng.uniform(1.2, 2.5))
    if toned:
        tone = 1 - rng.uniform(0, 1) * np.array([0, 0.15, 0.4 * rng.uniform(0.7, 1.3)]) * (rng.random() < 0.75)
        patch = (patch @ LUMA)[..., None] * (tone * rng.uniform(0.7, 1.05)).astype(np.float32)
        patch = patch + np.float32(rng.uniform(0, 0.12))
    elif rng.random() < FADED / (1 - TONED):
        kept, stain = rng.uniform(0.45, 1, 3), 1 - rng.uniform(0, 1) * YELLOWING
        patch = (0.05 + 0.95 * patch.clip(0)) ** kept.astype(np.float32) * stain.astype(np.float32)
    else:
        patch = patch * np.float32(rng.uniform(0.85, 1.1) if rng.random() < 0.85 else rng.uniform(0.3, 0.85))
    if rng.random() < GRAINY:
        colour = rng.uniform(0, 1.2) * (not toned or rng.random() < 0.5)
        patch = patch + np.float32(between(rng, 0.003, 0.04)) * _noise(rng, len(patch), colour, 11)
    return np.asarray(patch.clip(0, 1), np.float32)


def _with_hot_pixels(rng: np.random.Generator, photo: Floats, marked: Floats) -> Floats:
    """Adds them to `marked` too. Half of the sensors have them in one channel at a time."""
    photo, single = photo.copy(), rng.random() < 0.5
    for y, x in rng.integers(len(photo), size=(int(between(rng, 3, 40)), 2)):
        size, channels = rng.choice([1, 1, 1, 2]), np.arange(3) == rng.integers(3)
        channels |= (rng.random(3) < 0.5) & (not single)
        photo[y : y + size, x : x + size, channels] = min(rng.uniform(0.7, 1.3), 1)
        marked[y : y + size, x : x + size] = True
    return photo


def _scanned(rng: np.random.Generator, photo: Floats, grey: bool) -> Floats:
    if rng.random() < NOISY:
        photo = photo + np.float32(between(rng, 0.004, 0.04)) * _noise(rng, len(photo), rng.random() * (not grey), 8)
    if grey and rng.random() < 0.2:
        photo = camera.in_grey(photo)
    if rng.random() < COMPRESSED:
        photo = (camera.jpeg(2 * photo - 1, int(rng.integers(55, 96)), int(rng.integers(3))) + 1) / 2
    return np.asarray(photo.clip(0, 1), np.float32)
