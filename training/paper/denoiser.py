"""The average denoiser by itself: its results, and its Lipschitz constant."""

import torch
from torch import Tensor, nn

POWER_ROUNDS = 12


def _average_denoiser(net: nn.Module, x: Tensor, s: float, lookahead: float) -> Tensor:
    times = torch.full([len(x)], s)
    v: Tensor = net(x, times, times + lookahead * (1 - s))
    return x + (1 - s) * v


def _noised(clean: Tensor, s: float) -> Tensor:
    return torch.lerp(torch.randn(clean.shape, generator=torch.Generator().manual_seed(0)), clean, s)


@torch.no_grad()
def denoised(net: nn.Module, clean: Tensor, s: float, lookahead: float) -> Tensor:
    """Take crops back to time s, with the same noise each time, and denoise them."""
    return _average_denoiser(net, _noised(clean, s), s, lookahead)


def lipschitz(net: nn.Module, clean: Tensor, s: float, lookahead: float) -> float:
    """The largest singular value of the denoiser's Jacobian at any of the noised crops, by power iteration."""
    step = 0.01  # The product with the Jacobian is a finite difference, since not every layer has a forward mode.
    x = _noised(clean, s).requires_grad_()
    result = _average_denoiser(net, x, s, lookahead)

    def length(images: Tensor) -> Tensor:
        return images.square().sum((1, 2, 3), keepdim=True).sqrt()

    direction = torch.randn(x.shape, generator=torch.Generator().manual_seed(1))
    for _ in range(POWER_ROUNDS):
        with torch.no_grad():
            moved = _average_denoiser(net, x + step * direction / length(direction), s, lookahead) - result
        (direction,) = torch.autograd.grad(result, x, moved / length(moved), retain_graph=True)
    return float(length(direction).max())
