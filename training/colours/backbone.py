"""The first blocks of DINOv2-small, for a square of one size. It is never trained here."""

import torch
from huggingface_hub import hf_hub_download
from safetensors.torch import load_file
from torch import Tensor, nn
from torch.nn import functional

from ..features import DEVIATION, MEAN

MODEL = "facebook/dinov2-small"
WIDTH, HEADS, CELL, CELLS = 384, 6, 14, 24
SIDE = CELL * CELLS
TAPS = (5, 9)  # the features are those after this many blocks; the last three blocks would add 3 MB
FEATURES = WIDTH * len(TAPS)


def _linear(weight: Tensor, bias: Tensor) -> nn.Linear:
    layer = nn.Linear(weight.shape[1], len(weight))
    layer.load_state_dict({"weight": weight, "bias": bias})
    return layer


def _normed(h: Tensor) -> Tensor:
    return functional.layer_norm(h, [WIDTH], eps=1e-6)


class _Block(nn.Module):
    def __init__(self, stored: dict[str, Tensor], prefix: str) -> None:
        super().__init__()

        def pair(*names: str) -> tuple[Tensor, Tensor]:
            weight, bias = (torch.cat([stored[f"{prefix}.{n}.{part}"] for n in names]) for part in ("weight", "bias"))
            return weight, bias

        def reading(norm: str, *names: str) -> nn.Linear:
            (gain, shift), (weight, bias) = pair(norm), pair(*names)
            return _linear(weight * gain, bias + weight @ shift)

        def writing(scale: str, name: str) -> nn.Linear:
            gain, (weight, bias) = stored[f"{prefix}.{scale}.lambda1"], pair(name)
            return _linear(weight * gain[:, None], bias * gain)

        self.qkv = reading("norm1", *(f"attention.attention.{n}" for n in ("query", "key", "value")))
        self.mix = writing("layer_scale1", "attention.output.dense")
        self.widen, self.narrow = reading("norm2", "mlp.fc1"), writing("layer_scale2", "mlp.fc2")

    def forward(self, h: Tensor) -> Tensor:
        q, k, v = self.qkv(_normed(h)).reshape(1, -1, 3 * HEADS, WIDTH // HEADS).transpose(1, 2).split(HEADS, 1)
        h = h + self.mix(functional.scaled_dot_product_attention(q, k, v).transpose(1, 2).reshape(1, -1, WIDTH))
        out: Tensor = h + self.narrow(functional.gelu(self.widen(_normed(h))))
        return out


class Backbone(nn.Module):
    """Takes one image in [-1, 1], `cells` cells along a side, and gives WIDTH features of each for each tap."""

    first: Tensor
    places: Tensor

    def __init__(self, cells: int = CELLS, taps: tuple[int, ...] = TAPS, grey: bool = True) -> None:
        super().__init__()
        self.side, self.taps = cells, taps
        stored = load_file(hf_hub_download(MODEL, "model.safetensors"))
        weight, bias = (stored[f"embeddings.patch_embeddings.projection.{part}"] for part in ("weight", "bias"))
        mean, deviation = (torch.tensor(values).reshape(3, 1, 1) for values in (MEAN, DEVIATION))
        self.cells = nn.Conv2d(1 if grey else 3, WIDTH, CELL, CELL)
        self.cells.load_state_dict(
            {
                "weight": (weight / (2 * deviation)).sum_to_size(self.cells.weight.shape),
                "bias": bias + (weight * (0.5 - mean) / deviation).sum((1, 2, 3)),
            }
        )
        places = stored["embeddings.position_embeddings"]
        self.register_buffer("first", stored["embeddings.cls_token"] + places[:, :1])
        grid = places[:, 1:].transpose(1, 2).unflatten(2, (round((places.shape[1] - 1) ** 0.5), -1))
        self.register_buffer("places", functional.interpolate(grid, (cells, cells), mode="bicubic"))
        self.blocks = nn.ModuleList(_Block(stored, f"encoder.layer.{n}") for n in range(max(taps)))
        self.requires_grad_(False)

    def forward(self, image: Tensor) -> Tensor:
        h, taps = torch.cat([self.first, (self.cells(image) + self.places).flatten(2).transpose(1, 2)], 1), []
        for number, block in enumerate(self.blocks, 1):
            h = block(h)
            if number in self.taps:
                taps.append(_normed(h[:, 1:]))
        return torch.cat(taps, 2).transpose(1, 2).reshape(1, -1, self.side, self.side)
