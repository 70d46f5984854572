"""Drawn specks, hairs, scratches and creases. Each is a map of how much of a pixel it covers."""

import numpy as np
from PIL import Image, ImageDraw, ImageFilter

from ..spectrum import Floats

OVERSAMPLING = 4


def mark(rng: np.random.Generator, side: int) -> Floats:
    """One mark, or a scatter of specks, somewhere on a square."""
    canvas = Image.new("L", (side * OVERSAMPLING,) * 2)
    kinds = (_specks, _hair, _scratch, _crease)
    kinds[rng.choice(len(kinds), p=[0.5, 0.22, 0.12, 0.16])](rng, ImageDraw.Draw(canvas), side)
    softness = rng.choice([rng.uniform(0, 0.7), rng.uniform(0.4, 1.5)], p=[0.8, 0.2])
    cover = canvas.reduce(OVERSAMPLING // 2).filter(ImageFilter.GaussianBlur(2 * float(softness))).reduce(2)
    return np.asarray(np.asarray(cover, np.float32) / np.float32(255))


def _wander(rng: np.random.Generator, count: int, span: float) -> Floats:
    """Values of unit deviation that change over about `span` entries."""
    knots = rng.normal(size=int(count / span) + 2)
    return np.asarray(np.interp(np.arange(count) / span, np.arange(len(knots)), knots))


def _path(rng: np.random.Generator, through: Floats, length: float, turning: float, jitter: float = 0) -> Floats:
    """Points a third of a pixel apart, whose middle one is given."""
    count = max(int(3 * length), 1)
    bends = turning * (rng.normal(size=count) if rng.random() < 0.4 else 0.3 * _wander(rng, count, 40))
    heading = rng.uniform(0, 2 * np.pi) + np.cumsum(bends) + jitter * _wander(rng, count, rng.uniform(4, 25))
    points = np.cumsum([np.cos(heading), np.sin(heading)], axis=1).T / 3
    return np.asarray(points - points[count // 2] + through)


def _stroke(pen: ImageDraw.ImageDraw, points: Floats, radii: Floats, shades: Floats | float = 1.0) -> None:
    for (x, y), radius, shade in zip(points, radii, np.broadcast_to(shades, radii.shape), strict=True):
        if radius > 0.1 and shade > 0:
            box = [OVERSAMPLING * v for v in (x - radius, y - radius, x + radius, y + radius)]
            pen.ellipse(box, fill=int(255 * min(shade, 1)))


def _specks(rng: np.random.Generator, pen: ImageDraw.ImageDraw, side: int) -> None:
    usual = rng.normal(0.15, 0.55)
    for _ in range(rng.choice([1, 1, 2, 3, 5, 9])):
        radius = np.clip(np.exp(rng.normal(usual, 0.35)), 0.5, 6)
        points = _path(rng, rng.uniform(0, side, 2), rng.exponential(1.5 * radius), rng.uniform(0.05, 0.5))
        ragged = rng.uniform(0, 0.35) * rng.integers(2)
        points = points + ragged * radius * rng.normal(size=points.shape)
        _stroke(pen, points, radius * np.exp(ragged * rng.normal(size=len(points))))


def _hair(rng: np.random.Generator, pen: ImageDraw.ImageDraw, side: int) -> None:
    points = _path(rng, rng.uniform(0, side, 2), np.exp(rng.uniform(2, 4.6)), rng.uniform(0.03, 0.2))
    radii = np.exp(rng.normal(-0.4, 0.45) + rng.uniform(0, 0.3) * rng.integers(2) * _wander(rng, len(points), 20))
    _stroke(pen, points, radii)


def _scratch(rng: np.random.Generator, pen: ImageDraw.ImageDraw, side: int) -> None:
    points = _path(rng, rng.uniform(0, side, 2), rng.uniform(0.4, 2.5) * side, rng.uniform(0, 0.02))
    broken = rng.uniform(0, 0.6) * rng.integers(2)
    shades = 1 - broken * np.abs(_wander(rng, len(points), rng.uniform(3, 30)))
    _stroke(pen, points, np.full(len(points), np.exp(rng.normal(-0.4, 0.4))), shades)


def _crease(rng: np.random.Generator, pen: ImageDraw.ImageDraw, side: int) -> None:
    """A crack in the emulsion: jagged, uneven in width, and often branched."""
    through, radius, length = rng.uniform(0, side, 2), np.exp(rng.normal(0, 0.5)), rng.uniform(0.3, 2.5) * side
    for _ in range(rng.choice([1, 1, 2, 3])):
        points = _path(rng, through, length, rng.uniform(0.01, 0.06), rng.uniform(0.1, 0.7))
        count = len(points)
        radii = radius * np.exp(0.35 * _wander(rng, count, 40) + 0.25 * _wander(rng, count, 5))
        points = points + 0.25 * radii[:, None] * rng.normal(size=points.shape)
        _stroke(pen, points, radii, 1 - rng.uniform(0, 0.4) * np.abs(_wander(rng, count, 8)))
        through, radius, length = points[rng.integers(count)], 0.6 * radius, 0.4 * length
