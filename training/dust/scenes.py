"""Undamaged patches, rich in what passes for damage: faces, lamps, stars, buttons, braid, lettering, margins."""

import numpy as np
from PIL import Image, ImageFont

from .. import drawings
from ..draws import between
from ..photos import Pixels
from ..spectrum import Floats
from .strokes import OVERSAMPLING, STEPS, Canvas, clouds, path, wander

# Shares of patches.
FACES, DRAWN, BUSIER, LIT, STARRY, TRIMMED, MARGINS = 0.32, 0.01, 0.6, 0.04, 0.015, 0.11, 0.06


class Scenes:
    """Draws square patches, [side, side, 3] from 0 to 1."""

    def __init__(self, rng: np.random.Generator, photos: list[Pixels], faces: list[Pixels], side: int) -> None:
        if not photos:
            raise ValueError("no training photo is large enough")
        self.rng, self.side = rng, side
        self.photos, self.faces = ([Image.fromarray(p) for p in group] for group in (photos, faces))

    def draw(self) -> Floats:
        rng, kind = self.rng, self.rng.random()
        if kind < STARRY:
            return _stars(rng, self.side)
        if kind < STARRY + DRAWN:
            pixels = drawings.drawing(rng, self.side)
        elif kind < STARRY + DRAWN + FACES and self.faces:
            pixels = self._crop(self.faces, between(rng, 0.65, 2.4))
        else:
            pixels = max((self._photo() for _ in range(3 if rng.random() < BUSIER else 1)), key=_busyness)
        patch = pixels / np.float32(255)
        for share, decorate in ((LIT, _lamps), (TRIMMED, _trimmings), (MARGINS, _margin)):
            if rng.random() < share:
                patch = decorate(rng, patch).astype(np.float32)
        return patch

    def _photo(self) -> Pixels:
        return self._crop(self.photos, 1 if self.rng.random() < 0.5 else between(self.rng, 0.6, 2.5))

    def _crop(self, images: list[Image.Image], reduction: float) -> Pixels:
        image = images[self.rng.integers(len(images))]
        part = min(round(self.side * reduction), *image.size)
        left, top = (int(self.rng.integers(n - part + 1)) for n in image.size)
        crop = image.crop((left, top, left + part, top + part))
        return np.asarray(crop.resize((self.side, self.side), Image.Resampling.BICUBIC))


def _busyness(pixels: Pixels) -> float:
    return float(np.abs(np.diff(pixels[::3, ::2, 1].astype(np.int16))).mean())


def _points_of_light(places: Floats, width: float, colours: Floats, side: int) -> Floats:
    down, across = (
        np.exp(-((np.arange(side) - at[:, None]) ** 2) / (2 * width**2)) for at in (places.imag, places.real)
    )
    return np.dstack([(down * colour[:, None]).T @ across for colour in colours.T])


def _stars(rng: np.random.Generator, side: int) -> Floats:
    """A night sky: many points of one shape, most of them faint."""
    count = int(side**2 * between(rng, 0.003, 0.02))
    colours = 0.15 * (1 + rng.pareto(1.1, (count, 1))) * np.exp(rng.normal(0, 0.15, (count, 1)) * [1, 0, -1])
    stars = _points_of_light(rng.uniform(0, side, (count, 2)) @ [1, 1j], rng.uniform(0.5, 1.4), colours, side)
    return np.asarray(np.tanh((rng.exponential(0.12) * np.exp(rng.normal(0, 0.3, 3)) + stars) / 2), np.float32)


def _lamps(rng: np.random.Generator, patch: Floats) -> Floats:
    """Dusk, and lamps in a string or scattered. Each has its glow."""
    side, width = len(patch), between(rng, 0.8, 3)
    if rng.random() < 0.5:
        places = Canvas(rng, side).placed(path(rng, 2 * side, 0.05))[:: int(STEPS * width * rng.uniform(6, 18))]
    else:
        places = rng.uniform(0, side, (rng.integers(1, 14), 2)) @ [1, 1j]
    colours = np.exp(
        rng.normal(0, rng.uniform(0, 0.3), (len(places), 1)) + rng.normal(0.1, 0.15) * np.array([1, 0, -1])
    )
    cores = _points_of_light(places, width, colours * between(rng, 0.7, 3), side)
    glows = _points_of_light(places, width * rng.uniform(2, 4.5), colours * between(rng, 0.06, 0.35), side)
    return np.asarray((patch * rng.uniform(0.1, 0.6) + cores + glows).clip(0, 1))


