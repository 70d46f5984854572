"""Convert Google's face detector to ONNX: python -m training.faces.detector MODEL.tflite detector.onnx.

MODEL.tflite is face_detection_full_range.tflite, from npm's @mediapipe/face_detection. It takes only 192x192 pixels,
but is made of convolutions, so the converted model takes any multiple of 32. Its input `photo` is [N, 3, H, W] in
[-1, 1]. Its output `found` is [N, 17, H/4, W/4]: the log odds of a face, and then eight (x, y) pairs in pixels:
the box's middle and size, the two eyes, the nose, the mouth and the two ears. Places count from the cell's middle.
"""

import argparse
import os
from pathlib import Path
from typing import Any

import numpy as np
import onnx
from ai_edge_litert import interpreter
from ai_edge_litert import schema_py_generated as schema
from numpy.typing import NDArray
from onnx import helper, numpy_helper

from .. import storage

os.environ["ORT_DISABLE_TELEMETRY"] = "1"
import onnxruntime

TOLERANCE = 1e-2  # in pixels, and in log odds
OPERATORS = {number: name for name, number in vars(schema.BuiltinOperator).items() if name.isupper()}
TYPES = {
    schema.TensorType.FLOAT32: np.float32,
    schema.TensorType.FLOAT16: np.float16,
    schema.TensorType.INT32: np.int32,
}


class _Graph:
    """Gathers the ONNX form of TFLite's operators, with the channels first."""

    def __init__(self, model: Any) -> None:
        self.nodes: list[onnx.NodeProto] = []
        self.weights: list[onnx.TensorProto] = []
        self.heads: list[tuple[int, str]] = []  # each output's channels and name
        self.tensors = model.subgraphs[0].tensors
        self.constants = {
            index: np.frombuffer(bytes(data), TYPES[tensor.type]).reshape(tensor.shape)
            for index, tensor in enumerate(self.tensors)
            if (data := model.buffers[tensor.buffer].data) is not None
        }
        self.names = {int(model.subgraphs[0].inputs[0]): "photo"}

    def weight(self, values: NDArray[Any]) -> str:
        self.weights.append(numpy_helper.from_array(np.ascontiguousarray(values), f"w{len(self.weights)}"))
        return self.weights[-1].name

    def add(self, kind: str, operator: Any) -> None:
        first, *others = map(int, operator.inputs)
        output, options = int(operator.outputs[0]), operator.builtinOptions
        if getattr(options, "fusedActivationFunction", 0):
            raise ValueError(f"cannot convert a {kind} with an activation of its own")

        def node(name: str, *more: str, **attributes: Any) -> None:
            self.names[output] = f"t{output}"
            self.nodes.append(helper.make_node(name, [self.names[first], *more], [self.names[output]], **attributes))

        match kind:
            case "DEQUANTIZE":
                self.constants[output] = self.constants[first].astype(np.float32)
            case "CONV_2D" | "DEPTHWISE_CONV_2D":
                filters, bias = (self.constants[index] for index in others)
                filters = filters.transpose((0, 3, 1, 2) if kind == "CONV_2D" else (3, 0, 1, 2))
                padding = max(filters.shape[2] - options.strideH, 0) * (options.padding == schema.Padding.SAME)
                node(
                    "Conv",
                    self.weight(filters),
                    self.weight(bias),
                    strides=[options.strideH, options.strideW],
                    pads=[padding // 2] * 2 + [padding - padding // 2] * 2,
                    group=1 if kind == "CONV_2D" else len(filters),
                )
            case "RELU":
                node("Relu")
            case "ADD":
                node("Add", self.names[others[0]])
            case "MAX_POOL_2D":
                sides, strides = [options.filterHeight, options.filterWidth], [options.strideH, options.strideW]
                node("MaxPool", kernel_shape=sides, strides=strides)
            case "PAD":
                node("Pad", self.weight(self.constants[others[0]][[0, 3, 1, 2]].T.ravel().astype(np.int64)))
            case "RESIZE_BILINEAR":
                zoom = self.tensors[output].shape[1] / self.tensors[first].shape[1]
                node("Resize", "", self.weight(np.array([1, 1, zoom, zoom], np.float32)), mode="linear")
            case "RESHAPE":  # Each head ends by listing its cells. They stay a map here.
                self.heads.append((self.tensors[first].shape[3], self.names[first]))
            case _:
                raise ValueError(f"cannot convert a {kind}: is this face_detection_full_range.tflite?")


def convert(tflite: bytes) -> onnx.ModelProto:
    model = schema.ModelT.InitFromPackedBuf(tflite, 0)
    graph = _Graph(model)
    for operator in model.subgraphs[0].operators:
        code = model.operatorCodes[operator.opcodeIndex]
        graph.add(OPERATORS[max(code.builtinCode, code.deprecatedBuiltinCode)], operator)
    graph.nodes.append(helper.make_node("Concat", [name for _, name in sorted(graph.heads)], ["found"], axis=1))
    photo = helper.make_tensor_value_info("photo", onnx.TensorProto.FLOAT, ["N", 3, "H", "W"])
    found = helper.make_tensor_value_info("found", onnx.TensorProto.FLOAT, ["N", 17, "H/4", "W/4"])
    whole = helper.make_graph(graph.nodes, "face detector", [photo], [found], graph.weights)
    storage.halve(whole)  # as TFLite stored them
    return helper.make_model(whole, opset_imports=[helper.make_opsetid("", 17)], ir_version=8)


def disagreement(tflite: bytes, model: onnx.ModelProto) -> float:
    """How far ONNX Runtime is from Google's own runtime."""
    theirs = interpreter.Interpreter(model_content=tflite)
    theirs.allocate_tensors()
    (entry,) = theirs.get_input_details()
    photo = np.random.default_rng(0).uniform(-1, 1, entry["shape"]).astype(np.float32)
    theirs.set_tensor(entry["index"], photo)
    theirs.invoke()
    heads = sorted((theirs.get_tensor(head["index"])[0].T for head in theirs.get_output_details()), key=len)
    ours = onnxruntime.InferenceSession(model.SerializeToString(), providers=["CPUExecutionProvider"])
    (found,) = ours.run(None, {"photo": photo.transpose(0, 3, 1, 2)})
    return float(np.abs(found.reshape(17, -1) - np.concatenate(heads)).max())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tflite", type=Path)
    parser.add_argument("output", type=Path)
    args = parser.parse_args()
    try:
        tflite = args.tflite.read_bytes()
        model = convert(tflite)
        if not (error := disagreement(tflite, model)) <= TOLERANCE:
            raise ValueError(f"the converted model differs by {error:.2g}; {args.output} was not written")
        onnx.save(model, args.output)
    except (OSError, ValueError) as failure:
        parser.exit(1, f"{failure}\n")
    print(f"wrote {args.output}; it matches TFLite to {error:.1g}")


if __name__ == "__main__":
    main()
