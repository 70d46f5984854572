"""Networks in ONNX Runtime with nothing around them: no halos, conversions or estimates."""

from functools import cache, partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import flowrestore
import numpy as np
import onnx
import onnxruntime

from .common import timed, to_bytes

WEIGHTS = Path("internal/network/weights")
SIDES = (256, 512, 1024)  # each network is credited with its best


def _pace(model: bytes, inputs: dict[int, dict[str, Any]]) -> float:
    options = onnxruntime.SessionOptions()
    options.log_severity_level = 3
    session = onnxruntime.InferenceSession(model, options, providers=["CPUExecutionProvider"])
    return min(timed(partial(session.run, None, feed), 5)[0] / side**2 for side, feed in inputs.items()) * 1e6


def _noise(*shape: int) -> Any:
    return np.random.default_rng(0).normal(0, 0.2, shape).astype(np.float32)


@cache
def ours(name: str, finer: bool = False) -> float:
    """Seconds a megapixel of input for one call of a shipped model."""
    model = onnx.shape_inference.infer_shapes(onnx.load(WEIGHTS / name))
    if not finer:  # as the library does
        model = onnx.utils.Extractor(model).extract_model(["x", "s", "t"], ["v"])
    s = np.array([0.8], np.float32)
    return _pace(model.SerializeToString(), {n: {"x": _noise(1, 3, n, n), "s": s, "t": s} for n in SIDES})


@cache
def uses_int8() -> bool:
    """Whether the library does, on this processor."""
    noisy = to_bytes(128 + 128 * _noise(64, 64, 3))
    usual, exact = (flowrestore.restore(noisy, "denoise noise=25", model=m) for m in (None, WEIGHTS / "prior.onnx"))
    return not np.array_equal(usual, exact)


def has_dot_products() -> bool:
    """Whether this processor has instructions for 8-bit ones. It asks Linux."""
    return not {"avx512_vnni", "avx_vnni", "asimddp"}.isdisjoint(Path("/proc/cpuinfo").read_text().split())


def _stack(widths: list[int], activation: str, ending: str) -> bytes:
    """3x3 convolutions with random weights, from h0 to out."""
    layers = list(pairwise(widths))
    body = " ".join(
        f"c{i} = Conv<pads=[1,1,1,1]>(h{i}, w{i})" + f" h{i + 1} = {activation.format(i=i)}" * (i + 1 < len(layers))
        for i in range(len(layers))
    )
    header = f'<ir_version: 8, opset_import: ["" : 17]> m (float[1,{widths[0]},H,W] h0) => (float[1,C,Y,X] out)'
    model = onnx.parser.parse_model(f"{header} {{ {body} out = {ending}(c{len(layers) - 1}) }}")
    for i, (inputs, outputs) in enumerate(layers):
        for name, value in ((f"w{i}", _noise(outputs, inputs, 3, 3) / 4), (f"slope{i}", _noise(outputs, 1, 1))):
            model.graph.initializer.append(onnx.numpy_helper.from_array(value, name))
    return bytes(model.SerializeToString())


@cache
def ffdnet() -> float:
    """The same for FFDNet's shape: twelve 3x3 convolutions of 96 channels, at half resolution."""
    model = _stack([13, *[96] * 11, 12], "Relu(c{i})", "Identity")
    return _pace(model, {n: {"h0": _noise(1, 13, n // 2, n // 2)} for n in SIDES})


@cache
def real_esrgan() -> float:
    """Seconds a megapixel of result for the shape of Real-ESRGAN's general model, which enlarges by 4."""
    model = _stack([3, *[64] * 33, 48], "PRelu(c{i}, slope{i})", 'DepthToSpace<blocksize=4, mode="CRD">')
    return _pace(model, {n: {"h0": _noise(1, 3, n // 4, n // 4)} for n in SIDES})
