"""Arrays whose numbers are on another scale than the library's."""

import warnings

import flowrestore
import numpy as np
import pytest


@pytest.mark.parametrize("white", [255, 65535])
def test_floats_on_an_integer_scale_are_warned_of(photo, white):
    with pytest.warns(UserWarning, match="divide it by 255") as caught:
        flowrestore.restore(photo / 255 * white, "denoise", noise=10)
    assert [warning.filename for warning in caught] == [__file__]


def test_highlights_and_a_kernel_of_large_floats_are_not(photo):
    bright = photo / 255 * 3
    bright[:4] = 200
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        flowrestore.restore(bright, "deblur", kernel=np.full((3, 3), 255.0), noise=10, linear=True, steps=1)
    assert caught == []


@pytest.mark.parametrize("dtype", [np.int8, np.int64, np.uint32, np.uint8])
def test_an_integer_kernel_is_its_proportions(photo, dtype):
    kernel = np.outer([1, 2, 1], [0, 4, 3])
    given, expected = (
        flowrestore.restore(photo, "deblur", kernel=k, noise=10, steps=2) for k in (kernel.astype(dtype), kernel / 28)
    )
    assert np.std(given.astype(int) - expected) < 1  # int8 networks round anew after the least change
    assert not np.array_equal(given, photo)
