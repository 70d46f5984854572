"""Muon: momentum whose update is orthogonalised, layer by layer."""

from collections.abc import Iterable
from typing import Any

import torch
from torch import Tensor

# The quintic of Jordan et al. (2024), which drives singular values near to 1 in five steps.
QUINTIC = (3.4445, -4.7750, 2.0315)
MOMENTUM = 0.95


def orthogonalise(matrix: Tensor) -> Tensor:
    """Approximate the nearest matrix with unit singular values.

    The steps are taken on the Gram matrix, which for a convolution is several times smaller.
    """
    tall = matrix.shape[0] > matrix.shape[1]
    x = matrix.T if tall else matrix
    x = x / (x.norm() + 1e-12)
    a, b, c = QUINTIC
    gram, product = x @ x.T, None
    for left in reversed(range(5)):
        factor = torch.addmm(gram, gram, gram, beta=b, alpha=c)
        factor.diagonal().add_(a)
        product = factor if product is None else factor @ product
        if left:
            gram = factor @ gram @ factor
    result: Tensor = product @ x
    return result.T if tall else result


class Muon(torch.optim.Optimizer):
    """Updates are scaled to Adam's typical size, so the two share a learning rate."""

    def __init__(self, weights: Iterable[Tensor], weight_decay: float) -> None:
        super().__init__(weights, {"lr": 0.0, "weight_decay": weight_decay})

    @torch.no_grad()
    def step(self, closure: Any = None) -> Any:
        for group in self.param_groups:
            for weight in group["params"]:
                if weight.grad is None:
                    continue
                state = self.state[weight]
                if not state:
                    state["momentum"] = torch.zeros_like(weight)
                state["momentum"].lerp_(weight.grad, 1 - MOMENTUM)
                matrix = weight.grad.lerp(state["momentum"], MOMENTUM).reshape(len(weight), -1)
                update = orthogonalise(matrix).reshape(weight.shape)
                weight.mul_(1 - group["lr"] * group["weight_decay"])
                weight.add_(update, alpha=-group["lr"] * 0.2 * max(matrix.shape) ** 0.5)
