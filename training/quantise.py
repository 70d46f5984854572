"""Make the int8 copy of a prior, for CPUs: python -m training.quantise MODEL PHOTOS OUTPUT.onnx."""

import argparse
import copy
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import onnx
import torch
from torch import Tensor, nn

from . import export, networks, rounding
from .batches import NOISES, Source, curriculum_for, made_here
from .losses import Batch
from .prior import Block, Prior
from .rounding import WEIGHT_LEVELS, Range, Ranges

CALIBRATION_BATCHES = 16
KEPT, KEPT_BY_CHANNEL = 0.9, 0.98  # the share of those patches that a range does not clip
TOP_LEVEL = ("net.encoders.0.", "net.ups.0.", "net.decoders.0.", "net.finer_blocks.")


def ends_in_floats(weight: str) -> bool:
    """Whether a convolution adds to the top level's sum. Rounding costs most there, so each channel has a step."""
    return weight.startswith(TOP_LEVEL) and "first" not in weight


def _run(net: Any) -> Callable[..., object]:
    """What runs every layer."""
    run: Callable[..., object] = net.with_finer if net.finer else net
    return run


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
    _run(net)(batch.x, batch.s, batch.s, batch.conditioning)
    for hook in hooks:
        hook.remove()

    def divide_outputs(conv: Any, by: Tensor) -> None:
        conv.weight /= by.reshape(-1, 1, 1, 1)
        conv.bias /= by

    heads = [head for head in (net.head, net.finer) if head]
    chains = [stages[0].blocks, [*stages[1].blocks, *net.finer_blocks]]
    for stage, reach, blocks, readers in zip(stages, ranges, chains, [[net.downs[0]], heads], strict=True):
        divide_outputs(stage.scale, reach)
        for block in blocks:
            block.first.weight *= reach.reshape(1, -1, 1, 1)
            divide_outputs(block.second, reach)
        for reader in readers:
            reader.weight *= reach.reshape(1, -1, 1, 1)
    # The encoder's features also reach the decoder, along the skip.
    divide_outputs(net.ups[0], ranges[0])
    divide_outputs(net.decoders[0].scale, 1 / ranges[0])


@torch.no_grad()
def equalise_blocks(net: Prior, batch: Batch) -> None:
    """The same for the channels inside each block, which ReLU lets be scaled freely."""

    def measure(block: Any, _: nn.Module, inputs: tuple[Tensor, ...]) -> None:
        reaches[block] = inputs[0].amax(dim=(2, 3)).quantile(0.98, dim=0)

    reaches: dict[Any, Tensor] = {}
    blocks = [block for block in net.modules() if isinstance(block, Block)]
    hooks = [block.second.register_forward_pre_hook(partial(measure, block)) for block in blocks]
    _run(net)(batch.x, batch.s, batch.s, batch.conditioning)
    for hook, (block, reach) in zip(hooks, reaches.items(), strict=True):
        hook.remove()
        by = (reach / reach.max().clamp(min=1e-8)).clamp(min=0.05) ** 0.5
        block.first.weight /= by.reshape(-1, 1, 1, 1)
        block.first.bias /= by
        block.second.weight *= by.reshape(1, -1, 1, 1)


@torch.no_grad()
def measure_ranges(net: nn.Module, batch: Batch) -> Ranges:
    """The input's and the output's range, for each convolution that goes to int8.

    The first and last stay in float32, as do the sums between them. That path carries the pixels
    themselves, and 8 bits of it cost 0.4 dB.
    """
    ranges: Ranges = {}

    def span(values: Tensor, by_channel: bool = False) -> Range:
        low, high = values.flatten(1 + by_channel).aminmax(dim=-1)
        kept = KEPT_BY_CHANNEL if by_channel else KEPT
        return low.quantile(1 - kept, dim=0).clamp(max=0), high.quantile(kept, dim=0).clamp(min=1e-4)

    def measure(name: str, _: nn.Module, inputs: tuple[Tensor, ...], output: Tensor) -> None:
        key = f"net.{name}.weight"
        ranges[key] = span(inputs[0]), span(output.relu() if name.endswith("first") else output, ends_in_floats(key))

    hooks = [
        layer.register_forward_hook(partial(measure, name))
        for name, layer in net.named_modules()
        if isinstance(layer, nn.Conv2d) and ("blocks" in name or name.startswith(("downs", "ups")))
    ]
    _run(net)(
        batch.x,
        batch.s,
        torch.lerp(batch.s, torch.ones_like(batch.s), torch.arange(len(batch.s)) % 2.0),
        batch.conditioning,
    )
    for hook in hooks:
        hook.remove()
    return ranges


