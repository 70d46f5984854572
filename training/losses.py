"""The flow map objective: flow matching on the diagonal, and a loss for the lookahead."""

from collections.abc import Callable
from typing import NamedTuple

import torch
from torch import Tensor, nn
from torch.autograd import forward_ad

from . import contrast
from .critic import Critic
from .noise import COMPRESSED, ENLARGED, GRAIN

# Any self-consistent map has no Lagrangian loss, so without a floor the learned weight on it grows
# until it drowns the diagonal, which alone says which map is right.
LAGRANGIAN_FLOOR = 0.1
MOST_PERCEPTION = 0.94  # at 1 nothing would tie the texture to its place
CONTRAST = 0.4  # its weight; at 1 it outweighs the critic, and draws rings and canvas
# Too little contrast costs this many times too much; at 1 the slider's end is timid. Noise hides
# real texture, which can be turned up. In a noiseless patch it would all be invented.
SHORTFALL, NOISELESS_SHORTFALL = 8.0, 1.5
FAINT = 0.03  # the weight of contrast ratios beside contrast differences
VISIBLE = 0.001  # a band's amplitude in the noise of rounding to 8 bits, about
REALISM = 0.5  # the critic's push, as a share of the error
PREFERENCE = 4.0  # how much likelier a noiseless patch is to train the lookahead, which has most to do there
ADVERSARY = 0.1  # keeps the critic's gradient from setting how much the network's is clipped
FRESH = 0.4  # in sigmas, at full lookahead
USUAL_ERROR = 0.4  # of the velocity; it gives both diagonal losses one scale, so that a run may switch

Velocity = Callable[[Tensor, Tensor, Tensor, Tensor], Tensor]  # v(x, s, t, grain)


class Batch(NamedTuple):
    """Clean patches, and x = s * clean + (1 - s) * noise."""

    clean: Tensor
    x: Tensor
    s: Tensor
    grain: Tensor

    def part(self, rows: Tensor) -> "Batch":
        return Batch(*(field[rows] for field in self))

    def noiseless(self) -> Tensor:
        """Which patches were enlarged or compressed."""
        return self.grain[:, [ENLARGED, COMPRESSED]].any(1)


class Terms(NamedTuple):
    """Each sample's loss and its t, and the loss of any adversary."""

    loss: Tensor
    t: Tensor
    adversary: Tensor | float = 0.0


Loss = Callable[[Velocity, Batch], Terms]


def per_sample(value: Tensor) -> Tensor:
    """Shape [N] to broadcast over images."""
    return value.reshape(-1, 1, 1, 1)


def mean_square(error: Tensor) -> Tensor:
    """One figure for each sample."""
    return error.square().mean(dim=(1, 2, 3))


def flow_matching(net: Velocity, batch: Batch) -> Terms:
    """v(x, s, s) should point from x to the clean patch."""
    clean, x, s, grain = batch
    return Terms(mean_square(net(x, s, s, grain) - (clean - x) / per_sample(1 - s)), s)


def root_matching(net: Velocity, batch: Batch) -> Terms:
    """Flow matching by each patch's root mean square error, so that busy patches do not drown calm ones."""
    loss, t, _ = flow_matching(net, batch)
    return Terms(loss * USUAL_ERROR * loss.detach().clamp(min=1e-3).rsqrt(), t)


def lagrangian(net: Velocity, batch: Batch) -> Terms:
    """Lagrangian self-distillation: the map's end point moves with the velocity found there."""
    _, x, s, grain = batch
    t = s + (1 - s) * torch.rand_like(s)
    # Autocast would cast a value but not its derivative.
    with forward_ad.dual_level(), torch.autocast(x.device.type, enabled=False):
        dual = forward_ad.make_dual(t, torch.ones_like(t))
        end, speed = forward_ad.unpack_dual(x + per_sample(dual - s) * net(x, s, dual, grain))
    with torch.no_grad():
        target = net(end, t, t, grain)
    assert speed is not None
    return Terms(mean_square(speed - target) + LAGRANGIAN_FLOOR, t)


