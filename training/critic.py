"""A small adversary that tells restored detail from real detail. It is used only in training."""

import torch
from torch import Tensor, nn
from torch.nn import functional

KNEE = 0.05  # detail is compressed above this, so that a faint pattern counts beside a strong edge


class Critic(nn.Module):
    """Scores each neighbourhood at two scales; higher is more like a photo."""

    def __init__(self) -> None:
        super().__init__()

        def halving(before: int, after: int) -> nn.Sequential:
            return nn.Sequential(
                nn.Conv2d(before, after, 4, 2, 1),
                nn.LeakyReLU(0.2),
                nn.Conv2d(after, after, 3, 1, 1),
                nn.LeakyReLU(0.2),
            )

        self.fine = nn.Sequential(nn.Conv2d(3, 16, 3, 1, 1), nn.LeakyReLU(0.2), halving(16, 48))
        self.coarse = halving(48, 64)
        self.heads = nn.ModuleList(nn.Conv2d(width, 1, 1, bias=False) for width in (48, 64))

    def forward(self, images: Tensor) -> Tensor:
        detail = images - functional.avg_pool2d(images, 5, 1, 2, count_include_pad=False)
        fine = self.fine(torch.asinh(detail / KNEE).contiguous(memory_format=torch.channels_last))
        scores = [functional.avg_pool2d(self.heads[0](fine).float(), 2), self.heads[1](self.coarse(fine)).float()]
        return torch.cat(scores, 1)

    def review(self, restored: Tensor, clean: Tensor) -> tuple[Tensor, Tensor]:
        """The direction in which each restored patch looks less real, of unit mean square, and the critic's losses.

        With the direction alone, the push on the network does not depend on how sure the critic is.
        """
        restored = restored.detach().requires_grad_()
        ours, real = self(torch.cat([restored, clean])).chunk(2)
        (slope,) = torch.autograd.grad(functional.softplus(real - ours).sum(), restored, retain_graph=True)
        direction = slope * (slope.square().mean(dim=(1, 2, 3), keepdim=True) + 1e-20).rsqrt()
        return direction, functional.softplus(ours - real).mean(dim=(1, 2, 3))
