"""The paper's algorithm, and its four baselines, which use only the instantaneous velocity and differentiate it.

Time runs from noise at 0 to photos at 1. The first axis of every tensor counts separate problems.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import torch
from torch import Tensor

Linear = Callable[[Tensor], Tensor]


class Flow(NamedTuple):
    """A prior's velocity at (x, s), and the earliest s that it knows."""

    velocity: Callable[[Tensor, float], Tensor]
    earliest: float

    def steps(self, count: int, start: float = 0) -> Iterator[tuple[float, float]]:
        """Each step's time and length, from `start` to 1."""
        times = torch.linspace(max(start, self.earliest), 1, count + 1).tolist()
        return ((s, after - s) for s, after in pairwise(times))

    def noised(self, clean: Tensor, noise: Tensor, start: float = 0) -> Tensor:
        return torch.lerp(noise, clean, max(start, self.earliest))


class Observed(NamedTuple):
    """y = operator(x) + noise of deviation sigma, and a first guess at x."""

    operator: Linear
    y: Tensor
    sigma: float
    guess: Tensor


def _dot(a: Tensor, b: Tensor) -> Tensor:
    return (a * b).sum(tuple(range(1, a.ndim)), keepdim=True)


def algorithm_1(flow: Flow, seen: Observed, steps: int, alpha: float = 0.05, cooling: float = 0) -> Tensor:
    """As core/paper.go has it. The flow's velocity is the mean over the lookahead; with none, this is PnP-Flow."""
    x, adjoint = seen.guess, torch.func.vjp(seen.operator, seen.guess)[1]
    for s in (k / steps for k in range(steps)):
        z = x - (1 - s) ** alpha * 2 * adjoint(seen.operator(x) - seen.y)[0]
        x = flow.noised(z, (1 - cooling) * torch.randn_like(z), s)
        x = x + (1 - s) * flow.velocity(x, max(s, flow.earliest))
    return x


def dps_ode(flow: Flow, seen: Observed, weight: float, steps: int = 100) -> Tensor:
    """Chung et al. (2023), without new noise: each Euler step also descends the misfit of the denoised image."""
    x = flow.noised(seen.guess, torch.randn_like(seen.guess))
    for s, length in flow.steps(steps):
        v = flow.velocity(x.requires_grad_(), s)
        misfit = seen.operator(x + (1 - s) * v) - seen.y
        (slope,) = torch.autograd.grad(_dot(misfit, misfit).sqrt().sum(), x)
        x = (x + length * v - weight * slope).detach()
    return x


def ot_ode(flow: Flow, seen: Observed, start: float, steps: int = 100) -> Tensor:
    """Pokle et al. (2024): the velocity given y, were the posterior at each time a round Gaussian."""
    x = flow.noised(seen.guess, torch.randn_like(seen.guess), start)
    adjoint = torch.func.vjp(seen.operator, seen.guess)[1]
    for s, length in flow.steps(round(steps * (1 - start)), start):
        v = flow.velocity(x.requires_grad_(), s)
        denoised, variance = x + (1 - s) * v, (1 - s) ** 2 / (s**2 + (1 - s) ** 2)

        def covariance(u: Tensor, variance: float = variance) -> Tensor:
            return variance * seen.operator(adjoint(u)[0]) + seen.sigma**2 * u

        pull = adjoint(_solve(covariance, seen.y - seen.operator(denoised.detach())))[0]
        (score,) = torch.autograd.grad(denoised, x, pull)
        x = (x + length * (v + (1 - s) / s * score)).detach()
    return x


def _solve(matrix: Linear, b: Tensor, rounds: int = 20) -> Tensor:
    """Conjugate gradients."""
    x, residual, direction = torch.zeros_like(b), b, b
    size = first = _dot(b, b)
    for _ in range(rounds):
        image = matrix(direction)
        length = size / (_dot(direction, image) + 1e-30)
        x, residual, before = x + length * direction, residual - length * image, size
        if ((size := _dot(residual, residual)) <= 1e-6 * first).all():
            break
        direction = residual + size / (before + 1e-30) * direction
    return x


def d_flow(flow: Flow, seen: Observed, blend: float, weight: float, rounds: int = 50, steps: int = 6) -> Tensor:
    """Ben-Hamu et al. (2024): L-BFGS on the source point, through the whole flow."""

    def end_of(x: Tensor) -> Tensor:
        for s, length in flow.steps(steps):
            x = x + length * flow.velocity(x, s)
        return x

    source = seen.guess
    with torch.no_grad():
        for s, length in reversed(list(flow.steps(steps))):
            source = source - length * flow.velocity(source, s)
    source = (blend**0.5 * source + (1 - blend) ** 0.5 * torch.randn_like(source)).contiguous().requires_grad_()
    optimiser = torch.optim.LBFGS([source], max_iter=rounds, max_eval=rounds, line_search_fn="strong_wolfe")

    def loss() -> Tensor:
        misfit, square = seen.operator(end_of(source)) - seen.y, _dot(source, source)
        unlikeliness = (square - (source[0].numel() - 1) * square.log()) / 2  # of its length, for Gaussian noise
        total: Tensor = (_dot(misfit, misfit) + weight * unlikeliness).sum()
        source.grad = torch.autograd.grad(total, source)[0].contiguous()
        return total.detach()

    optimiser.step(loss)
    with torch.no_grad():
        return end_of(source)


def flow_priors(flow: Flow, seen: Observed, weight: float, rate: float, steps: int = 100) -> Tensor:
    """Zhang et al. (2024), with one inner step: each time's point is moved towards a local MAP estimate."""
    nudge = 0.01  # for the velocity's divergence, which is Hutchinson's estimate by a finite difference
    noise = torch.randn_like(seen.guess)
    x, seen_noise = flow.noised(seen.guess, noise), seen.operator(noise)
    for s, length in flow.steps(steps):
        v, probe = flow.velocity(x.requires_grad_(), s), torch.randn_like(x).sign()
        misfit = seen.operator(x + length * v) - torch.lerp(seen_noise, seen.y, s + length)
        divergence = (probe * (flow.velocity(x + nudge * probe, s) - v)).sum() / nudge
        (slope,) = torch.autograd.grad(weight * misfit.square().sum() + length * divergence, x)
        with torch.no_grad():
            x = x - rate * (slope + (x - s * v) / (1 - s)).sign()  # Adam's first step
            x = x + length * flow.velocity(x, s)
    return x
