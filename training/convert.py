"""PyTorch's two ways from a module to an ONNX graph. The inputs are x, s, t and perhaps more."""

import io
import logging
import warnings

import numpy as np
import onnx
import torch
from torch import Tensor, nn

PREFIX = "flowrestore_"


def traced(net: nn.Module, inputs: dict[str, Tensor], outputs: list[str], fixed: bool) -> onnx.ModelProto:
    """By TorchScript, which is deprecated, but keeps the weights' names and takes almost any module."""
    image_axes = {0: "N"} if fixed else {0: "N", 2: "H", 3: "W"}
    file = io.BytesIO()
    with warnings.catch_warnings(action="ignore"):
        torch.onnx.export(
            net,
            tuple(inputs.values()),
            file,  # type: ignore[arg-type]
            dynamo=False,
            do_constant_folding=False,
            opset_version=17,
            input_names=list(inputs),
            output_names=outputs,
            dynamic_axes={"x": image_axes, "v": image_axes, "s": {0: "N"}, "t": {0: "N"}}
            | {"finer": {0: "N", 2: "2H", 3: "2W"}},
        )
    return onnx.load_from_string(file.getvalue())


def captured(net: nn.Module, inputs: dict[str, Tensor], outputs: list[str], fixed: bool) -> onnx.ModelProto:
    """By torch.export, which also takes filters that are made as the network runs, as EDM's are."""
    free = torch.export.Dim.AUTO
    # It takes an axis of length 1 for fixed.
    example = tuple(value.repeat_interleave(2, 0) if name in "xst" else value for name, value in inputs.items())
    axes = [{0: free} if fixed else {0: free, 2: free, 3: free}, {0: free}, {0: free}, None]
    logging.getLogger("torch.onnx").setLevel(logging.ERROR)
    try:
        with warnings.catch_warnings(action="ignore"):
            program = torch.onnx.export(
                net,
                example,
                dynamo=True,
                verbose=False,
                input_names=[PREFIX + name for name in inputs],
                output_names=[PREFIX + name for name in outputs],
                dynamic_shapes=(tuple(axes[: len(example)]),),
            )
    except torch.onnx.OnnxExporterError as error:
        raise ValueError(f"PyTorch cannot convert this network: {error.__cause__ or error}") from error
    assert program is not None
    # Values are named after their operators, so a transposed weight is "t". Those give way.
    graph, wanted = program.model.graph, [*inputs, *outputs]
    for value in [*graph.initializers.values(), *(value for node in graph.all_nodes() for value in node.outputs)]:
        if value.name in wanted:
            value.name = f"inner_{value.name}"
    for value in (*graph.inputs, *graph.outputs):
        value.name = str(value.name).removeprefix(PREFIX)
    model: onnx.ModelProto = program.model_proto
    return model


def prefer_dcr(graph: onnx.GraphProto) -> None:
    """Put the channels of each shuffle into RGB in the other order. Core ML takes PyTorch's only at a fixed size."""
    makers = {node.output[0]: node for node in graph.node}
    for shuffle in [node for node in graph.node if node.op_type == "DepthToSpace"]:
        settings = {attribute.name: attribute for attribute in shuffle.attribute}
        order, name = np.arange(3 * settings["blocksize"].i ** 2).reshape(3, -1).T.ravel(), f"{shuffle.name}.order"
        maker, settings["mode"].s = makers[shuffle.input[0]], b"DCR"
        while maker.op_type == "Cast":
            maker = makers[maker.input[0]]
        if maker.op_type == "Conv":  # The runtime sorts its weights once, as it loads.
            graph.initializer.append(onnx.numpy_helper.from_array(order.astype(np.int64), name))
            for place, weight in list(enumerate(maker.input))[1:]:
                maker.input[place] = f"{name}{place}"
                sort = onnx.helper.make_node("Gather", [weight, name], [maker.input[place]])
                graph.node.insert(list(graph.node).index(maker), sort)
        else:
            picks = np.eye(len(order), dtype=np.float32)[order, :, None, None]
            graph.initializer.append(onnx.numpy_helper.from_array(picks, name))
            sort, shuffle.input[0] = (
                onnx.helper.make_node("Conv", [shuffle.input[0], name], [f"{name}.out"]),
                f"{name}.out",
            )
            graph.node.insert(list(graph.node).index(shuffle), sort)
