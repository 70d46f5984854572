"""Make an int8 copy of an exported prior: python -m training.quantise MODEL PHOTOS OUTPUT."""

import argparse
import logging
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import onnx

from . import noise, photos
from .export import onnxruntime  # with telemetry off
from .patches import Patches
from .train import batches

from onnxruntime import quantization  # isort: skip

CALIBRATION_PATCHES = 192


def feeds(folder: Path) -> Iterator[dict[str, Any]]:
    """Inputs like those of training."""
    rng = np.random.default_rng(0)
    paths = photos.find(folder, held_out=False)
    patches = Patches(photos.load(paths[:: max(len(paths) // 64, 1)], 64), 64)
    for _, batch in zip(range(CALIBRATION_PATCHES), batches(patches, noise.mixed, 1, rng), strict=False):
        s = batch.s.numpy()
        yield {"x": batch.x.contiguous().numpy(), "s": s, "t": s + (1 - s) * float(rng.integers(2)), "grain": batch.grain.numpy()}


def quantise(source: Path, folder: Path, output: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        options = onnxruntime.SessionOptions()
        options.log_severity_level = 3
        options.graph_optimization_level = onnxruntime.GraphOptimizationLevel.ORT_ENABLE_BASIC
        options.optimized_model_filepath = folded = str(Path(scratch) / "folded.onnx")
        onnxruntime.InferenceSession(source, options, providers=["CPUExecutionProvider"])
        nodes = onnx.load(folded).graph.node
        first, last = (next(i for i, n in enumerate(nodes) if name in n.name) for name in ("stem", "head"))
        inner = [n.name for n in nodes[first + 1 : last] if '/scale' not in n.name and ('coders' in n.name or 'downs' in n.name or 'ups' in n.name or n.op_type=='Resize')]
        inputs = feeds(folder)

        class Reader(quantization.CalibrationDataReader):
            def get_next(self) -> dict[str, Any] | None:
                return next(inputs, None)

        logging.disable(logging.WARNING)
        quantization.quantize_static(folded, output, Reader(), per_channel=True, nodes_to_quantize=inner,
            activation_type=quantization.QuantType.QUInt8, weight_type=quantization.QuantType.QInt8)

if __name__ == "__main__":
    import sys
    quantise(*map(Path, sys.argv[1:]))
