"""Takes an exported finder back, to train it further."""

from pathlib import Path

import onnx
import torch
from torch import Tensor, nn

from .. import storage
from .finder import Finder


@torch.no_grad()
def load(finder: Finder, path: Path, photos: Tensor) -> None:
    """The exporter folded the normalisation into the filters. It is set to change nothing on photos like these."""
    graph = onnx.load(path).graph
    stored, nodes = storage.weights(graph), iter(node for node in graph.node if node.op_type == "Conv")

    def fill(layer: nn.Module, inputs: tuple[Tensor]) -> None:
        if isinstance(layer, nn.BatchNorm2d):
            variance, mean = torch.var_mean(inputs[0], (0, 2, 3))
            own = {"running_mean": mean, "running_var": variance, "weight": (variance + layer.eps).sqrt(), "bias": mean}
        else:
            names = next(nodes, onnx.NodeProto()).input[1:]
            own = {part: torch.tensor(stored[name]) for part, name in zip(("weight", "bias"), names, strict=False)}
        layer.load_state_dict(own)

    layers = [layer for layer in finder.modules() if isinstance(layer, nn.Conv2d | nn.BatchNorm2d)]
    hooks = [layer.register_forward_pre_hook(fill) for layer in layers]
    try:
        finder.eval()(photos)
    except RuntimeError as error:
        raise ValueError(f"{path} is not a finder of this shape") from error
    for hook in hooks:
        hook.remove()
