import math

import pytest
import torch
from torch import nn

from training import losses, networks
from training.conditioning import COMPRESSED, ENLARGED, ENTRIES, FINER, ROUND, SOFTNESS
from training.trainer import Trainer

DEVIATION = 0.5


class Gain(nn.Module):
    """v = g(s, t) x, with g a tiny network."""

    def __init__(self):
        super().__init__()
        self.g = nn.Sequential(nn.Linear(2, 48), nn.Tanh(), nn.Linear(48, 48), nn.Tanh(), nn.Linear(48, 1))

    def forward(self, x, s, t, conditioning=None):
        return x * losses.per_sample(self.g(4 * torch.stack([s, t], 1) - 2))


def closed_form(s, t):
    """The paper's Lambda(s, t)."""
    at_s, at_t = (math.hypot(u * DEVIATION, 1 - u) for u in (s, t))
    return s * DEVIATION**2 / at_s**2 if t == s else ((1 - s) * at_t - (1 - t) * at_s) / (at_s * (t - s))


def train_on_gaussians(loss, steps, batch, side, diagonal="square"):
    torch.manual_seed(0)
    net = Gain()
    objective = losses.Objective(net, loss, diagonal=diagonal)
    trainer = Trainer(networks.Trained(net, "", {}, 0), objective, torch.device("cpu"), False, 0, half=False)
    for step in range(steps):
        clean, s = DEVIATION * torch.randn(batch, 3, side, side), 0.99 * torch.rand(batch)
        x = torch.lerp(torch.randn_like(clean), clean, losses.per_sample(s))
        trainer.step(losses.Batch(clean, x, s, torch.zeros(batch, ENTRIES)), 0.01 * (1 - step / steps))

    def gain(s, t):
        return 1 + (1 - s) * trainer.average(torch.ones(1, 1, 1, 1), torch.tensor([s]), torch.tensor([t])).item()

    return gain


@pytest.mark.parametrize("s", [0.2, 0.5, 0.8])
def test_papers_loss_recovers_the_closed_form_gain(papers_gain, s):
    for t in (s, (s + 1) / 2, 1.0):
        assert papers_gain(s, t) == pytest.approx(closed_form(s, t), abs=0.02)


@pytest.fixture(scope="module")
def papers_gain():
    return train_on_gaussians("lsd", 1500, 128, 4)


def test_texture_loss_goes_most_of_the_way_to_the_true_contrast():
    gain = train_on_gaussians("texture", 600, 32, 16, "root")
    for s in (0.3, 0.5):
        mean, whole = closed_form(s, s), closed_form(s, 1)
        assert gain(s, s) == pytest.approx(mean, abs=0.04)
        assert mean + 0.4 * (whole - mean) < gain(s, 1.0) < 1.2 * whole


def test_texture_is_bold_only_where_the_finest_octave_can_be_guessed():
    cases = [
        {},
        {COMPRESSED: 1},
        {ENLARGED: 1},
        {SOFTNESS: 0.75},
        {SOFTNESS: 2},
        {ENLARGED: 2},
        {FINER: 1},
        {ROUND: -1},
    ]
    conditioning = torch.tensor([[entries.get(i, 0.0) for i in range(ENTRIES)] for entries in cases])
    assert losses.Batch(None, None, None, conditioning).guessable().tolist() == [1, 1, 1, 0.5, 0, 0, 0, 0]
