"""Networks in ONNX Runtime with nothing around them: no halos, conversions or estimates."""

from functools import cache, partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import onnx
import onnxruntime

from .common import timed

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
def ours(name: str) -> float:
    """Seconds a megapixel for one call of a shipped model."""
    s = np.array([0.8], np.float32)
    return _pace((WEIGHTS / name).read_bytes(), {n: {"x": _noise(1, 3, n, n), "s": s, "t": s} for n in SIDES})


@cache
def ffdnet() -> float:
    """The same for FFDNet's shape: twelve 3x3 convolutions of 96 channels, at half resolution."""
    layers = list(pairwise([13, *[96] * 11, 12]))
    body = " ".join(f"c{i} = Conv<pads=[1,1,1,1]>(h{i}, w{i}) h{i + 1} = Relu(c{i})" for i in range(len(layers)))
    header = '<ir_version: 8, opset_import: ["" : 17]> m (float[1,13,H,W] h0) => (float[1,12,H,W] h12)'
    model = onnx.parser.parse_model(f"{header} {{ {body} }}")
    for i, (inputs, outputs) in enumerate(layers):
        model.graph.initializer.append(onnx.numpy_helper.from_array(_noise(outputs, inputs, 3, 3) / 4, f"w{i}"))
    return _pace(model.SerializeToString(), {n: {"h0": _noise(1, 13, n // 2, n // 2)} for n in SIDES})
