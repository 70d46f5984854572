"""What the network is told of a picture. It is part of the exported graph, so the library only supplies pixels."""

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

SIDE = 128
LUMA = np.array([0.299, 0.587, 0.114], np.float32)
BANDS = 5  # of tone, from the darkest to the lightest
MIDDLE = slice(5, 27)  # of 32 cells: what a margin or a torn corner seldom reaches

# The shares of the cells that lie below each quantile.
DARKS = (0.0, 0.003, 0.015, 0.06)
LIGHTS = (1.0, 0.997, 0.985, 0.94)
BODY = (0.03, 0.12, 0.3, 0.5, 0.7, 0.88, 0.97)
# The first quantiles are those that may be the picture's black, and the next those that may be its white.
BLACKS, WHITES = 2 * len(DARKS), 6 * len(LIGHTS)


def with_luma(rgb: Tensor) -> Tensor:
    red, green, blue = rgb.split(1, 1)
    return torch.cat([rgb, float(LUMA[0]) * red + float(LUMA[1]) * green + float(LUMA[2]) * blue], 1)


def _quantiles(cells: Tensor, shares: tuple[float, ...]) -> Tensor:
    flat = cells.flatten(2)
    # NumPy sorts ten times as fast, but cannot be exported.
    ordered = flat.sort().values if torch.onnx.is_in_onnx_export() else torch.from_numpy(np.sort(flat.numpy()))
    return ordered[..., [round(share * (int(flat.shape[2]) - 1)) for share in shares]]


def _halved(planes: Tensor, lightest: bool) -> Tensor:
    pick = torch.maximum if lightest else torch.minimum
    rows = pick(planes[:, :, ::2], planes[:, :, 1::2])
    return pick(rows[..., ::2], rows[..., 1::2])


def quantiles(planes: Tensor) -> Tensor:
    """[N, 4, Q], of red, green, blue and luma. A cell's darkest pixel knows nothing of a crack that crosses it."""
    eroded = _halved(planes, False)
    darkest, solid, lightest = _halved(eroded, False), _halved(eroded, True), _halved(_halved(planes, True), True)
    kinds = [(darkest, DARKS), (lightest, LIGHTS), (solid, LIGHTS), (darkest, LIGHTS), (planes[..., ::4, ::4], BODY)]
    return torch.cat([_quantiles(c, s) for cells, s in kinds for c in (cells[..., MIDDLE, MIDDLE], cells)], 2)


def _means(weights: Tensor, values: Tensor) -> tuple[Tensor, Tensor]:
    """[N, K, V] for weights [N, K, P] and values [N, V, P], and the logarithm of each weighting's share."""
    total = weights.sum(2, keepdim=True) + 0.5
    return weights @ values.transpose(1, 2) / total, total.log()


def _opponents(rgb: Tensor) -> Tensor:
    red, green, blue = rgb.split(1, 1)[:3]
    return torch.cat([red - green, blue - green], 1)


def _bands(tone: Tensor) -> Tensor:
    """[N, BANDS, P]: each pixel's share in each band."""
    return (1 - (tone * (BANDS - 1) - torch.arange(BANDS)[:, None]).abs()).clamp(min=0)


def colours(planes: Tensor, low: Tensor, high: Tensor) -> list[Tensor]:
    """How colour goes with tone, once each channel's density is stretched from its low to its high."""
    inner = (planes[..., 10:118, 10:118] + 0.1).log()
    low, high = (low + 0.1).log(), (high + 0.1).log()
    span = (high - low).clamp(min=0.05)
    here, right, below = ((inner[..., y::2, x::2].flatten(2) - low) / span for y, x in ((0, 0), (0, 1), (1, 0)))
    tone, chroma = here[:, 3:].clamp(0, 1), _opponents(here).clamp(-1, 1)
    bands = _bands(tone)
    u, v = chroma.split(1, 1)
    moments, share = _means(bands, torch.cat([u, v, u * u, v * v, (u - v) ** 2], 1))
    mean_u, mean_v = moments[..., :1], moments[..., 1:2]
    spread = moments[..., 2:] - torch.cat([mean_u, mean_v, mean_u - mean_v], 2) ** 2
    found = [moments[..., :2], (spread.clamp(min=0) + 2e-5).log(), share]

    # Shading changes the three densities alike, so its steps show how much of each dye is left.
    steps = right + below - 2 * here
    size = steps[:, 3:].abs()
    tilt = (_opponents(steps) * steps[:, 3:] / (size * size + 1e-4)).clamp(-1, 1)
    shading = size / (size + 0.03) / (1 + 30 * (tilt * tilt).sum(1, keepdim=True))
    found += _means(bands * shading, torch.cat([tilt, tilt.abs(), chroma, size], 1))

    # Most scenes have something near grey; and skin, sky and leaves each have their usual colour.
    vivid = u * u + v * v - u * v
    found += _means(bands / (1 + 300 * vivid) ** 2, chroma)
    hues = torch.cat([u, v, -u, -v, u - v, v - u], 1).clamp(min=0) ** 2 / (vivid + 0.003)
    found += _means(hues * hues, torch.cat([chroma, tone, tilt * shading], 1))
    return found


def strays(planes: Tensor, low: Tensor, high: Tensor) -> list[Tensor]:
    """How far colours stray from one for each tone. The fit leaves out the few that stray far, as a table's do."""
    cells = functional.avg_pool2d(planes, 4)
    tone = (cells[:, 3:].flatten(2) - low[:, 3:]) / (high - low)[:, 3:].clamp(min=0.05)
    bands, left = _bands(tone.clamp(0, 1)), _opponents(cells).flatten(2)
    trust = functional.pad(torch.ones_like(cells[:, :1, MIDDLE, MIDDLE]), (MIDDLE.start,) * 4, value=0.2).flatten(2)
    weights, size = trust, trust
    for _ in range(4):
        left = left - _means(10 * bands * weights, left)[0].transpose(1, 2) @ bands
        size = (left * left).sum(1, keepdim=True).sqrt()
        weights = trust / (1 + (size / 0.02) ** 2)
    # A tone varies in depth far more than in hue.
    (u, v), (along_u, along_v) = left.split(1, 1), _means(weights, _opponents(cells).flatten(2))[0].split(1, 2)
    across = (u * along_v - v * along_u).abs() / (along_u * along_u + along_v * along_v + 1e-6).sqrt()
    sizes = (torch.cat([size, across], 1) + 1e-3).log().reshape_as(cells[:, :2])
    return [_quantiles(part, BODY) for part in (sizes[..., MIDDLE, MIDDLE], sizes)]


def depth(luma: Tensor) -> list[Tensor]:
    """Fog lifts the blacks and flattens the detail of the distance only."""
    darkest = -functional.max_pool2d(-luma, 32)
    detail = functional.avg_pool2d((luma[..., ::2] - luma[..., 1::2]).abs(), (32, 64))
    return [darkest.amin(3), darkest.amax(3), (detail + 1e-3).log()]


def describe(rgb: Tensor) -> tuple[Tensor, Tensor]:
    """The statistics [N, F] of pictures [N, 3, SIDE, SIDE] in [0, 1], and their quantiles."""
    planes = with_luma(rgb)
    levels = quantiles(planes)
    low, high = levels[..., 1:2], levels[..., BLACKS + 2 * len(LIGHTS) + 1, None]
    found = [levels[:, 3], _opponents(levels), _opponents((levels[..., :BLACKS] + 0.05).log())]
    found += colours(planes, low, high) + strays(planes, low, high) + depth(planes[:, 3:])
    return torch.cat([part.flatten(1) for part in found], 1), levels
