"""What marks and decoys are drawn with: wandering paths, a round pen, and noise."""

import numpy as np
from PIL import Image, ImageDraw, ImageFilter

from ..spectrum import Floats

OVERSAMPLING = 4
STEPS = 2  # of a path, to a pixel


def wander(rng: np.random.Generator, count: int, span: float) -> Floats:
    """Values of about unit deviation that change over `span` entries."""
    knots = rng.normal(size=int(count / span) + 2)
    return np.asarray(np.interp(np.arange(count) / span, np.arange(len(knots)), knots))


def clouds(rng: np.random.Generator, side: int, span: float) -> Floats:
    """The same, over a square."""
    knots = rng.standard_normal((int(side / span) + 2,) * 2, np.float32)
    return np.asarray(Image.fromarray(knots).resize((side, side), Image.Resampling.BICUBIC))


def path(rng: np.random.Generator, length: float, turning: float, jitter: float = 0, heading: float = 0) -> Floats:
    """Complex points from 0 onwards. Turning bends the path for good, and jitter for a few pixels."""
    count = max(int(STEPS * length), 2)
    bends = turning * (rng.normal(size=count) if rng.random() < 0.4 else 0.3 * wander(rng, count, 30))
    kinks = jitter * (0.8 * wander(rng, count, rng.uniform(3, 14)) + 0.6 * wander(rng, count, rng.uniform(15, 70)))
    return np.asarray(np.cumsum(np.exp(1j * (heading + np.cumsum(bends) + kinks))) / STEPS)


def turned(rng: np.random.Generator, square: Floats) -> Floats:
    """One of a square's eight symmetries."""
    return np.rot90(square[:: 2 * int(rng.integers(2)) - 1], int(rng.integers(4)))


class Canvas:
    """A square on which to draw how much of each pixel is covered."""

    def __init__(self, rng: np.random.Generator, side: int) -> None:
        self.rng, self.side, self.image = rng, side, Image.new("L", (side * OVERSAMPLING,) * 2)
        self.pen = ImageDraw.Draw(self.image)

    def anywhere(self) -> complex:
        return complex(*self.rng.uniform(0, self.side, 2))

    def placed(self, points: Floats, angle: float | None = None) -> Floats:
        """The points, turned, and with their middle one anywhere."""
        angle = self.rng.uniform(0, 2 * np.pi) if angle is None else angle
        return np.asarray((points - points[len(points) // 2]) * np.exp(1j * angle) + self.anywhere())

    def stroke(self, points: Floats, radii: Floats | float, shades: Floats | float = 1.0) -> None:
        """A disc at each point. One that is finer than the pen is drawn paler instead."""
        x, y, radii, shades = np.broadcast_arrays(points.real, points.imag, radii, shades)
        drawn = np.maximum(radii, 0.45)
        boxes = OVERSAMPLING * np.stack([x - drawn, y - drawn, x + drawn, y + drawn], 1) - [0, 0, 1, 1]
        inks = (255 * (shades * radii / drawn).clip(0, 1)).astype(int)
        shown = (inks > 0) & (np.maximum(abs(x - self.side / 2), abs(y - self.side / 2)) < self.side / 2 + drawn)
        for at in np.flatnonzero(shown)[np.argsort(inks[shown])].tolist():
            self.pen.ellipse(boxes[at].tolist(), fill=int(inks[at]))

    def shape(self, corners: Floats, shade: float = 1) -> None:
        self.pen.polygon((OVERSAMPLING * np.stack([corners.real, corners.imag], 1)).ravel().tolist(), int(255 * shade))

    def cover(self, softness: float, ragged: float = 0) -> Floats:
        """The drawing at its own size. `ragged` is how far, in pixels, noise moves its edges."""
        image, side = self.image.reduce(OVERSAMPLING // 2), 2 * self.side
        if ragged:
            span, line = self.rng.uniform(3, 8), np.arange(side, dtype=np.float32)
            y, x = ((at + 0.5 + 2 * ragged * clouds(self.rng, side, span)) for at in (line[:, None], line))
            image = Image.fromarray(np.asarray(image)[y.clip(0, side - 1).astype(int), x.clip(0, side - 1).astype(int)])
        image = image.filter(ImageFilter.GaussianBlur(2 * float(softness))).reduce(2)
        return np.asarray(np.asarray(image, np.float32) / np.float32(255))
