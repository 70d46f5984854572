"""A small network with the habits of EDM's SongUNet that trouble an exporter."""

import torch
from torch import nn
from torch.nn import functional


class Dense(nn.Module):
    def __init__(self, inputs, outputs):
        super().__init__()
        self.weight = nn.Parameter(torch.randn(outputs, inputs) / inputs**0.5)
        self.bias = nn.Parameter(torch.randn(outputs))

    def forward(self, h):
        return (h @ self.weight.to(h.dtype).t()).add_(self.bias.to(h.dtype))


class Resampling(nn.Module):
    """A convolution after a filter, which is kept in a buffer and repeated for each channel at each call."""

    def __init__(self, inputs, outputs, step):
        super().__init__()
        line = torch.tensor([1.0, 3, 3, 1]) / 8
        self.register_buffer("taps", torch.outer(line, line)[None, None])
        self.weight, self.step = nn.Parameter(torch.randn(outputs, inputs, 3, 3) / (3 * inputs**0.5)), step

    def forward(self, h):
        width = self.weight.shape[1]
        taps = self.taps.to(h.dtype).tile([width, 1, 1, 1])
        if self.step > 0:
            h = functional.conv_transpose2d(h, taps.mul(4), groups=width, stride=2, padding=1)
        elif self.step < 0:
            h = functional.conv2d(h, taps, groups=width, stride=2, padding=1)
        return functional.conv2d(h, self.weight.to(h.dtype), padding=1)


class Scores(torch.autograd.Function):
    @staticmethod
    def forward(context, query, key):
        return torch.einsum("ncq,nck->nqk", query, key / query.shape[1] ** 0.5).softmax(2)


class Net(nn.Module):
    def __init__(self):
        super().__init__()
        torch.manual_seed(0)
        self.embed, self.norm, self.qkv = Dense(8, 16), nn.GroupNorm(2, 8), nn.Conv2d(8, 24, 1)
        self.stem, self.down, self.up, self.head = (
            Resampling(*n) for n in [(3, 8, 0), (8, 8, -1), (8, 8, 1), (16, 3, 0)]
        )

    def forward(self, x, s, t):
        angles = torch.cat([time.ger(torch.arange(1.0, 3)) for time in (s, t - s)], 1)
        scale, shift = self.embed(torch.cat([angles.cos(), angles.sin()], 1))[:, :, None, None].chunk(2, 1)
        top = self.stem(x)
        h = functional.silu(torch.addcmul(shift, self.norm(self.down(top)), scale + 1))
        query, key, value = self.qkv(h).reshape(h.shape[0], 8, 3, -1).unbind(2)
        h = h + torch.einsum("nqk,nck->ncq", Scores.apply(query, key), value).reshape(*h.shape)
        return self.head(torch.cat([self.up(h), top], 1))