class Texture(nn.Module):
    """Fit each lookahead to its point on the distortion-perception curve directly.

    Distortion is the squared error. Perception is the squared difference in local contrast, band
    by band, which for Gaussian data is the squared Wasserstein distance. Weighing them 1 - a to a
    then moves, as in Theorem 1, from the mean's contrast towards the true one.
    A grid or plain grain has contrast too, so a critic steers towards real edges and texture.
    """

    def __init__(self) -> None:
        super().__init__()
        self.critic = Critic()

    def forward(self, net: Velocity, batch: Batch) -> Terms:
        clean, x, s, grain = batch
        lookahead = (1.6 * torch.rand_like(s)).clamp(max=1)  # the end of the slider is used most
        t = s + (1 - s) * lookahead
        noise = per_sample(1 - s)
        # Enlarged and compressed patches have no noise to make texture from, so they are given some.
        x = x + noise * per_sample(FRESH * lookahead * batch.noiseless()) * torch.randn_like(x)
        denoised = x + noise * net(x, s, t, grain)
        error = (denoised - clean) / noise
        distortion = mean_square(error)
        shortfall = per_sample(torch.where(batch.noiseless(), NOISELESS_SHORTFALL, SHORTFALL))
        with torch.autocast(x.device.type, enabled=False):
            linear = faint = torch.zeros_like(s)
            for ours, true in zip(contrast.amplitudes(denoised), contrast.amplitudes(clean), strict=True):
                gap = (ours - true) / noise
                linear = linear + (gap.square() * torch.where(gap < 0, shortfall, 1)).sum(1).mean(dim=(1, 2)) / 3
                # The eye goes by ratios: these bring back faint texture, and keep grain out of clear skies.
                faint = faint + mean_square(torch.log((ours + VISIBLE) / (true + VISIBLE)))
        direction, critic_loss = self.critic.review(denoised, clean)
        # This is always 0, but has a gradient.
        push = ((error - error.detach()) * direction).mean(dim=(1, 2, 3)) * distortion.detach().sqrt()
        perception = CONTRAST * linear + lookahead**2 * FAINT * faint + lookahead * REALISM * push
        share = MOST_PERCEPTION * lookahead**1.5
        return Terms((1 - share) * distortion + share * perception, t, (lookahead**2 * critic_loss).mean())


DIAGONAL: dict[str, Loss] = {"square": flow_matching, "root": root_matching}
OFF_DIAGONAL: dict[str, Callable[[], Loss]] = {"lsd": lambda: lagrangian, "texture": Texture}


class Weighting(nn.Module):
    """Learns each kind of sample's log variance w, and weighs its loss as exp(-w) * loss + w."""

    def __init__(self) -> None:
        super().__init__()
        self.layers = nn.Sequential(nn.Linear(4 + GRAIN, 32), nn.SiLU(), nn.Linear(32, 1))

    def forward(self, loss: Tensor, s: Tensor, t: Tensor, grain: Tensor) -> Tensor:
        level = torch.log((1.004 - s) / (s + 0.05)) / 2
        lookahead = (t - s) / (1 - s)
        features = torch.cat([torch.stack([level, s, lookahead, (t > s).float()], 1), grain], 1)
        w: Tensor = self.layers(features).float()[:, 0]
        return (torch.exp(-w) * loss + w).mean()


class Objective(nn.Module):
    """A network and its loss. `share` of each batch is trained off the diagonal."""

    def __init__(
        self, net: nn.Module, off_diagonal: str = "lsd", share: float = 0.25, diagonal: str = "square"
    ) -> None:
        super().__init__()
        self.net, self.weighting = net, Weighting()
        self.off_diagonal, self.share = OFF_DIAGONAL[off_diagonal]() if share else lagrangian, share
        self.diagonal = DIAGONAL[diagonal]

    def forward(self, batch: Batch) -> Tensor:
        split = len(batch.s) - round(self.share * len(batch.s))
        order = (torch.rand_like(batch.s) ** torch.where(batch.noiseless(), 1 / PREFERENCE, 1)).argsort()
        parts = [self.diagonal(self.net, batch.part(order[:split]))]
        if split < len(batch.s):
            parts.append(self.off_diagonal(self.net, batch.part(order[split:])))
        losses, times, adversaries = zip(*parts, strict=True)
        total: Tensor = self.weighting(torch.cat(losses), batch.s[order], torch.cat(times), batch.grain[order])
        return total + ADVERSARY * sum(adversaries)
