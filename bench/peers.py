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
import onnxruntime
from PIL import Image
from skimage import restoration

from . import common, networks, realesrgan
from .common import BLUR, BLUR_NOISE, NOISE, Pixels, Row
from .lpips import lpips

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


def lanczos(image: Pixels, by: int = 2) -> Pixels:
    return np.asarray(Image.fromarray(image).resize((by * image.shape[1], by * len(image)), Image.Resampling.LANCZOS))


def network(model: Path) -> Tool:
    """A model from RGB to RGB, on the whole picture at once."""
    session = onnxruntime.InferenceSession(model, providers=["CPUExecutionProvider"])

    def run(image: Pixels) -> Pixels:
        (result,) = session.run(None, {"input": image.transpose(2, 0, 1)[None].astype(np.float32) / 255})
        return common.to_bytes(255 * result[0].transpose(1, 2, 0))

    return run


def measure(tool: Tool, damage: Tool) -> Row:
    """Mean PSNR and LPIPS, and seconds for each megapixel of result."""
    photos = common.photos()
    runs = [common.timed(partial(tool, damage(photo))) for photo in photos]
    results = [result for _, result in runs]
    decibels, look = (np.mean(list(map(score, results, photos))) for score in (common.psnr, lpips))
    pace = sum(seconds for seconds, _ in runs) / sum(map(common.megapixels, photos))
    return f"{decibels:.2f}", f"{look:.3f}", f"{pace:.2f}"


def rows() -> Iterator[Row]:
    def ours(task: str, t: float = 0) -> Tool:
        flowrestore.restore(common.large(64, 64), task, t=t)  # loads the model
        return lambda image: flowrestore.restore(image, task, t=t)

    x4plus = realesrgan.written(realesrgan.PHOTOS)
    yield "Damage", "Tool", "PSNR, dB", "LPIPS", "Seconds a megapixel"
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
        "Quarter size, JPEG 75": (
            lambda clean: common.compressed(common.reduced(clean, 4), 75),
            {
                "flowrestore": ours("upscale scale=4"),
                "flowrestore, t=1": ours("upscale scale=4", 1),
                "flowrestore, t=1, with x4plus as `detail-model`": ours(f"upscale scale=4 detail-model={x4plus}", 1),
                "Real-ESRGAN x4plus": network(x4plus),
                "Lanczos": partial(lanczos, by=4),
            },
        ),
    }
    for case, (damage, tools) in cases.items():
        for name, tool in tools.items():
            yield case, name, *measure(tool, damage)
    if networks.uses_int8():
        yield "", "Our bare network, int8", "", "", f"{networks.ours('prior-int8.onnx'):.2f}"
    yield "", "Our bare network, float32", "", "", f"{networks.ours('prior.onnx'):.2f}"
    yield "", "A network of FFDNet's shape", "", "", f"{networks.ffdnet():.2f}"
