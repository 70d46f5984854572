"""What the network of faces gains, by skin tone, on the portraits that its trainer holds out."""

import os
import zlib
from collections.abc import Iterator
from pathlib import Path

import flowrestore
import numpy as np
from PIL import Image
from skimage.color import rgb2lab

from . import common, wide
from .common import Pixels, Row
from .lpips import lpips
from .quality.cases import centre
from .wide import score

SIDE, SCALE, FACE = (
    232,
    4,
    192,
)  # A portrait of that side has its eyes about 64 pixels apart, and a little above its middle.
HELD_OUT_ONE_IN = 16  # as in training/photos.py
TONES = {"Light (over 41°)": 41, "Medium (10° to 41°)": 10, "Dark (under 10°)": -90}


def typology_angle(portrait: Pixels) -> float:
    """The usual measure of a skin's lightness (Chardon et al. 1991), of the better lit cheek. Shade lowers it too."""
    cheeks = (np.median(rgb2lab(portrait[122:138, left : left + 16]), axis=(0, 1)) for left in (76, 140))
    lightness, _, yellow = max(cheeks, key=lambda lab: lab[0])
    return float(np.degrees(np.arctan2(lightness - 50, abs(yellow))))


def _scores(portrait: Pixels) -> list[float]:
    """Whether its face was restored; then the PSNR at t=0 and the LPIPS at t=1, without the network and with it."""
    small, truth = common.compressed(common.noisy(common.reduced(portrait, SCALE), 3), 75), centre(portrait * 1.0, FACE)
    reports: list[flowrestore.Report] = []

    def result(t: float, faces: str) -> wide.canvas.Values:
        return centre(
            flowrestore.restore(small, "upscale", t, scale=SCALE, faces=faces, report=reports.append) * 1.0, FACE
        )

    figures = [score.psnr(result(0, faces), truth) for faces in ("no", "auto")]
    figures += [lpips(result(1, faces), truth) for faces in ("no", "auto")]
    return ["faces" in reports[-1].measured, *figures]


def rows() -> Iterator[Row]:
    yield "Skin tone", "Faces", "Found", "PSNR at t=0, without / with", "LPIPS at t=1, without / with"
    groups: dict[str, list[list[float]]] = {tone: [] for tone in TONES}
    for file in sorted(Path(os.environ["PORTRAITS"]).iterdir()):
        if file.suffix.lower() in wide.SUFFIXES and zlib.crc32(file.name.encode()) % HELD_OUT_ONE_IN == 0:
            portrait = np.asarray(Image.open(file).convert("RGB").resize((SIDE, SIDE), Image.Resampling.LANCZOS))
            angle = typology_angle(portrait)
            groups[next(tone for tone, least in TONES.items() if angle >= least)].append(_scores(portrait))
    for tone, scores in groups.items():
        if scores:
            found, *means = np.mean(scores, axis=0)
            figures = "{:.2f} / {:.2f}".format(*means[:2]), "{:.3f} / {:.3f}".format(*means[2:])
            yield tone, str(len(scores)), str(round(found * len(scores))), *figures
