"""Training examples: a part of a colour photo, as an old grey print would show it."""

from typing import NamedTuple

import numpy as np
import torch
from PIL import Image, ImageFilter
from torch import Tensor

from ..photos import Pixels
from .backbone import SIDE

ANSWER_SIDE = 112
LEAST_COLOUR = 3  # the chroma's deviation, on the 0-255 scale, below which a photo is grey or toned


class View(NamedTuple):
    """What the backbone sees, [1, 1, SIDE, SIDE]; and its luma with the true Cb and Cr, smaller."""

    grey: Tensor
    answer: Tensor


def is_colourful(photo: Pixels) -> bool:
    return bool(np.asarray(Image.fromarray(photo).reduce(8).convert("YCbCr"))[..., 1:].std((0, 1)).max() > LEAST_COLOUR)


def view(rng: np.random.Generator, photo: Pixels, whole: bool) -> View:
    """The whole photo as it is; or else a part of it, perhaps mirrored, faded, soft and grainy."""
    height, width = photo.shape[:2]
    share = 1 if whole else rng.uniform(0.5, 0.95, 2)
    size = np.array([width, height]) * share
    corner = rng.uniform(0, np.array([width, height]) - size)
    image = Image.fromarray(photo).resize((SIDE, SIDE), Image.Resampling.BICUBIC, (*corner, *(corner + size)))
    if not whole and rng.random() < 0.6:
        image = image.transpose(Image.Transpose.FLIP_LEFT_RIGHT)
    answer = np.asarray(image.convert("YCbCr").resize((ANSWER_SIDE,) * 2, Image.Resampling.BOX)) / 127.5 - 128 / 127.5
    aged = not whole and rng.random() < 0.5
    grey = np.asarray(image.convert("L").filter(ImageFilter.GaussianBlur(aged * rng.uniform(0, 1)))) / 255
    if aged:
        grey = 0.5 + (grey ** np.exp(rng.normal(0, 0.2)) - 0.5) * rng.uniform(0.7, 1.1)
        grey = (grey + rng.normal(0, rng.uniform(0, 0.03), grey.shape)).clip(0, 1)
    grey = 2 * grey - 1
    answer[..., 0] = grey.reshape(ANSWER_SIDE, -1, ANSWER_SIDE, SIDE // ANSWER_SIDE).mean((1, 3))
    return View(torch.tensor(grey, dtype=torch.float32)[None, None], torch.tensor(answer, dtype=torch.float32))
