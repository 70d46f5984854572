"""The shipped network: a small U-Net with no normalisation or attention, so that tiles agree."""

from collections.abc import Sequence
from itertools import pairwise

import torch
from torch import Tensor, nn
from torch.nn import functional

from .conditioning import CLIPPED, ENTRIES, PLAIN_ENTRIES
from .spectrum import BANDS

MEAN_SIDE = 5  # the local mean's window, in half-resolution pixels
EMBEDDING = 64
TIMES = 5  # the inputs of the embedding that are made from s and t; the conditioning follows them
WAVES = 6  # cosines along each side, from which a Place is made
FINER_GAIN = 0.03  # about the size of the finest octave of a photo
BAND_SHARES = (12, 3, 1, 24, 6, 2)  # of a pixel's variance, in 48ths


class Block(nn.Module):
    """A residual block: a wide 3x3 convolution, then a 1x1."""

    def __init__(self, width: int, inside: int) -> None:
        super().__init__()
        self.first = nn.Conv2d(width, inside, 3, padding=1)
        self.second = nn.Conv2d(inside, width, 1)

    def forward(self, h: Tensor) -> Tensor:
        out: Tensor = self.second(functional.relu(self.first(h))) + h
        return out


class Stage(nn.Module):
    """Scales the features by the conditioning, then runs its blocks."""

    def __init__(self, width: int, blocks: int) -> None:
        super().__init__()
        # 1x1 convolutions, not Linear, keep ONNX Runtime in its blocked memory layout.
        self.scale = nn.Conv2d(EMBEDDING, width, 1)
        nn.init.zeros_(self.scale.weight)
        assert self.scale.bias is not None
        nn.init.ones_(self.scale.bias)
        self.blocks = nn.Sequential(*(Block(width, 2 * width) for _ in range(blocks)))

    def forward(self, h: Tensor, embedding: Tensor) -> Tensor:
        out: Tensor = self.blocks(h * self.scale(embedding))
        return out


class Place(nn.Module):
    """Adds a smooth function of the position to each feature. It starts as 0."""

    waves: Tensor

    def __init__(self, width: int, side: int) -> None:
        super().__init__()
        along = torch.cos(torch.pi * torch.arange(WAVES)[:, None] * (torch.arange(side) + 0.5) / side)
        waves = (along[:, None, :, None] * along[None, :, None, :]).reshape(1, WAVES**2, side, side)
        self.register_buffer("waves", waves / 2, persistent=False)
        self.mix = nn.Conv2d(WAVES**2, width, 1, bias=False)
        nn.init.zeros_(self.mix.weight)

    def forward(self, h: Tensor) -> Tensor:
        out: Tensor = h + self.mix(self.waves)
        return out


def _repeated(planes: Tensor) -> Tensor:
    """Each of three channels four times, without a reshape."""
    return torch.cat([plane for c in range(3) for plane in [planes[:, c : c + 1]] * 4], 1)


def _declipping(denoised: Tensor, s: Tensor, conditioning: Tensor, shares: Tensor) -> Tensor:
    """The velocity that undoes the pull of clipped noise away from black and white.

    It is built in, and switched by the flag, because a network left to learn it goes by how quiet
    its input is instead, and then stretches the contrast of a solver's noiseless iterates.
    """
    deviation = (
        ((conditioning[:, :BANDS] + 1).square() * shares).sum(1, keepdim=True).clamp(min=1e-3).sqrt()
    )  # a pixel's, in sigmas
    rate = 2.28 * s / ((1 - s).clamp(min=1e-4) * deviation)
    # A mean that is d deviations from the limit is short by about exp(-2.28 d) of one, 0.4 at most.
    above, below = ((gap * rate).clamp(-80, -0.9).exp() for gap in (denoised - 1, -1 - denoised))
    return (above - below) * (conditioning[:, CLIPPED : CLIPPED + 1] * deviation / s.clamp(min=1e-4))


