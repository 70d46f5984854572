"""Converts a network from ncnn's format to ONNX. It knows the layers that Real-ESRGAN's networks have."""

import io
from typing import Any

import numpy as np
import onnx
from numpy.typing import NDArray

Settings = dict[int, list[float]]

# A block of weights starts with a tag that gives their type.
WEIGHT_TYPES = {0x01306B47: "<f2", 0: "<f4"}
# A setting whose key is at or below this is an array: its length, and then its values.
ARRAY_KEYS = -23300
LEAKY_RELU, SUM, NEAREST = 2, 1, 1


def _settings(words: list[str]) -> Settings:
    settings: Settings = {}
    for word in words:
        key, text = word.split("=")
        values = [float(value) for value in text.split(",")]
        settings |= {ARRAY_KEYS - int(key): values[1:]} if int(key) <= ARRAY_KEYS else {int(key): values}
    return settings


class _Graph:
    """An ONNX graph in the making. The weights are read in the order of the layers."""

    def __init__(self, weights: bytes) -> None:
        self.weights = io.BytesIO(weights)
        self.nodes: list[onnx.NodeProto] = []
        self.constants: list[onnx.TensorProto] = []

    def read(self, count: int, kind: str = "<f4") -> NDArray[Any]:
        size = count * np.dtype(kind).itemsize
        return np.frombuffer(self.weights.read(size + -size % 4), kind, count)

    def constant(self, values: Any) -> str:
        self.constants.append(onnx.numpy_helper.from_array(np.asarray(values, np.float32), f"c{len(self.constants)}"))
        return str(self.constants[-1].name)

    def node(self, operator: str, *inputs: str, **attributes: Any) -> str:
        self.nodes.append(onnx.helper.make_node(operator, inputs, [f"n{len(self.nodes)}"], **attributes))
        return str(self.nodes[-1].output[0])

    def convolution(self, x: str, settings: Settings) -> str:
        outputs, side, pad, count = (int(settings[key][0]) for key in (0, 1, 4, 6))
        kernel = self.read(count, WEIGHT_TYPES[int(self.read(1, "<u4")[0])]).reshape(outputs, -1, side, side)
        x = self.node("Conv", x, self.constant(kernel), self.constant(self.read(outputs)), pads=[pad] * 4)
        return self.node("LeakyRelu", x, alpha=settings[10][0]) if 9 in settings else x

    def layer(self, kind: str, inputs: list[str], settings: Settings) -> str:
        """Returns the name of its result. The settings' keys are those of ncnn's docs/developer-guide/operators.md."""
        keys = set(settings)
        match kind:
            case "Input":
                return "input"
            case "Split":
                return inputs[0]
            case "Convolution" if keys - {9, 10} == {0, 1, 4, 5, 6} and settings.get(9) in (None, [LEAKY_RELU]):
                return self.convolution(inputs[0], settings)
            case "PReLU":
                return self.node("PRelu", *inputs, self.constant(self.read(int(settings[0][0])).reshape(-1, 1, 1)))
            case "Concat" if not keys:
                return self.node("Concat", *inputs, axis=1)
            case "BinaryOp" if not keys:
                return self.node("Add", *inputs)
            case "Eltwise" if keys == {0, 1} and settings[0] == [SUM]:
                terms = zip(inputs, settings[1], strict=True)
                return self.node("Add", *(x if k == 1 else self.node("Mul", x, self.constant(k)) for x, k in terms))
            case "PixelShuffle" if keys == {0}:
                return self.node("DepthToSpace", *inputs, blocksize=int(settings[0][0]), mode="CRD")
            case "Interp" if keys == {0, 1, 2} and settings[0] == [NEAREST]:
                scales = self.constant([1, 1, *settings[1], *settings[2]])
                return self.node(
                    "Resize", *inputs, "", scales, coordinate_transformation_mode="asymmetric", nearest_mode="floor"
                )
        raise ValueError(f"cannot convert a {kind} layer with the settings {settings}")


def convert(layers: str, weights: bytes) -> onnx.ModelProto:
    """From a .param file's text and a .bin file's bytes. The model takes and gives [1,3,H,W]."""
    graph, names, result = _Graph(weights), dict[str, str](), ""
    for line in layers.splitlines()[2:]:  # after a magic number, and the counts
        kind, _, taken, given, *words = line.split()
        first, last = int(taken), int(taken) + int(given)
        result = graph.layer(kind, [names[word] for word in words[:first]], _settings(words[last:]))
        names |= dict.fromkeys(words[first:last], result)
    if graph.weights.read(1):
        raise ValueError("there are more weights than the layers take")

    def port(name: str, *sides: str) -> list[onnx.ValueInfoProto]:
        return [onnx.helper.make_tensor_value_info(name, onnx.TensorProto.FLOAT, [1, 3, *sides])]

    body = onnx.helper.make_graph(graph.nodes, "ncnn", port("input", "H", "W"), port(result, "Y", "X"), graph.constants)
    return onnx.helper.make_model(body, ir_version=8, opset_imports=[onnx.helper.make_opsetid("", 17)])
