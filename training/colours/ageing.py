"""What the years, and a scanner, do to a grey print."""

import numpy as np
from PIL import Image, ImageFilter

from .. import camera
from ..draws import between
from ..dust import marks
from ..dust.strokes import clouds
from ..spectrum import Floats

CRACKED, MOUNTED, COMPRESSED = 0.25, 0.15, 0.3  # shares of the prints


def in_grey(rng: np.random.Generator, image: Image.Image) -> Image.Image:
    """Early films saw little red, and filters varied the rest."""
    red, green, blue = rng.dirichlet([3, 6, 2.5])
    return image.convert("L", (red, green, blue, 0))


def aged(rng: np.random.Generator, image: Image.Image) -> Floats:
    """A square photo as a soft, unevenly faded and grainy print, from 0 to 1."""
    side = image.width
    grey = np.asarray(in_grey(rng, image).filter(ImageFilter.GaussianBlur(between(rng, 0.2, 2.2)))) / 255
    kept = 1 - 0.6 * rng.beta(1.2, 2)
    grey = kept * grey ** np.exp(rng.normal(0, 0.25)) + (1 - kept) * rng.uniform(0.1, 0.9)
    grey = grey * (1 + rng.uniform(0, 0.06) * clouds(rng, side, rng.uniform(25, 150)))
    if rng.random() < CRACKED:
        grey = grey + marks.cracks(rng, side) * (rng.uniform(0.75, 1) - grey)
    grey = grey + between(rng, 0.004, 0.045) * clouds(rng, side, between(rng, 1, 3.5))
    if rng.random() < MOUNTED:
        margin = rng.integers(3, side // 25)
        grey = np.pad(grey[margin:-margin, margin:-margin], margin, constant_values=rng.choice([0.03, 0.85, 0.95]))
    if rng.random() < COMPRESSED:
        return (camera.jpeg(2 * grey - 1, int(rng.integers(35, 90)), 0) + 1) / 2
    return camera.to_bytes(2 * grey - 1) / 255