class Prior(nn.Module):
    """The average velocity v(x, s, t), working at half resolution and below.

    The input is split into a local mean and the detail about it, each scaled to unit size. A
    Wiener filter of the two gives a first answer, which the network corrects.

    A `mixed` prior takes the longer conditioning that describes mixed damage. It also has a second head,
    which gives the detail for a result of twice the size, so that enlarging by four costs no more than by two.

    A `white` prior is a flow map just as the paper has it: it knows only white noise, at every time.

    With a `size`, as for aligned faces, it takes only that side, and each level is told where in the picture it is.
    """

    picks: Tensor
    shares: Tensor

    def __init__(
        self,
        widths: Sequence[int] = (64, 96, 128),
        blocks: Sequence[int] = (1, 2, 1, 1, 1),
        detail: float = 0.1,
        mixed: bool = False,
        finer_blocks: int = 0,
        size: int = 0,
        white: bool = False,
    ) -> None:
        super().__init__()
        if len(blocks) != 2 * len(widths) - 1:
            raise ValueError("blocks needs a count for each level on the way down, and each on the way up")
        self.multiple = 2 ** len(widths)
        self.detail, self.entries = detail, 0 if white else ENTRIES if mixed else PLAIN_ENTRIES
        self.register_buffer("picks", torch.eye(12).reshape(12, 3, 2, 2), persistent=False)
        self.register_buffer("shares", torch.tensor(BAND_SHARES).reshape(1, BANDS, 1, 1) / 48, persistent=False)
        self.embed = nn.Sequential(
            nn.Conv2d(TIMES + self.entries, EMBEDDING, 1), nn.SiLU(), nn.Conv2d(EMBEDDING, EMBEDDING, 1), nn.SiLU()
        )
        self.stem = nn.Conv2d(16, widths[0], 3, padding=1)
        pairs = list(pairwise(widths))
        self.encoders = nn.ModuleList(Stage(w, n) for w, n in zip(widths, blocks, strict=False))
        self.downs = nn.ModuleList(nn.Conv2d(a, b, 2, stride=2) for a, b in pairs)
        self.ups = nn.ModuleList(nn.Conv2d(b, a, 1) for a, b in pairs)
        self.decoders = nn.ModuleList(Stage(w, n) for w, n in zip(widths[:-1], blocks[::-1], strict=False))
        self.head = nn.Conv2d(widths[0], 12, 3, padding=1, bias=False)
        nn.init.zeros_(self.head.weight)
        self.finer_blocks = nn.Sequential(*(Block(widths[0], 3 * widths[0] // 2) for _ in range(finer_blocks)))
        self.finer = nn.Conv2d(widths[0], 48, 3, padding=1) if mixed else None
        if self.finer:
            for weight in self.finer.parameters():
                nn.init.zeros_(weight)
        self.places = nn.ModuleList(Place(w, size >> level) for level, w in enumerate(widths, 1) if size)
        if size:
            self.size = size

    def forward(self, x: Tensor, s: Tensor, t: Tensor, conditioning: Tensor | None = None) -> Tensor:
        return self._velocity(x, s, t, conditioning)[0]

    def with_finer(self, x: Tensor, s: Tensor, t: Tensor, conditioning: Tensor | None = None) -> tuple[Tensor, Tensor]:
        """The velocity, and what to add to the denoised image once that is enlarged bicubically by two."""
        assert self.finer
        v, features = self._velocity(x, s, t, conditioning)
        return v, functional.pixel_shuffle(self.finer(self.finer_blocks(features)).float(), 4) * FINER_GAIN

    def _velocity(self, x: Tensor, s: Tensor, t: Tensor, conditioning: Tensor | None) -> tuple[Tensor, Tensor]:
        s, t = s.reshape(-1, 1, 1, 1), t.reshape(-1, 1, 1, 1)
        noise = 1 - s
        mean = functional.avg_pool2d(x, 2)
        mean = functional.avg_pool2d(mean, MEAN_SIDE, 1, MEAN_SIDE // 2, count_include_pad=False)
        packed = self._packed(x)
        detail = packed - _repeated(mean)
        count = (2 * MEAN_SIDE) ** 2
        detail_variance = (s * self.detail) ** 2 + noise**2
        mean_variance = s**2 + noise**2 / count

        level = torch.log((noise + 0.004) / (s + 0.05)) / 2 + 0.8
        lookahead = (t - s) / noise.clamp(min=1e-4)
        times = [level, level**2 / 2, noise, lookahead, lookahead**4]
        given = torch.zeros(1, self.entries, device=x.device) if conditioning is None else conditioning
        told = [given[:, : self.entries].reshape(-1, self.entries, 1, 1) + 0 * s] if self.entries else []
        embedding = self.embed(torch.cat(times + told, 1))

        # The plane of ones tells the borders from flat grey.
        planes = [detail * detail_variance.rsqrt(), mean * mean_variance.rsqrt(), 0 * mean[:, :1] + 1]
        features = self._unet(torch.cat(planes, 1), embedding)
        v = (
            detail * ((s * self.detail**2 - noise) / detail_variance)
            + _repeated(mean * ((s - noise / count) / mean_variance))
            + self.head(features).float() * (self.detail * detail_variance.rsqrt())
        )
        if told:
            v = v + _declipping(packed + noise * v, s, told[0], self.shares)
        return functional.pixel_shuffle(v, 2), features

    def _packed(self, x: Tensor) -> Tensor:
        """pixel_unshuffle by 2, as a convolution: exported, that would have six axes, which Core ML does not take."""
        with torch.autocast(x.device.type, enabled=False):
            return functional.conv2d(x, self.picks, stride=2)

    def _unet(self, planes: Tensor, embedding: Tensor) -> Tensor:
        def encoded(level: int, h: Tensor) -> Tensor:
            out: Tensor = self.encoders[level](self.places[level](h) if self.places else h, embedding)
            return out

        h = encoded(0, self.stem(planes.contiguous(memory_format=torch.channels_last)))
        skips = []
        for level, down in enumerate(self.downs):
            skips.append(h)
            h = encoded(level + 1, down(h))
        for level in reversed(range(len(skips))):
            h = functional.interpolate(self.ups[level](h), scale_factor=2.0) + skips[level]
            h = self.decoders[level](h, embedding)
        out: Tensor = h
        return out
