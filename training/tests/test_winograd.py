import copy

import pytest
import torch

from training import winograd


@pytest.mark.parametrize("shape", [(1, 16, 1, 1), (3, 16, 7, 10), (5, 32, 20, 20)])
@pytest.mark.parametrize("frozen", [False, True])
def test_result_and_gradients_are_pytorchs(shape, frozen):
    torch.manual_seed(0)
    plain = torch.nn.Conv2d(shape[1], 48, 3, padding=1).requires_grad_(not frozen)
    quick = copy.deepcopy(plain)
    assert winograd.speed_up(quick) and type(quick) is not type(plain)
    x = torch.randn(shape, requires_grad=True)
    slope = torch.randn_like(plain(x))

    def through(conv):
        y = conv(x)
        return y, *torch.autograd.grad(y, [x] if frozen else [x, conv.weight, conv.bias], slope)

    torch.testing.assert_close(through(quick), through(plain), atol=2e-3, rtol=1e-4)