def rewrite(graph: onnx.GraphProto, ranges: Ranges) -> None:
    """Replace those convolutions by QLinearConv, between conversions."""
    stored = {entry.name: onnx.numpy_helper.to_array(entry) for entry in graph.initializer}
    nodes: list[onnx.NodeProto] = []

    def constant(name: str, value: Any, dtype: Any) -> str:
        stored[name] = np.asarray(value, dtype)
        return name

    def grid(name: str, low: Tensor, high: Tensor) -> list[str]:
        step = (high - low) / 255
        return [constant(f"{name}.step", step, np.float32), constant(f"{name}.zero", (-low / step).round(), np.uint8)]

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
            steps = np.abs(weight).max(axis=(1, 2, 3)).clip(1e-8) / WEIGHT_LEVELS
            levels, unit = np.rint(weight / steps[:, None, None, None]), steps * stored[before[0]]
            written, offset = after, stored[bias]
            if ends_in_floats(name):
                # QLinearConv writes on one grid, so the weights and the bias take up each channel's.
                step, zero = (stored[key] for key in after)
                written = grid(f"{name}.whole", torch.tensor(0.0), torch.tensor(255.0))
                steps, offset = steps / step, offset + zero * step
            operands = [
                constant(name, levels, np.int8),
                constant(f"{name}.step", steps, np.float32),
                constant(f"{name}.zero", 0 * steps, np.int8),
                *written,
                constant(bias, np.rint(offset / unit), np.int32),
            ]
            nodes.append(onnx.helper.make_node("QLinearConv", [code, *before, *operands], [f"{name}.out"]))
            nodes[-1].attribute.extend(node.attribute)
            code = f"{name}.out"
            if ends_in_floats(name):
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


def quantise(net: Prior, batches: Iterator[Batch], steps: int, output: Path, restore_model: str) -> None:
    usual = (batch for batch in batches if batch.clean.shape == batch.x.shape)
    batch = Batch(*map(torch.cat, zip(*islice(usual, CALIBRATION_BATCHES), strict=True)))
    equalise(net, batch)
    equalise_blocks(net, batch)
    ranges = rounding.train(net, measure_ranges(net, batch), batches, steps)
    unfinished = output.with_suffix(".float")
    export.export(net, unfinished, export.geometry_of(net, restore_model))
    model = onnx.load(unfinished)
    rewrite(model.graph, ranges)
    onnx.save(model, unfinished)
    unfinished.replace(output)


def main(words: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    for name in ("model", "photos", "output"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--steps", type=int, default=600, help="of quantisation-aware training")
    parser.add_argument("--batch", type=int, default=16, help="patches a step")
    parser.add_argument("--patch", type=int, default=64, help="their side, in pixels")
    parser.add_argument("--noise", choices=NOISES, default="mixed", help="the damage that the model was trained on")
    parser.add_argument("--restore-model", "--mender", default="", help="as the exporter has it")
    args = parser.parse_args(words)
    torch.manual_seed(0)
    try:
        net = networks.read(args.model).net
        if not isinstance(net, Prior):
            raise ValueError(f"{args.model} is not a prior")
        source = Source(args.photos, curriculum_for(net, args.noise), args.batch, args.patch)
        batches = made_here(source, copy.deepcopy(net), np.random.default_rng(0))
        quantise(net, batches, args.steps, args.output, args.restore_model)
    except (OSError, ValueError) as error:
        parser.exit(1, f"{error}\n")


if __name__ == "__main__":
    main()
