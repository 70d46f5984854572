"""Four-bit weights for the backbone's matrices, rounded so that each layer's output changes least (GPTQ)."""

from pathlib import Path

import numpy as np
import onnx
import torch
from torch import Tensor, nn

from ..storage import halve

GROUP = 64  # inputs that share a step
OPSET = 21  # the first with four-bit integers


def _rounded(weight: Tensor, inputs: Tensor) -> tuple[Tensor, Tensor]:
    """Codes from -8 to 7, and their steps. Each column's error is made up for by the columns after it."""
    moments = inputs.T @ inputs
    moments.diagonal().add_(0.02 * moments.diagonal().mean())
    spread = torch.linalg.cholesky(torch.linalg.inv(moments.double()), upper=True).float()
    left, codes, steps = weight.T.clone(), [], []
    for column in range(len(left)):
        if column % GROUP == 0:
            group = left[column : column + GROUP]
            peak = group.gather(0, group.abs().argmax(0, keepdim=True))[0]
            steps.append(torch.where(peak.abs() < 1e-6, 1e-6, -peak / 8).half().float())
        codes.append((left[column] / steps[-1]).round().clamp(-8, 7))
        error = (left[column] - codes[-1] * steps[-1]) / spread[column, column]
        left[column:].addr_(spread[column, column:], error, alpha=-1)
    return torch.stack(codes), torch.stack(steps)


@torch.no_grad()
def coarsen(net: nn.Module, examples: list[Tensor]) -> list[tuple[Tensor, Tensor]]:
    """Round every Linear layer in place. Returns their codes and steps, [inputs, outputs]."""
    seen: dict[nn.Module, list[Tensor]] = {layer: [] for layer in net.modules() if isinstance(layer, nn.Linear)}
    hooks = [layer.register_forward_pre_hook(lambda at, given: seen[at].append(given[0][0])) for layer in seen]
    for example in examples:
        net(example)
    rounded = []
    for hook, (layer, inputs) in zip(hooks, seen.items(), strict=True):
        hook.remove()
        assert isinstance(layer, nn.Linear)
        rounded.append(_rounded(layer.weight, torch.cat(inputs)))
        layer.weight.copy_(_weight(*rounded[-1]).T)
    return rounded


def _weight(codes: Tensor, steps: Tensor) -> Tensor:
    return codes * steps.repeat_interleave(GROUP, 0)


def pack(path: Path, rounded: list[tuple[Tensor, Tensor]]) -> None:
    """Store those layers of an exported model as their codes, and the rest in half precision."""
    model = onnx.version_converter.convert_version(onnx.load(path), OPSET)
    graph, by_bytes = model.graph, {_weight(*pair).numpy().tobytes(): pair for pair in rounded}
    for entry in list(graph.initializer):
        if pair := by_bytes.pop(entry.raw_data, None):
            names = [f"{entry.name}.codes", f"{entry.name}.steps"]
            nibbles = pair[0].numpy().astype(np.int8).view(np.uint8).ravel() & 15
            packed = (nibbles[::2] | nibbles[1::2] << 4).tobytes()
            graph.initializer.append(onnx.helper.make_tensor(names[0], onnx.TensorProto.INT4, entry.dims, packed, True))
            graph.initializer.append(onnx.numpy_helper.from_array(pair[1].numpy(), names[1]))
            graph.node.insert(
                0, onnx.helper.make_node("DequantizeLinear", names, [entry.name], axis=0, block_size=GROUP)
            )
            graph.initializer.remove(entry)
    if by_bytes:
        raise ValueError(f"{len(by_bytes)} rounded layers are not in the exported model")
    halve(graph)
    model.ir_version = max(model.ir_version, 10)
    onnx.save(model, path)
