"""Where a face is, and how it is cut out for the network. internal/faces does the same in the library."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from PIL import Image
from torch.nn import functional

from ..photos import Pixels
from ..spectrum import Floats

os.environ["ORT_DISABLE_TELEMETRY"] = "1"
import onnxruntime

DETECTOR = Path(__file__).resolve().parents[2] / "internal/network/weights/detector.onnx"
SIDE, SPAN = 96, 3  # the network's input in pixels, and in distances between the eyes
# The eyes and the mouth, as x + iy from the middle of that square, in distances between the eyes.
TEMPLATE = np.array([-0.5 - 0.38j, 0.5 - 0.38j, 0.7j])
LOOK, LOOKED_AT = 192, 96  # the side that the detector is given, and that of the portrait within it

Points = np.typing.NDArray[np.complex128]
Bend = Callable[[Points], Points]  # moves points, in the template's terms


class Frame(NamedTuple):
    """A face in a picture, with points as x + iy. The first pixel reaches from 0 to 1."""

    middle: complex
    eyes: complex  # from one eye to the other, if the face looked straight ahead


def fitted(landmarks: Points) -> Frame:
    """The frame that brings the template nearest to two eyes and a mouth."""
    model = TEMPLATE - TEMPLATE.mean()
    eyes = complex(np.vdot(model, landmarks) / np.vdot(model, model))
    return Frame(complex(landmarks.mean() - eyes * TEMPLATE.mean()), eyes)


class Finder:
    """Finds the face in the middle of a square portrait."""

    def __init__(self) -> None:
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1
        self.session = onnxruntime.InferenceSession(DETECTOR, options, providers=["CPUExecutionProvider"])

    def frame(self, portrait: Pixels) -> Frame | None:
        small, margin = Image.fromarray(portrait).resize((LOOKED_AT, LOOKED_AT)), (LOOK - LOOKED_AT) // 2
        photo = np.pad(np.asarray(small, np.float32).transpose(2, 0, 1) / 127.5 - 1, [(0, 0), *[(margin, margin)] * 2])
        (found,) = self.session.run(None, {"photo": np.stack([photo, photo[..., ::-1]])})
        near = np.arange(
            LOOK // 8 - 3, LOOK // 8 + 4
        )  # Portraits may be mirrored at their edges, with more faces there.
        cells = found[:, :, near[:, None], near].astype(float)
        if cells[:, 0].max() < 0:
            return None
        weights = np.exp(2 * cells[:, :1])
        places = cells[:, [5, 7, 11]] + 1j * cells[:, [6, 8, 12]] + 4 * (near + 1j * near[:, None]) + 2 + 2j
        plain, mirrored = (places * weights).sum(axis=(2, 3)) / weights.sum(axis=(2, 3))
        landmarks = (plain + (LOOK - mirrored.conj())[[1, 0, 2]]) / 2
        return fitted((landmarks - margin * (1 + 1j)) * len(portrait) / LOOKED_AT)


def grid_of(side: int) -> Points:
    """The centres of the pixels of a face that is cut out, in the template's terms."""
    along = (np.arange(side) + 0.5) * SPAN / side - SPAN / 2
    return np.asarray(along + 1j * along[:, None])


def _cubic(x: Floats) -> Floats:
    x = np.abs(x)
    return np.where(x < 1, (1.5 * x - 2.5) * x * x + 1, np.where(x < 2, ((2.5 - 0.5 * x) * x - 4) * x + 2, 0))


def cut(picture: Floats, frame: Frame, side: int, sharp_below: float = 1.05, bend: Bend = np.asarray) -> Floats:
    """The face, upright, [side, side, 3]. It is smoothed first if it is reduced by more than `sharp_below`."""
    planes, step = torch.tensor(picture, dtype=torch.float32).permute(2, 0, 1)[:, None], frame.eyes * SPAN / side
    if abs(step) > sharp_below:
        reach = int(2 * abs(step))
        taps = torch.tensor(_cubic(np.arange(-reach, reach + 1) / abs(step)), dtype=torch.float32)
        planes = functional.pad(planes, [reach] * 4, "reflect").transpose(0, 1)
        for shape in ((3, 1, -1, 1), (3, 1, 1, -1)):
            planes = functional.conv2d(planes, (taps / taps.sum()).repeat(3).reshape(shape), groups=3)
    places = 2 * (frame.middle + frame.eyes * bend(grid_of(side))) / len(picture) - (1 + 1j)
    grid = torch.view_as_real(torch.tensor(places, dtype=torch.complex64))[None]
    sampled = functional.grid_sample(planes.reshape(1, 3, *picture.shape[:2]), grid, "bicubic", "reflection", False)
    return np.asarray(sampled[0].permute(1, 2, 0))
