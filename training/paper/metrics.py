"""How far restored crops are from the clean ones: one by one, and as sets."""

import warnings
from pathlib import Path

import lpips
import torch
from torch import Tensor
from torch.nn import functional

from ..colours.backbone import CELL, Backbone
from ..evaluate import psnr

Scores = dict[str, float]

PSNR, LPIPS, FRECHET, KERNEL = "PSNR", "LPIPS", "FID (DINOv2)", "KID (DINOv2)"
RMSE, VARIANCE = "RMSE", "Variance"
PIXELS_A_CELL = 8  # Crops are enlarged, so that a few give enough features for a covariance.
LAST_BLOCK = 12


def frechet_distance(a: Tensor, b: Tensor) -> float:
    """Between Gaussians that are fitted to two sets of rows (Heusel et al. 2017)."""
    first, second = a.double().T.cov(), b.double().T.cov()
    shared = torch.linalg.eigvals(first @ second).real.clamp(min=0).sqrt().sum()
    return float((a.mean(0) - b.mean(0)).square().sum() + first.trace() + second.trace() - 2 * shared)


def kernel_distance(a: Tensor, b: Tensor) -> float:
    """The squared maximum mean discrepancy under a cubic kernel (Binkowski et al. 2018), for paired rows."""

    def mean_kernel(u: Tensor, v: Tensor) -> float:
        values = (u.double() @ v.double().T / u.shape[1] + 1) ** 3
        return float((values.sum() - values.trace()) / (len(u) * (len(u) - 1)))

    return mean_kernel(a, a) + mean_kernel(b, b) - 2 * mean_kernel(a, b)


def load_lpips(alexnet: Path | None) -> lpips.LPIPS:
    """With AlexNet's weights from a file in torchvision's form, or else fetched by torchvision."""
    with warnings.catch_warnings(action="ignore"):  # It calls torchvision in an old way.
        measure = lpips.LPIPS(net="alex", pretrained=False, pnet_rand=alexnet is not None, verbose=False)
    # Its own few weights are part of the package, in a format too old for it to load in today's PyTorch.
    own = torch.load(Path(lpips.__file__).parent / "weights/v0.1/alex.pth", "cpu", weights_only=False)
    measure.load_state_dict(own, strict=False)
    if alexnet:
        stored = torch.load(alexnet)
        measure.net.load_state_dict(
            {name: stored["features." + name.split(".", 1)[1]] for name in measure.net.state_dict()}
        )
    return measure


class Scorer:
    """Scores crops of one side."""

    def __init__(self, side: int, measure: lpips.LPIPS) -> None:
        self.cells, self.lpips = side // PIXELS_A_CELL, measure
        self.backbone = Backbone(self.cells, (LAST_BLOCK,), grey=False)

    def _features(self, images: Tensor) -> Tensor:
        large = functional.interpolate(images, self.cells * CELL, mode="bicubic")
        return torch.cat([self.backbone(image)[0].flatten(1).T for image in large.split(1)])

    @torch.no_grad()
    def pairwise(self, images: Tensor, clean: Tensor) -> Scores:
        images = images.clamp(-1, 1)
        return {
            PSNR: psnr(images, clean),
            LPIPS: float(self.lpips(images, clean).mean()),
            RMSE: float((images - clean).square().mean().sqrt()) / 2,
            VARIANCE: float(images.var() / clean.var()),
        }

    @torch.no_grad()
    def all(self, images: Tensor, clean: Tensor) -> Scores:
        ours, true = self._features(images.clamp(-1, 1)), self._features(clean)
        return self.pairwise(images, clean) | {
            FRECHET: frechet_distance(ours, true),
            KERNEL: kernel_distance(ours, true),
        }
