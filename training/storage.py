"""Half-precision storage for a model's weights. The runtime widens them once, as it loads."""

from pathlib import Path

import numpy as np
import onnx
from numpy.typing import NDArray

SUFFIX = ".half"
FEWEST = 1024  # entries in a tensor that is worth it


def halve(graph: onnx.GraphProto) -> None:
    """Store the large float tensors in half precision."""
    for entry in graph.initializer:
        if entry.data_type == onnx.TensorProto.FLOAT and np.prod(entry.dims) >= FEWEST:
            name, values = entry.name, onnx.numpy_helper.to_array(entry)
            entry.CopyFrom(onnx.numpy_helper.from_array(values.astype(np.float16), name + SUFFIX))
            graph.node.insert(0, onnx.helper.make_node("Cast", [entry.name], [name], to=onnx.TensorProto.FLOAT))


def halve_file(path: Path) -> None:
    model = onnx.load(path)
    halve(model.graph)
    onnx.save(model, path)


def weights(graph: onnx.GraphProto) -> dict[str, NDArray[np.generic]]:
    """The graph's tensors, by the names that they had before any halving."""
    stored = {entry.name.removesuffix(SUFFIX): onnx.numpy_helper.to_array(entry) for entry in graph.initializer}
    # The exporter stores equal tensors once.
    copies = [node for node in graph.node if node.op_type == "Identity" and node.input[0] in stored]
    return stored | {node.output[0]: stored[node.input[0]] for node in copies}
