"""Export a flow map to ONNX: python -m training.export CHECKPOINT MODEL.onnx.

For a network of your own, pass --factory FILE.py:FUNCTION in place of the checkpoint, or call
export() from Python.
"""

import argparse
import json
import math
import os
import runpy
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import onnx
import torch
from torch import Tensor, nn

from . import convert, networks, storage
from .conditioning import ENTRIES, PLAIN_ENTRIES, SIGMA_RANGE
from .prior import Prior

os.environ["ORT_DISABLE_TELEMETRY"] = "1"
import onnxruntime

TOLERANCE = 1e-3
PRIOR_HALO = 16  # pixels of context that light damage needs; the library gives more where it is heavy
PRIOR_MEMORY = 372  # bytes a pixel with the built-in 64 channels at the top level, whose tensors are the largest


@dataclass(frozen=True)
class Geometry:
    """What the library must know to feed a network. The fields are named as the metadata's keys: see docs/models.md."""

    multiple: int = 1
    halo: int = 32
    size: int = 0  # the only side that the network takes, or 0 for any
    s_min: float = 0.0
    s_max: float = 1.0
    grain: bool = False  # the network takes a fourth input, the conditioning
    mixed: bool = False  # that input describes mixed damage too, and there is a second output
    mender: str = ""  # the restore model: the file beside this one that takes over when something was lost
    memory: int | None = None  # working bytes for each pixel; None leaves the library to guess


class _Wrapper(nn.Module):
    """Gives the weights the prefix that networks.read() looks for."""

    def __init__(self, net: nn.Module, finer: bool) -> None:
        super().__init__()
        self.net, self.finer = net, finer

    def forward(self, *inputs: Tensor) -> tuple[Tensor, ...]:
        if self.finer:
            assert isinstance(self.net, Prior)
            return self.net.with_finer(*inputs)
        return (self.net(*inputs),)


