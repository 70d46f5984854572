"""The paper's network: the U-Net of Song et al. (2021), conditioned on two times."""

from collections.abc import Sequence

import torch
from torch import Tensor, nn
from torch.nn import functional

SKIP_SCALE = 0.5**0.5  # keeps the variance level across a residual sum


def _norm(width: int, affine: bool = True) -> nn.GroupNorm:
    groups = max(g for g in range(1, 33) if width % g == 0 and (g == 1 or width // g >= 4))
    return nn.GroupNorm(groups, width, eps=1e-6, affine=affine)


def _zeroed(layer: nn.Conv2d) -> nn.Conv2d:
    for parameter in layer.parameters():
        nn.init.zeros_(parameter)
    return layer


class Resample(nn.Module):
    """Halves or doubles the resolution through the filter [1, 3, 3, 1]."""

    taps: Tensor

    def __init__(self, width: int, up: bool) -> None:
        super().__init__()
        line = torch.tensor([1.0, 3.0, 3.0, 1.0]) / (4 if up else 8)
        self.register_buffer("taps", torch.outer(line, line).repeat(width, 1, 1, 1), persistent=False)
        self.up, self.width = up, width

    def forward(self, h: Tensor) -> Tensor:
        convolve = functional.conv_transpose2d if self.up else functional.conv2d
        return convolve(h, self.taps, stride=2, padding=1, groups=self.width)


class Attention(nn.Module):
    """One head of self-attention over all positions."""

    def __init__(self, width: int) -> None:
        super().__init__()
        self.norm, self.qkv = _norm(width), nn.Conv2d(width, 3 * width, 1)
        self.out, self.scale = _zeroed(nn.Conv2d(width, width, 1)), width**-0.5

    def forward(self, h: Tensor) -> Tensor:
        query, key, value = self.qkv(self.norm(h.contiguous())).flatten(2).chunk(3, 1)
        scores = query.transpose(1, 2) @ key * self.scale
        mixed = value @ scores.softmax(2).transpose(1, 2)
        out: Tensor = (h + self.out(mixed.reshape(h.shape))) * SKIP_SCALE
        return out


class Block(nn.Module):
    """A residual block with adaptive group normalisation, then attention if asked for."""

    def __init__(self, inputs: int, width: int, embedding: int, attend: bool = False, up: bool | None = None) -> None:
        super().__init__()
        self.resample = nn.Identity() if up is None else Resample(inputs, up)
        self.norm, self.first = _norm(inputs), nn.Conv2d(inputs, width, 3, padding=1)
        self.adaptive, self.affine = _norm(width, affine=False), nn.Linear(embedding, 2 * width)
        self.dropout, self.second = nn.Dropout(0.1), _zeroed(nn.Conv2d(width, width, 3, padding=1))
        self.skip = nn.Identity() if inputs == width else nn.Conv2d(inputs, width, 1)
        self.attention = Attention(width) if attend else nn.Identity()

    def forward(self, h: Tensor, embedding: Tensor) -> Tensor:
        inner = self.first(self.resample(functional.silu(self.norm(h.contiguous()))))
        scale, shift = self.affine(embedding)[:, :, None, None].chunk(2, 1)
        inner = functional.silu(self.adaptive(inner.contiguous()) * (1 + scale) + shift)
        h = (self.second(self.dropout(inner)) + self.skip(self.resample(h))) * SKIP_SCALE
        out: Tensor = self.attention(h)
        return out


class SongUNet(nn.Module):
    """The average velocity v(x, s, t) for images of `size` pixels. The defaults are the paper's."""

    frequencies: Tensor

    def __init__(
        self,
        size: int = 128,
        width: int = 128,
        multipliers: Sequence[int] = (1, 2, 3, 4),
        blocks: int = 3,
        attend_at: Sequence[int] = (16, 8),
    ) -> None:
        super().__init__()
        self.size, self.multiple = size, 2 ** (len(multipliers) - 1)
        half, embedding = width // 2, 4 * width
        self.register_buffer("frequencies", 1e-4 ** torch.linspace(0, 1, half), persistent=False)
        self.embed = nn.Sequential(
            nn.Linear(2 * half, embedding), nn.SiLU(), nn.Linear(embedding, embedding), nn.SiLU()
        )
        self.stem = nn.Conv2d(3, width, 3, padding=1)
        self.encoder, self.decoder = nn.ModuleList(), nn.ModuleList()
        skips = [width]
        for level, multiplier in enumerate(multipliers):
            if level:
                self.encoder.append(Block(skips[-1], skips[-1], embedding, up=False))
                skips.append(skips[-1])
            for _ in range(blocks):
                self.encoder.append(Block(skips[-1], width * multiplier, embedding, size >> level in attend_at))
                skips.append(width * multiplier)
        now = skips[-1]
        self.middle = nn.ModuleList(Block(now, now, embedding, attend) for attend in (True, False))
        for level, multiplier in reversed(list(enumerate(multipliers))):
            for index in range(blocks + 1):
                attend = index == blocks and size >> level in attend_at
                self.decoder.append(Block(now + skips.pop(), width * multiplier, embedding, attend))
                now = width * multiplier
            if level:
                self.decoder.append(Block(now, now, embedding, up=True))
        self.head = nn.Sequential(_norm(now), nn.SiLU(), _zeroed(nn.Conv2d(now, 3, 3, padding=1)))

    def forward(self, x: Tensor, s: Tensor, t: Tensor, conditioning: Tensor | None = None) -> Tensor:
        """`conditioning` is ignored: this network knows white noise only."""
        embedding = self.embed(self._position(t - s) + self._position(s))
        skips = [self.stem(x)]
        for block in self.encoder:
            skips.append(block(skips[-1], embedding))
        h = skips[-1]
        for block in self.middle:
            h = block(h, embedding)
        for block in self.decoder:
            if not isinstance(block.resample, Resample):
                h = torch.cat([h, skips.pop()], 1)
            h = block(h, embedding)
        out: Tensor = self.head(h.contiguous()).float()
        return out

    def _position(self, time: Tensor) -> Tensor:
        angles = time[:, None] * self.frequencies
        return torch.cat([angles.cos(), angles.sin()], 1)
