"""Smaller storage for a model's weights. The runtime widens them once, as it loads."""

from pathlib import Path
from typing import Any

import numpy as np
import onnx
from numpy.typing import NDArray

SUFFIX, LEVELS, STEPS = ".half", ".levels", ".steps"
FEWEST = 1024  # entries in a tensor that is worth it


def halve(graph: onnx.GraphProto) -> None:
    """Store the large float tensors in half precision."""
    for entry in graph.initializer:
        if entry.data_type == onnx.TensorProto.FLOAT and np.prod(entry.dims) >= FEWEST:
            name, values = entry.name, onnx.numpy_helper.to_array(entry)
            entry.CopyFrom(onnx.numpy_helper.from_array(values.astype(np.float16), name + SUFFIX))
            graph.node.insert(0, onnx.helper.make_node("Cast", [entry.name], [name], to=onnx.TensorProto.FLOAT))


def quarter(graph: onnx.GraphProto) -> None:
    """Store the residual blocks' filters in 8 bits, with a step for each, and halve the rest."""
    for entry in list(graph.initializer):
        if "blocks." in entry.name and len(entry.dims) == 4 and entry.data_type == onnx.TensorProto.FLOAT:
            name, values = entry.name, onnx.numpy_helper.to_array(entry)
            steps = np.abs(values).max(axis=(1, 2, 3), keepdims=True).clip(1e-12) / 127
            entry.CopyFrom(onnx.numpy_helper.from_array(np.rint(values / steps).astype(np.int8), name + LEVELS))
            graph.initializer.append(onnx.numpy_helper.from_array(steps, name + STEPS))
            # ONNX Runtime folds these two as it loads, but would not fold a DequantizeLinear.
            graph.node.insert(0, onnx.helper.make_node("Mul", [f"{name}.wide", name + STEPS], [name]))
            graph.node.insert(
                0, onnx.helper.make_node("Cast", [entry.name], [f"{name}.wide"], to=onnx.TensorProto.FLOAT)
            )
    halve(graph)


def halve_file(path: Path) -> None:
    model = onnx.load(path)
    halve(model.graph)
    onnx.save(model, path)


def weights(graph: onnx.GraphProto) -> dict[str, NDArray[Any]]:
    """The graph's tensors, by the names that they had before any shrinking."""
    stored = {entry.name.removesuffix(SUFFIX): onnx.numpy_helper.to_array(entry) for entry in graph.initializer}
    for name in [key.removesuffix(LEVELS) for key in stored if key.endswith(LEVELS)]:
        stored[name] = stored.pop(name + LEVELS) * stored.pop(name + STEPS)
    # The exporter stores equal tensors once.
    copies = [node for node in graph.node if node.op_type == "Identity" and node.input[0] in stored]
    return stored | {node.output[0]: stored[node.input[0]] for node in copies}
