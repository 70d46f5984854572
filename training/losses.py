"""The flow map objective: flow matching on the diagonal, and a loss for the lookahead."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional

from . import contrast
from .conditioning import COMPRESSED, ENLARGED, ENTRIES, FINER, MIXED, ROUND, SOFTNESS
from .critic import Critic
from .prior import Prior

# Any self-consistent map has no Lagrangian loss, so without a floor the learned weight on it grows
# until it drowns the diagonal, which alone says which map is right.
LAGRANGIAN_FLOOR = 0.1
STRIDE = 0.12  # in lookahead, of the difference that gives the map's speed
MOST_PERCEPTION = 0.94  # at 1 nothing would tie the texture to its place
# Too little contrast costs this many times too much; at 1 the slider's end is timid. Noise hides
# real texture, which can be turned up, and the finest octave can be guessed from the next. Where more
# than that was lost it would all be invented, and the higher cost draws canvas.
SHORTFALL, INVENTED_SHORTFALL = 6.0, 1.5
BEYOND_GUESSING = 1.5  # a softness, in the damaged photo's pixels
VISIBLE = 0.001  # a band's amplitude in the noise of rounding to 8 bits, about
PREFERENCE = 2.0  # how much likelier a noiseless patch is to train the lookahead, which has most to do there
ADVERSARY = 0.1  # keeps the critic's gradient from setting how much the network's is clipped
FRESH = 0.4  # in sigmas, at full lookahead
USUAL_ERROR = 0.4  # of the velocity; it gives both diagonal losses one scale, so that a run may switch

Velocity = Callable[[Tensor, Tensor, Tensor, Tensor], Tensor]  # v(x, s, t, conditioning)


class Batch(NamedTuple):
    """Clean patches, and x = s * clean + (1 - s) * noise. For the finer head, clean is twice as long as x."""

    clean: Tensor
    x: Tensor
    s: Tensor
    conditioning: Tensor

    def part(self, rows: Tensor) -> "Batch":
        return Batch(*(field[rows] for field in self))

    def _has_any(self, *entries: int) -> Tensor:
        # Indexing by a list would copy it to the GPU, which a CUDA graph cannot record.
        return torch.stack([self.conditioning[:, entry] for entry in entries]).any(0)

    def noiseless(self) -> Tensor:
        """Which patches were enlarged, compressed, blurred, holed or damaged in many ways."""
        return self._has_any(ENLARGED, COMPRESSED, MIXED, ROUND)

    def guessable(self) -> Tensor:
        """How far each patch still hints at its finest texture, from 0 to 1."""
        conditioning = self.conditioning
        lost = (conditioning[:, ENLARGED] > 1) | self._has_any(FINER, ROUND)
        return (1 - conditioning[:, SOFTNESS] / BEYOND_GUESSING).clamp(0, 1) * ~lost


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


def denoised(net: Velocity, batch: Batch, t: Tensor) -> Tensor:
    """The average denoiser's answer, at the size of the clean patches."""
    clean, x, s, conditioning = batch
    if clean.shape == x.shape:
        return x + per_sample(1 - s) * net(x, s, t, conditioning)
    assert isinstance(net, Prior)
    v, finer = net.with_finer(x, s, t, conditioning)
    small = x + per_sample(1 - s) * v
    return functional.interpolate(small, scale_factor=2.0, mode="bicubic", antialias=True) + finer


def flow_matching(net: Velocity, batch: Batch, teacher: Velocity | None = None) -> Terms:
    """v(x, s, s) should point from x to the clean patch.

    With a teacher the gradient leads to its answer, which lacks the part of the patch that no network could know.
    The loss keeps its value, and so its weight beside the lookahead's.
    """
    answer, noise = denoised(net, batch, batch.s), per_sample(1 - batch.s)
    loss = mean_square((answer - batch.clean) / noise)
    if teacher is not None:
        taught = mean_square((answer - denoised(teacher, batch, batch.s)) / noise)
        loss = loss.detach() + taught - taught.detach()
    return Terms(loss, batch.s)


def _evening(distortion: Tensor) -> Tensor:
    """The factor that turns a squared error into its root."""
    return USUAL_ERROR * distortion.detach().clamp(min=1e-3).rsqrt()


def root_matching(net: Velocity, batch: Batch, teacher: Velocity | None = None) -> Terms:
    """Flow matching by each patch's root mean square error, so that busy patches do not drown calm ones."""
    loss, t, _ = flow_matching(net, batch, teacher)
    return Terms(loss * _evening(loss), t)


def lagrangian(net: Velocity, batch: Batch) -> Terms:
    """Lagrangian self-distillation: the map's end point moves with the velocity found there.

    Its speed is a central difference, which unlike a forward-mode derivative works in bfloat16.
    """
    _, x, s, conditioning = batch
    middle = torch.rand_like(s)
    before, after = (s + (1 - s) * (middle + side * STRIDE / 2).clamp(0, 1) for side in (-1, 1))
    both = net(x.repeat(2, 1, 1, 1), s.repeat(2), torch.cat([before, after]), conditioning.repeat(2, 1)).chunk(2)
    near, far = (per_sample(t - s) * v for t, v in zip((before, after), both, strict=True))
    t = (before + after) / 2
    with torch.no_grad():
        target = net(x + (near + far) / 2, t, t, conditioning)
    return Terms(mean_square((far - near) / per_sample(after - before) - target) + LAGRANGIAN_FLOOR, t)


