"""Muon: momentum whose update is orthogonalised, layer by layer."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import torch
from torch import Tensor

# The quintic of Jordan et al. (2024), which drives singular values near to 1 in five steps.
QUINTIC = (3.4445, -4.7750, 2.0315)
MOMENTUM = 0.95


def orthogonalise(matrices: Tensor) -> Tensor:
    """Approximate the nearest matrix with unit singular values, for each of a stack.

    The steps are taken on the Gram matrix, which for a convolution is several times smaller.
    """
    tall = matrices.shape[1] > matrices.shape[2]
    x = matrices.mT if tall else matrices
    x = x / (x.norm(dim=(1, 2), keepdim=True) + 1e-12)
    a, b, c = QUINTIC
    gram, product = x @ x.mT, None
    for left in reversed(range(5)):
        factor = torch.baddbmm(gram, gram, gram, beta=b, alpha=c)
        factor.diagonal(dim1=1, dim2=2).add_(a)
        product = factor if product is None else factor @ product
        if left:
            gram = factor @ gram @ factor
    result: Tensor = product @ x
    return result.mT if tall else result


class Muon(torch.optim.Optimizer):
    """Updates are scaled to Adam's typical size, so the two share a learning rate. It may be a tensor."""

    def __init__(self, weights: Iterable[Tensor], weight_decay: float) -> None:
        super().__init__(weights, {"lr": 0.0, "weight_decay": weight_decay})

    @torch.no_grad()
    def step(self, closure: Any = None) -> Any:
        for group in self.param_groups:
            alike = defaultdict(list)  # Layers of one shape go together: singly, they leave most of a GPU idle.
            for weight in group["params"]:
                if weight.grad is not None:
                    alike[weight.shape].append(weight)
            for weights in alike.values():
                matrices = torch.stack([self._direction(weight) for weight in weights])
                updates = orthogonalise(matrices) * (group["lr"] * 0.2 * max(matrices.shape[1:]) ** 0.5)
                kept = 1 - group["lr"] * group["weight_decay"]
                for weight, update in zip(weights, updates, strict=True):
                    weight.mul_(kept).sub_(update.reshape(weight.shape))

    def _direction(self, weight: Tensor) -> Tensor:
        """Nesterov's momentum, as a matrix."""
        assert weight.grad is not None
        state = self.state[weight]
        if not state:
            state["momentum"] = torch.zeros_like(weight)
        state["momentum"].lerp_(weight.grad, 1 - MOMENTUM)
        return weight.grad.lerp(state["momentum"], MOMENTUM).reshape(len(weight), -1)
