"""An adversary on pretrained features, which says how a restored patch could look more like the real one."""

import torch
from torch import Tensor, nn
from torch.nn import functional
from torch.nn.utils.parametrizations import spectral_norm

from .features import WIDTHS, Features

HEAD_WIDTH = 64
CROP = 4  # patches lose this many pixels, at random sides, so that the features' strides print no grid


def _size(slope: Tensor) -> Tensor:
    return (slope.float().square().mean(dim=(1, 2, 3), keepdim=True) + 1e-30).sqrt()


class Critic(nn.Module):
    """A small head on each map of features scores each neighbourhood; higher is more like a photo."""

    def __init__(self, realism: float) -> None:
        """`realism` is the heads' say, beside 1 for the distance to the real patch's features."""
        super().__init__()
        self.features, self.realism = Features(), realism
        self.heads = nn.ModuleList(
            nn.Sequential(
                spectral_norm(nn.Conv2d(width, HEAD_WIDTH, size, padding=size // 2)),
                nn.LeakyReLU(0.2),
                spectral_norm(nn.Conv2d(HEAD_WIDTH, HEAD_WIDTH, 1)),
                nn.LeakyReLU(0.2),
                nn.Conv2d(HEAD_WIDTH, 1, 1, bias=False),
            )
            for width, size in zip(WIDTHS, (1, 3, 3, 1), strict=True)
        )

    def review(self, restored: Tensor, clean: Tensor) -> tuple[Tensor, Tensor]:
        """The direction in which each restored patch gets worse, of unit mean square, and the heads' losses.

        With directions alone, the push on the network does not depend on how sure the heads are.
        """
        restored = restored.detach().requires_grad_()
        top, left = torch.randint(CROP + 1, (2,), device=clean.device)
        rows, columns = (torch.arange(side - CROP, device=clean.device) for side in clean.shape[2:])

        def features(images: Tensor) -> list[Tensor]:
            # A slice would bring its bounds back from the GPU, which a CUDA graph cannot record.
            maps: list[Tensor] = self.features(images.index_select(2, top + rows).index_select(3, left + columns))
            return maps

        maps, slopes, loss = features(restored), [], torch.zeros(len(clean), device=clean.device)
        for head, ours, real in zip(self.heads, maps, features(clean), strict=True):
            ours = ours.detach().requires_grad_()
            our_score, real_score = head(torch.cat([ours, real]) * ours.shape[1] ** 0.5).float().chunk(2)
            (unreal,) = torch.autograd.grad(functional.softplus(real_score - our_score).sum(), ours, retain_graph=True)
            gap = ours.detach() - real
            slopes.append((gap + self.realism * unreal * (_size(gap) / _size(unreal))) / gap[0, 0].numel())
            loss = loss + functional.softplus(our_score - real_score).mean(dim=(1, 2, 3)) / len(maps)
        (slope,) = torch.autograd.grad(maps, restored, slopes)
        return slope / _size(slope), loss
