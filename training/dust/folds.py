"""Damage that has depth: where the paper was folded or torn, it catches the scanner's light and casts a shadow."""

import numpy as np

from ..draws import between
from ..spectrum import Floats
from .strokes import Canvas, clouds, path, wander


def folds(rng: np.random.Generator, side: int) -> Floats:
    """A sheet [side, side, 2]: how far each pixel is turned towards bare paper, and how much of its light it loses."""
    sheet = np.zeros((side, side, 2), np.float32)
    for _ in range(rng.integers(1, 4)):
        sheet = np.maximum(sheet, _tear(rng, side) if rng.random() < 0.3 else _creases(rng, side))
    return sheet


def _creases(rng: np.random.Generator, side: int) -> Floats:
    """Ridges that run side by side, and fork. Each is lit on one flank, and shaded on the other."""
    lit, shaded = Canvas(rng, side), Canvas(rng, side)
    usual, radius, flank = rng.uniform(0, 2 * np.pi), between(rng, 0.6, 2), rng.choice([-1j, 1j])
    for _ in range(rng.integers(2, 7)):
        points = path(rng, between(rng, 0.15, 1.5) * side, between(rng, 0.004, 0.04), between(rng, 0.08, 0.45))
        points, count = lit.placed(points, usual + rng.normal(0, 0.35)), len(points)
        taper = np.sin(np.pi * (np.arange(count) + 0.5) / count) ** 0.4
        radii = radius * taper * np.exp(0.3 * wander(rng, count, 50) + 0.25 * wander(rng, count, 7))
        light, shade = (taper * (0.75 + 0.25 * wander(rng, count, 60) + 0.15 * wander(rng, count, 8)) for _ in range(2))
        lit.stroke(points, radii, light)
        across = flank * np.exp(1j * np.angle(points[-1] - points[0]))
        shaded.stroke(points + across * radii * rng.uniform(1.3, 2.2), radii * rng.uniform(0.6, 1.2), shade)
    sheen = lit.cover(rng.uniform(0.3, 1.1), rng.uniform(0, 0.6)) * rng.uniform(0.35, 1)
    shadow = shaded.cover(rng.uniform(0.4, 1.3), rng.uniform(0, 0.6)) * rng.uniform(0, 0.45)
    return np.dstack([sheen, shadow * (1 - sheen)]).astype(np.float32)


def _tear(rng: np.random.Generator, side: int) -> Floats:
    """A band of the paper's mottled fibres, and the dark line of the gap."""
    band, gap = Canvas(rng, side), Canvas(rng, side)
    points = band.placed(path(rng, 2 * side, between(rng, 0.004, 0.03), between(rng, 0.1, 0.5)))
    count = len(points)
    radii = np.minimum(between(rng, 1.8, 5) * np.exp(0.45 * wander(rng, count, 90) + 0.2 * wander(rng, count, 9)), 8)
    band.stroke(points, radii, 0.85 + 0.15 * wander(rng, count, 70))
    across = 1j * np.exp(1j * np.angle(points[-1] - points[0])) * (rng.uniform(-1, 1) + 0.3 * wander(rng, count, 40))
    gap.stroke(points + across * radii, between(rng, 0.5, 1.4), 0.6 + 0.4 * wander(rng, count, 40))
    mottle = rng.uniform(0.55, 1) + rng.uniform(0.05, 0.22) * (clouds(rng, side, 2) + clouds(rng, side, 6))
    bare = band.cover(rng.uniform(0.3, 1), rng.uniform(0.4, 1.3)) * mottle.clip(0.15, 1)
    return np.dstack([bare, gap.cover(rng.uniform(0.3, 0.9), 0.5) * rng.uniform(0, 0.6)]).astype(np.float32)