def _gridded(error: Tensor) -> Tensor:
    """How much of each patch's error is a pattern that repeats every four pixels."""
    places = functional.pixel_unshuffle(error.float(), 4)
    means: Tensor = functional.adaptive_avg_pool2d(places, max(places.shape[2] // 8, 1)).unflatten(1, (3, 16))
    return (means - means.mean(2, keepdim=True)).abs().flatten(1).mean(1)


class Taste(NamedTuple):
    """The weights within the texture loss."""

    contrast: float = 0.4  # differences in contrast; much more draws rings and canvas
    faint: float = 0.03  # ratios of contrast
    grid: float = 0.4  # error that repeats with the network's own grid, which is the cheapest contrast to make
    push: float = 0.8  # the critic's, as a share of the error
    realism: float = 0.6  # within that push: the adversary's say, beside 1 for the distance in features


class Texture(nn.Module):
    """Fit each lookahead to its point on the distortion-perception curve directly.

    Distortion is the squared error. Perception is the squared difference in local contrast, band
    by band, which for Gaussian data is the squared Wasserstein distance. Weighing them 1 - a to a
    then moves, as in Theorem 1, from the mean's contrast towards the true one.
    A grid or plain grain has contrast too, so a critic steers towards the real patch's features.
    """

    def __init__(self, taste: Taste) -> None:
        super().__init__()
        self.taste, self.critic = taste, Critic(taste.realism)

    def forward(self, net: Velocity, batch: Batch) -> Terms:
        clean, x, s, _ = batch
        lookahead = (1.6 * torch.rand_like(s)).clamp(max=1)  # the end of the slider is used most
        t = s + (1 - s) * lookahead
        noise = per_sample(1 - s)
        # Enlarged and compressed patches have no noise to make texture from, so they are given some.
        x = x + noise * per_sample(FRESH * lookahead * batch.noiseless()) * torch.randn_like(x)
        restored = denoised(net, batch._replace(x=x), t)
        error = (restored - clean) / noise
        distortion = mean_square(error)
        shortfall = per_sample(INVENTED_SHORTFALL + (SHORTFALL - INVENTED_SHORTFALL) * batch.guessable())
        with torch.autocast(x.device.type, enabled=False):
            linear = faint = torch.zeros_like(s)
            for ours, true in zip(contrast.amplitudes(restored), contrast.amplitudes(clean), strict=True):
                gap = (ours - true) / noise
                linear = linear + (gap.square() * torch.where(gap < 0, shortfall, 1)).sum(1).mean(dim=(1, 2)) / 3
                # The eye goes by ratios: these bring back faint texture, and keep grain out of clear skies.
                faint = faint + mean_square(torch.log((ours + VISIBLE) / (true + VISIBLE)))
        direction, critic_loss = self.critic.review(restored, clean)
        # This is always 0, but has a gradient.
        push = ((error - error.detach()) * direction).mean(dim=(1, 2, 3)) * distortion.detach().sqrt()
        perception = self.taste.contrast * linear + lookahead * self.taste.push * push
        share = MOST_PERCEPTION * lookahead**1.5
        loss = torch.lerp(distortion, perception, share) * _evening(distortion)
        loss = loss + share * (lookahead**2 * self.taste.faint * faint + self.taste.grid * _gridded(error))
        return Terms(loss, t, (lookahead**2 * critic_loss).mean())


DIAGONAL = {"square": flow_matching, "root": root_matching}
OFF_DIAGONAL: dict[str, Callable[[Taste], Loss]] = {"lsd": lambda _: lagrangian, "texture": Texture}


class Weighting(nn.Module):
    """Learns each kind of sample's log variance w, and weighs its loss as exp(-w) * loss + w."""

    def __init__(self) -> None:
        super().__init__()
        self.layers = nn.Sequential(nn.Linear(4 + ENTRIES, 32), nn.SiLU(), nn.Linear(32, 1))

    def forward(self, loss: Tensor, s: Tensor, t: Tensor, conditioning: Tensor) -> Tensor:
        level = torch.log((1.004 - s) / (s + 0.05)) / 2
        lookahead = (t - s) / (1 - s)
        features = torch.cat([torch.stack([level, s, lookahead, (t > s).float()], 1), conditioning], 1)
        w: Tensor = self.layers(features).float()[:, 0] + math.log(USUAL_ERROR**2)
        return (torch.exp(-w) * loss + w).mean()


class Objective(nn.Module):
    """A network and its loss. `share` of each batch is trained off the diagonal."""

    def __init__(
        self,
        net: nn.Module,
        off_diagonal: str = "lsd",
        share: float = 0.25,
        diagonal: str = "square",
        taste: Taste | None = None,
        teacher: Velocity | None = None,
    ) -> None:
        """A teacher must be frozen, and on the device already: it stays out of checkpoints."""
        super().__init__()
        self.net, self.weighting = net, Weighting()
        self.off_diagonal, self.share = OFF_DIAGONAL[off_diagonal](taste or Taste()) if share else lagrangian, share
        self.diagonal = partial(DIAGONAL[diagonal], teacher=teacher)

    def forward(self, batch: Batch) -> Tensor:
        split = len(batch.s) - round(self.share * len(batch.s))
        order = (torch.rand_like(batch.s) ** torch.where(batch.noiseless(), 1 / PREFERENCE, 1)).argsort()
        parts = [self.diagonal(self.net, batch.part(order[:split]))]
        if split < len(batch.s):
            parts.append(self.off_diagonal(self.net, batch.part(order[split:])))
        losses, times, adversaries = zip(*parts, strict=True)
        total: Tensor = self.weighting(torch.cat(losses), batch.s[order], torch.cat(times), batch.conditioning[order])
        return total + ADVERSARY * sum(adversaries)
