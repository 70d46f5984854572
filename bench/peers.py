"""Quality and time beside other tools, on the sample photos."""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import bm3d
import flowrestore
import numpy as np
from PIL import Image
from skimage import restoration

from . import common, networks
from .common import BLUR, BLUR_NOISE, NOISE, Pixels, Row

Tool = Callable[[Pixels], Pixels]

GMIC = "20,15,5,7,0.5"  # the best of eight settings tried at this noise


def program(*words: str) -> Tool:
    """A command line with {in} and {out} for its files. Its time includes starting and the files."""
    if not shutil.which(words[0]):
        sys.exit(f"the benchmark needs {words[0]}: install Debian's package of that name")

    def run(image: Pixels) -> Pixels:
        with tempfile.TemporaryDirectory() as folder:
            files = {name: Path(folder) / f"{name}.png" for name in ("in", "out")}
            Image.fromarray(image).save(files["in"], compress_level=0)
            subprocess.run([word.format(**files) for word in words], check=True, capture_output=True)
            return np.asarray(Image.open(files["out"]).convert("RGB"))

    return run


def block_matching(image: Pixels) -> Pixels:
    return common.to_bytes(255 * bm3d.bm3d_rgb(image / 255, NOISE / 255))


def wiener(image: Pixels) -> Pixels:
    line, margin, balance = np.exp(-0.5 * (np.arange(-8, 9) / BLUR) ** 2), 32, 0.004
    kernel = np.outer(line, line) / line.sum() ** 2
    planes = [
        restoration.wiener(np.pad(p / 255, margin, "symmetric"), kernel, balance) for p in image.transpose(2, 0, 1)
    ]
    return common.to_bytes(255 * np.dstack(planes)[margin:-margin, margin:-margin])


def lanczos(image: Pixels) -> Pixels:
    return np.asarray(Image.fromarray(image).resize((2 * image.shape[1], 2 * len(image)), Image.Resampling.LANCZOS))


def measure(tool: Tool, damage: Tool) -> tuple[float, float]:
    """Mean PSNR, and seconds for each megapixel of result."""
    photos = common.photos()
    runs = [common.timed(partial(tool, damage(photo))) for photo in photos]
    quality = np.mean([common.psnr(result, photo) for (_, result), photo in zip(runs, photos, strict=True)])
    return float(quality), sum(seconds for seconds, _ in runs) / sum(map(common.megapixels, photos))


def rows() -> Iterator[Row]:
    def ours(task: str) -> Tool:
        flowrestore.restore(common.large(64, 64), task, t=0)  # loads the model
        return lambda image: flowrestore.restore(image, task, t=0)

    yield "Damage", "Tool", "PSNR, dB", "Seconds a megapixel"
    cases: dict[str, tuple[Tool, dict[str, Tool]]] = {
        f"Noise {NOISE}": (
            common.noisy,
            {
                "flowrestore": ours(f"denoise noise={NOISE}"),
                "bm3d": block_matching,
                "GEGL denoise-dct": program("gegl", "{in}", "-o", "{out}", "--", "gegl:denoise-dct", f"sigma={NOISE}"),
                "G'MIC denoise": program("gmic", "{in}", "denoise", GMIC, "cut", "0,255", "round", "o", "{out}"),
            },
        ),
        f"Blur {BLUR}": (
            common.blurred,
            {"flowrestore": ours(f"deblur gaussian={BLUR} noise={BLUR_NOISE}"), "Wiener": wiener},
        ),
        "Half size": (common.reduced, {"flowrestore": ours("upscale"), "Lanczos": lanczos}),
    }
    for case, (damage, tools) in cases.items():
        for name, tool in tools.items():
            quality, pace = measure(tool, damage)
            yield case, name, f"{quality:.2f}", f"{pace:.2f}"
    if networks.uses_int8():
        yield "", "Our bare network, int8", "", f"{networks.ours('prior-int8.onnx'):.2f}"
    yield "", "Our bare network, float32", "", f"{networks.ours('prior.onnx'):.2f}"
    yield "", "A network of FFDNet's shape", "", f"{networks.ffdnet():.2f}"
