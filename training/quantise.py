"""Make the int8 copy of a prior, for CPUs: python -m training.quantise MODEL PHOTOS OUTPUT.onnx."""

import argparse
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import onnx
import torch
from torch import Tensor, nn

from . import export, networks, noise, photos
from .losses import Batch
from .patches import Patches
from .prior import Prior
from .train import batches

Range = tuple[float, float]

CALIBRATION_PATCHES, CALIBRATION_PHOTOS = 256, 100
KEPT = 0.9  # the share of those patches that no layer clips
TOP_LEVEL = ("net.encoders.0.", "net.ups.0.", "net.decoders.0.")


def calibration(folder: Path) -> Batch:
    """Inputs like those of training."""
    paths = photos.find(folder, held_out=False)
    patches = Patches(photos.load(paths[:: max(len(paths) // CALIBRATION_PHOTOS, 1)], 64), 64)
    return next(batches(patches, noise.mixed, CALIBRATION_PATCHES, np.random.default_rng(0)))


@torch.no_grad()
def equalise(net: Any, batch: Batch) -> None:
    """Give the top level's channels the same range, leaving the network's function as it is.

    All the channels of a tensor share one step, which is too coarse for the quiet ones.
    """
    stages, ranges = [net.encoders[0], net.decoders[0]], []

    def measure(_: Any, inputs: tuple[Tensor, ...]) -> None:
        reach = inputs[0].abs().amax(dim=(2, 3)).quantile(0.98, dim=0)
        ranges.append((reach / reach.max()).clamp(min=0.05) ** 0.5)  # the weights take up the other half

    hooks = [stage.blocks.register_forward_pre_hook(measure) for stage in stages]
    net(batch.x, batch.s, batch.s, batch.grain)
    for hook in hooks:
        hook.remove()

    def divide_outputs(conv: Any, by: Tensor) -> None:
        conv.weight /= by.reshape(-1, 1, 1, 1)
        conv.bias /= by

    heads = [head for head in (net.head, net.finer) if head]
    for stage, reach, readers in zip(stages, ranges, [[net.downs[0]], heads], strict=True):
        divide_outputs(stage.scale, reach)
        for block in stage.blocks:
            block.first.weight *= reach.reshape(1, -1, 1, 1)
            divide_outputs(block.second, reach)
        for reader in readers:
            reader.weight *= reach.reshape(1, -1, 1, 1)
    # The encoder's features also reach the decoder, along the skip.
    divide_outputs(net.ups[0], ranges[0])
    divide_outputs(net.decoders[0].scale, 1 / ranges[0])


@torch.no_grad()
def measure_ranges(net: nn.Module, batch: Batch) -> dict[str, tuple[Range, Range]]:
    """The input's and the output's range, for each convolution that goes to int8.

    The first and last stay in float32, as do the sums between them. That path carries the pixels
    themselves, and 8 bits of it cost 0.4 dB.
    """
    ranges: dict[str, tuple[Range, Range]] = {}

    def span(values: Tensor) -> Range:
        low, high = values.flatten(1).aminmax(dim=1)
        return min(float(low.quantile(1 - KEPT)), 0), max(float(high.quantile(KEPT)), 1e-6)

    def measure(name: str, _: nn.Module, inputs: tuple[Tensor, ...], output: Tensor) -> None:
        ranges[f"net.{name}.weight"] = span(inputs[0]), span(output.relu() if name.endswith("first") else output)

    for name, layer in net.named_modules():
        if isinstance(layer, nn.Conv2d) and ("blocks" in name or name.startswith(("downs", "ups"))):
            layer.register_forward_hook(partial(measure, name))
    net(batch.x, batch.s, torch.lerp(batch.s, torch.ones_like(batch.s), torch.arange(len(batch.s)) % 2.0), batch.grain)
    return ranges


def rewrite(graph: onnx.GraphProto, ranges: dict[str, tuple[Range, Range]]) -> None:
    """Replace those convolutions by QLinearConv, between conversions."""
    stored = {entry.name: onnx.numpy_helper.to_array(entry) for entry in graph.initializer}
    nodes: list[onnx.NodeProto] = []

    def constant(name: str, value: Any, dtype: Any) -> str:
        stored[name] = np.asarray(value, dtype)
        return name

    def grid(name: str, low: float, high: float) -> list[str]:
        step = (high - low) / 255
        return [constant(f"{name}.step", step, np.float32), constant(f"{name}.zero", round(-low / step), np.uint8)]

    codes: dict[str, tuple[str, list[str]]] = {}  # tensors that exist in int8 already
    for node in graph.node:
        if node.op_type == "Relu" and node.input[0] in codes:  # the range starts at 0, which does its work
            codes[node.output[0]] = codes[node.input[0]]
            nodes.pop()
        elif node.op_type == "Conv" and node.input[1] in ranges:
            source, name, bias = node.input
            if source not in codes:
                codes[source] = f"{name}.in", grid(f"{name}.in", *ranges[name][0])
                nodes.append(onnx.helper.make_node("QuantizeLinear", [source, *codes[source][1]], [f"{name}.in"]))
            code, before = codes[source]
            after, weight = grid(f"{name}.out", *ranges[name][1]), stored[name]
            steps = np.abs(weight).max(axis=(1, 2, 3)).clip(1e-8) / 127
            operands = [
                constant(name, np.rint(weight / steps[:, None, None, None]), np.int8),
                constant(f"{name}.step", steps, np.float32),
                constant(f"{name}.zero", 0 * steps, np.int8),
                *after,
                constant(bias, np.rint(stored[bias] / (steps * stored[before[0]])), np.int32),
            ]
            nodes.append(onnx.helper.make_node("QLinearConv", [code, *before, *operands], [f"{name}.out"]))
            nodes[-1].attribute.extend(node.attribute)
            code = f"{name}.out"
            if name.startswith(TOP_LEVEL) and "first" not in name:
                # ONNX Runtime runs int8 channels last. This Reshape changes nothing, but makes it turn
                # the bytes back here, where it would otherwise turn four times as much in floats later.
                same = constant("same_shape", [0] * 4, np.int64)
                nodes.append(onnx.helper.make_node("Reshape", [code, same], [f"{name}.turned"]))
                code = f"{name}.turned"
            nodes.append(onnx.helper.make_node("DequantizeLinear", [code, *after], node.output))
            codes[node.output[0]] = code, after
        else:
            nodes.append(node)
    del graph.node[:], graph.initializer[:]
    graph.node.extend(nodes)
    graph.initializer.extend(onnx.numpy_helper.from_array(value, name) for name, value in stored.items())


def quantise(source: Path, folder: Path, output: Path) -> None:
    net = networks.read(source).net
    if not isinstance(net, Prior):
        raise ValueError(f"{source} is not a prior")
    batch = calibration(folder)
    equalise(net, batch)
    export.export(net, output, export.geometry_of(net))
    model = onnx.load(output)
    rewrite(model.graph, measure_ranges(net, batch))
    onnx.save(model, output)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("model", "photos", "output"):
        parser.add_argument(name, type=Path)
    args = parser.parse_args()
    try:
        quantise(args.model, args.photos, args.output)
    except (OSError, ValueError) as error:
        parser.exit(1, f"{error}\n")


if __name__ == "__main__":
    main()