def _trimmings(rng: np.random.Generator, patch: Floats) -> Floats:
    """Buttons, beads, stitches, braid, collars or lettering: bright as marks are, but regular."""
    canvas, kind = Canvas(rng, len(patch)), rng.integers(6)
    line = canvas.placed(path(rng, rng.uniform(0.6, 1.5) * len(patch), rng.uniform(0, 0.04)))
    along, across = np.arange(len(line)) / STEPS, 1j * STEPS * np.gradient(line)
    if kind == 0:
        radius = between(rng, 1.2, 5)
        buttons = line[:: int(STEPS * radius * between(rng, 2, 7))]
        canvas.stroke(buttons, radius, rng.uniform(0.6, 1))
        canvas.stroke(buttons + 0.3 * radius, 0.4 * radius, rng.uniform(0.3, 1))
    elif kind == 1:
        period, swing, radius = rng.uniform(5, 14), rng.uniform(0, 4), between(rng, 0.5, 1.3)
        wave, dashed = np.sin(2 * np.pi * along / period), swing < 1
        for row in range(rng.integers(1, 4)):
            offset = across * (swing * wave * (not dashed) + row * (3 * radius + swing))
            canvas.stroke(line + offset, radius, (wave > -0.2) * 1.0 if dashed else 1)
    elif kind < 4:
        for _ in range(rng.integers(1, 4)):
            length, width = between(rng, 18, 70), between(rng, 6, 25)
            corners = np.array([0, length, length * rng.uniform(0.5, 1) + 1j * width * rng.random(), 1j * width])
            canvas.shape(canvas.placed(corners + rng.normal(0, 0.3 * width) * (corners.imag > 0)), rng.uniform(0.85, 1))
    else:
        size = int(between(rng, 8, 36)) * OVERSAMPLING
        words = "\n".join("".join(rng.choice(drawings.LETTERS, rng.integers(3, 16))) for _ in range(rng.integers(1, 4)))
        at = canvas.anywhere() * OVERSAMPLING
        canvas.pen.text((at.real / 2, at.imag), words, 255, ImageFont.load_default(size))
        slant = (1, rng.normal(0, 0.2), 0, rng.normal(0, 0.1), 1, 0)
        canvas.image = canvas.image.transform(canvas.image.size, Image.Transform.AFFINE, slant)
    ink = (rng.uniform(0.7, 1) if rng.random() < 0.8 else rng.uniform(0, 0.2)) - rng.exponential(0.04, 3)
    ink = ink * (1 + 0.07 * clouds(rng, len(patch), 20)[..., None])
    return np.asarray(patch + (ink - patch) * canvas.cover(rng.uniform(0.1, 0.7))[..., None])


def _margin(rng: np.random.Generator, patch: Floats) -> Floats:
    """The paper's margin, and beyond its straight or deckled edge the scanner's lid or an album's page."""
    side = len(patch)
    line = np.arange(side)
    depth = line[:, None] - rng.uniform(0.05, 0.5) * side + rng.normal(0, 0.03) * line
    teeth = rng.uniform(0.5, 2) * wander(rng, side, rng.uniform(3, 9)) + rng.uniform(0, 3) * abs(
        np.sin(line / rng.uniform(2, 6))
    )
    beyond = depth + between(rng, 5, 40) + teeth * rng.integers(2)
    paper = (
        rng.uniform(0.75, 1) - rng.uniform(0, 1) * np.array([0, 0.05, 0.18]) + 0.01 * clouds(rng, side, 3)[..., None]
    )
    shadow = 1 - rng.uniform(0, 0.5) * np.exp(-abs(beyond) / rng.uniform(1, 4))[..., None]
    for edge, colour in ((depth, paper), (beyond, rng.choice([0.05, 0.5, 0.9, 1]) * shadow)):
        patch = patch + (colour - patch) * (0.5 - edge / rng.uniform(1, 2)).clip(0, 1)[..., None]
    return patch
