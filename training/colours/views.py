"""Training examples: a part of a colour photo, or a group of portraits, as an old grey print would show it."""

from typing import NamedTuple

import numpy as np
import torch
from PIL import Image
from torch import Tensor

from ..photos import Pixels
from .ageing import aged
from .backbone import SIDE

ANSWER_SIDE = 112
LEAST_COLOUR = 3  # the chroma's deviation, on the 0-255 scale, below which a photo is grey or toned
AGED = 0.65  # the share of the parts


class View(NamedTuple):
    """What the backbone sees, [1, 1, SIDE, SIDE]; and its luma with the true Cb and Cr, smaller."""

    grey: Tensor
    answer: Tensor


def is_colourful(photo: Pixels) -> bool:
    return bool(np.asarray(Image.fromarray(photo).reduce(8).convert("YCbCr"))[..., 1:].std((0, 1)).max() > LEAST_COLOUR)


def group(rng: np.random.Generator, faces: list[Pixels]) -> Pixels:
    """Portraits side by side, and at times only one, so that faces come in many sizes."""
    across = rng.choice([1, 2, 3, 4], p=[0.45, 0.3, 0.15, 0.1])
    side = 4 * SIDE // 3 // across
    chosen = rng.integers(len(faces), size=(across, across))
    rows = [[np.asarray(Image.fromarray(faces[i]).resize((side, side))) for i in row] for row in chosen]
    return np.vstack([np.hstack(row) for row in rows])


def view(rng: np.random.Generator, photo: Pixels, whole: bool, least: float = 0.5) -> View:
    """The whole photo as it is; or else at least that share of each side, perhaps mirrored and aged."""
    height, width = photo.shape[:2]
    share = 1 if whole else rng.uniform(least, 0.95, 2)
    size = np.array([width, height]) * share
    corner = rng.uniform(0, np.array([width, height]) - size)
    image = Image.fromarray(photo).resize((SIDE, SIDE), Image.Resampling.BICUBIC, (*corner, *(corner + size)))
    if not whole and rng.random() < 0.6:
        image = image.transpose(Image.Transpose.FLIP_LEFT_RIGHT)
    answer = np.asarray(image.convert("YCbCr").resize((ANSWER_SIDE,) * 2, Image.Resampling.BOX)) / 127.5 - 128 / 127.5
    grey = 2 * (aged(rng, image) if not whole and rng.random() < AGED else np.asarray(image.convert("L")) / 255) - 1
    answer[..., 0] = grey.reshape(ANSWER_SIDE, -1, ANSWER_SIDE, SIDE // ANSWER_SIDE).mean((1, 3))
    return View(torch.tensor(grey, dtype=torch.float32)[None, None], torch.tensor(answer, dtype=torch.float32))
