"""Real-ESRGAN's own weights, converted, and as the slider's detailed end. ncnn gives the right answers."""

import subprocess
from functools import cache
from pathlib import Path

import ncnn
import numpy as np
import onnxruntime
import pytest
from PIL import Image
from scipy import ndimage
from skimage import data

from bench import common, realesrgan
from bench.ncnn_to_onnx import convert
from bench.wide.canvas import Values

# It is too wide for one tile.
SMALL = common.compressed(common.reduced(data.chelsea())[40:76, :176], 80)
PLANES = np.ascontiguousarray(SMALL.transpose(2, 0, 1), np.float32) / 255
# Between them they have every kind of layer that the large network has.
NETWORKS = realesrgan.SMALL, realesrgan.DRAWINGS


@cache
def by_ncnn(name: str) -> Values:
    """[3,H,W], from 0 to 1."""
    layers, weights = realesrgan.ncnn_files(name)
    net = ncnn.Net()
    net.opt.use_fp16_packed = net.opt.use_fp16_storage = net.opt.use_fp16_arithmetic = net.opt.use_bf16_storage = False
    assert net.load_param_mem(layers) == 0
    net.load_model_mem(weights)
    with net.create_extractor() as extractor:
        extractor.input("data", ncnn.Mat(PLANES).clone())
        status, result = extractor.extract("output")
        assert status == 0
        return np.array(result)


def upscaled(folder: Path, *flags: str | Path) -> Values:
    Image.fromarray(SMALL).save(folder / "in.png")
    line: list[str | Path] = ["build/bin/flowrestore", "upscale", folder / "in.png", "--scale", "4", *flags]
    subprocess.run([*line, "-o", folder / "out.png", "--force"], check=True)
    return np.asarray(Image.open(folder / "out.png"), float)


@pytest.mark.parametrize("name", NETWORKS)
def test_a_converted_network_gives_what_ncnn_does(name: str, tmp_path: Path) -> None:
    (got,) = onnxruntime.InferenceSession(realesrgan.written(name, tmp_path)).run(None, {"input": PLANES[None]})
    assert np.abs(got[0] - by_ncnn(name)).max() < 0.1 / 255


def test_a_layer_that_is_not_known_is_refused() -> None:
    with pytest.raises(ValueError, match="cannot convert a Interp layer"):
        convert(*realesrgan.ncnn_files("realesr-animevideov3-x2"))  # It ends with a bicubic reduction.


@pytest.mark.parametrize("name", NETWORKS)
def test_the_slider_runs_from_ours_to_theirs_above_our_low_frequencies(name: str, tmp_path: Path) -> None:
    model = realesrgan.written(name, tmp_path)
    ours = upscaled(tmp_path, "-t", "0")
    assert (upscaled(tmp_path, "-t", "0", "--detail-model", model) == ours).all()

    gap = 255 * by_ncnn(name).transpose(1, 2, 0).clip(0, 1) - ours
    wanted = (ours + gap - ndimage.gaussian_filter(gap, (4, 4, 0), truncate=3)).clip(0, 255)
    errors = (upscaled(tmp_path, "-t", "1", "--detail-model", model) - wanted) ** 2
    # Rounding twice leaves about 0.4. It is taken by columns, so that a seam between tiles is not averaged away.
    assert np.sqrt(errors.mean(axis=(0, 2))).max() < 0.6
    assert np.sqrt(np.mean((ours - wanted) ** 2)) > 3