def geometry_of(net: nn.Module, restore_model: str = "") -> Geometry:
    """The geometry of one of this trainer's networks."""
    size = getattr(net, "size", 0)
    if isinstance(net, Prior):
        low, high = SIGMA_RANGE
        s_min, s_max, mixed = 1 / (1 + high), 1 / (1 + low), net.finer is not None
        memory = math.ceil(PRIOR_MEMORY * max(net.stem.out_channels / 64, 1))
        if not net.entries:
            return Geometry(net.multiple, PRIOR_HALO, size, mender=restore_model, memory=memory)
        return Geometry(net.multiple, PRIOR_HALO, size, s_min, s_max, True, mixed, restore_model, memory)
    return Geometry(getattr(net, "multiple", 1), size // 8, size, mender=restore_model)


def export(
    net: nn.Module,
    path: Path,
    geometry: Geometry,
    recipe: dict[str, object] | None = None,
    shrink: Callable[[onnx.GraphProto], None] | None = None,
) -> float:
    """Write any net(x, s, t) as a model, and return how far ONNX Runtime is from PyTorch before any shrinking.

    Nothing is written if that is more than TOLERANCE.
    """
    if geometry.mender and not geometry.mixed:
        raise ValueError("only a network that was trained with --noise noisy or mixed can name a restore model")
    wrapper = _Wrapper(net, geometry.mixed).eval()
    side = geometry.size or geometry.multiple * -(-32 // geometry.multiple)
    example = _example(1, side, side)
    names = ["x", "s", "t", "grain"][: 3 + geometry.grain]
    conditioning = torch.zeros(1, ENTRIES if geometry.mixed else PLAIN_ENTRIES)
    inputs, outputs = dict(zip(names, (*example, conditioning), strict=False)), ["v", "finer"][: 1 + geometry.mixed]
    try:
        model = convert.traced(wrapper, inputs, outputs, bool(geometry.size))
    except RuntimeError:
        model = convert.captured(wrapper, inputs, outputs, bool(geometry.size))
    if isinstance(net, Prior):
        convert.prefer_dcr(model.graph)
    _keep_inputs(model)
    if geometry.grain:  # An input with an initialiser is optional.
        model.graph.initializer.append(onnx.numpy_helper.from_array(conditioning.numpy(), "grain"))
    metadata = {f"flowrestore.{key}": json.dumps(value) for key, value in vars(geometry).items() if value is not None}
    metadata["flowrestore.format"] = "2" if geometry.mixed else "1"  # so that older libraries read all that they can
    if recipe:
        metadata[networks.RECIPE_KEY] = json.dumps(recipe)
    onnx.helper.set_model_props(model, metadata)

    trial = _example(2, side, side) if geometry.size else _example(2, 2 * side, 3 * side)
    error = _disagreement(wrapper, model.SerializeToString(), trial)
    if not error <= TOLERANCE:
        raise ValueError(f"the exported model differs from PyTorch by {error:.2g}; {path} was not written")
    partial = path.with_suffix(".partial")
    if shrink:
        shrink(model.graph)
    partial.write_bytes(model.SerializeToString())
    os.replace(partial, path)
    return error


def _keep_inputs(model: onnx.ModelProto) -> None:
    """Declare s and t even if the network ignores one, which the exporter then drops."""
    present = {entry.name for entry in model.graph.input}
    for name in sorted({"s", "t"} - present):
        model.graph.input.append(onnx.helper.make_tensor_value_info(name, onnx.TensorProto.FLOAT, ["N"]))


def _example(count: int, height: int, width: int) -> tuple[Tensor, Tensor, Tensor]:
    x = torch.randn(count, 3, height, width, generator=torch.Generator().manual_seed(0)) * 0.3
    return x, torch.linspace(0.8, 0.5, count), torch.linspace(0.9, 0.6, count)


def _disagreement(net: nn.Module, model: bytes, inputs: tuple[Tensor, ...]) -> float:
    options = onnxruntime.SessionOptions()
    options.log_severity_level = 3
    session = onnxruntime.InferenceSession(model, options, providers=["CPUExecutionProvider"])
    outputs = session.run(None, {name: value.numpy() for name, value in zip("xst", inputs, strict=True)})
    with torch.no_grad():
        return float(
            np.max([np.abs(got - want.numpy()).max() for got, want in zip(outputs, net(*inputs), strict=True)])
        )


def from_factory(name: str) -> nn.Module:
    """Call FILE.py:FUNCTION."""
    file, _, function = name.rpartition(":")
    factory = runpy.run_path(file).get(function) if file else None
    if factory is None:
        raise ValueError(f"--factory {name} does not name FILE.py:FUNCTION")
    net: nn.Module = factory()
    return net


def main(words: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("checkpoint", type=Path, nargs="?")
    add("model", type=Path)
    add("--factory", help="FILE.py:FUNCTION; the function returns your module, with its weights loaded")
    add("--multiple", type=int, default=16, help="with --factory: sides must be multiples of this")
    add("--halo", type=int, default=32, help="with --factory: pixels of context around a tile")
    add("--size", type=int, default=0, help="with --factory: the only side that the network takes")
    add("--half", action="store_true", help="store the weights in half precision, for a file half as large")
    add("--quarter", action="store_true", help="store most of a prior's weights in 8 bits, as the shipped ones are")
    add("--restore-model", "--mender", default="", help="the model beside this one that learnt --noise lossy")
    args = parser.parse_args(words)
    if bool(args.checkpoint) == bool(args.factory):
        parser.error("give a checkpoint or --factory, but not both")
    shrink = storage.quarter if args.quarter else storage.halve if args.half else None
    try:
        if args.factory:
            net, geometry, recipe = from_factory(args.factory), Geometry(args.multiple, args.halo, args.size), None
        else:
            trained = networks.read(args.checkpoint)
            net, geometry, recipe = trained.net, geometry_of(trained.net, args.restore_model), trained.recipe()
        error = export(net, args.model, geometry, recipe, shrink)
    except (OSError, ValueError) as failure:
        parser.exit(1, f"{failure}\n")
    print(f"wrote {args.model}; it matches PyTorch to {error:.1g}" + bool(shrink) * ", before rounding")


if __name__ == "__main__":
    main()
