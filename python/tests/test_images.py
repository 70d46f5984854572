"""Arrays of any layout, and Pillow images of any mode."""

import flowrestore
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image


def denoise(image):
    return flowrestore.restore(image, "denoise", noise=15)


LAYOUTS = {
    "cropped": lambda a: a[3:30, 5:41],
    "upside down": lambda a: a[::-1],
    "mirrored": lambda a: a[:, ::-1],
    "channels reversed": lambda a: a[:, :, ::-1],
    "every other row": lambda a: a[::2],
    "transposed": lambda a: a.transpose(1, 0, 2),
    "Fortran": np.asfortranarray,
    "one channel of three": lambda a: a[:, :, 1],
    "one channel, three axes": lambda a: a[:, :, 1:2],
    "broadcast": lambda a: np.broadcast_to(a[:1], a.shape),
    "one row, backwards": lambda a: a[::-1][:1],
    "one pixel": lambda a: a[:1, :1],
    "unaligned": lambda a: np.frombuffer(b"\0" + (a / 255).astype("f").tobytes(), "f", offset=1).reshape(a.shape),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_any_strides(photo, layout):
    view = LAYOUTS[layout](photo)
    result = denoise(view)
    assert result.shape == view.shape
    assert_array_equal(result, denoise(view.copy(order="C")), strict=True)


@pytest.mark.parametrize(("dtype", "white"), [("<u2", 65535), (">u2", 65535), ("f2", 1), ("f4", 1), (">f8", 1)])
def test_dtype_is_kept(photo, dtype, white):
    image = (photo * (white / 255)).astype(dtype)
    before = image.copy()
    result = denoise(image)
    assert result.dtype == image.dtype
    # Half floats cannot hold the photo exactly.
    expected = denoise(image.astype("f4")).clip(0, 1) * 255 if dtype == "f2" else denoise(photo)
    assert_allclose(np.clip(result.astype(float) / white, 0, 1) * 255, expected, atol=1)
    assert_array_equal(image, before)


@pytest.mark.parametrize(
    ("mode", "result_mode"),
    [("L", "L"), ("LA", "LA"), ("RGB", "RGB"), ("RGBA", "RGBA"), ("P", "RGB"), ("1", "L"), ("YCbCr", "RGB")],
)
def test_pillow_modes(photo, mode, result_mode):
    image = Image.fromarray(photo).convert(mode)
    result = denoise(image)
    assert result.mode == result_mode
    assert_array_equal(result, denoise(np.asarray(image.convert(result_mode))))


@pytest.mark.parametrize(("dtype", "white", "kept"), [("<u2", 65535, "u2"), ("i4", 65535, "u2"), ("f4", 1, "f4")])
def test_deep_grey_pillow_images(photo, dtype, white, kept):
    grey = (photo[:, :, 1] * (white / 255)).astype(dtype)
    assert_array_equal(denoise(Image.fromarray(grey)), denoise(grey.astype(kept)))
    colourised = flowrestore.restore(Image.fromarray(grey), "colorize")
    assert_allclose(colourised, flowrestore.restore(photo[:, :, 1], "colorize"), atol=1)


def test_palette_transparency_is_kept(photo):
    image = Image.fromarray(photo).quantize(16)
    image.info["transparency"] = 3
    assert_array_equal(np.asarray(denoise(image).getchannel("A")) == 0, np.asarray(image) == 3)


def test_metadata_follows_the_pixels(photo):
    image = Image.fromarray(photo[:16, :16, 1])
    image.info.update(icc_profile=b"grey", exif=b"camera", dpi=(150, 100))
    upscaled = flowrestore.restore(image, "upscale", steps=1, region=(0, 0, 4, 4))
    assert upscaled.info == {"icc_profile": b"grey", "exif": b"camera", "dpi": (300, 200)}
    assert flowrestore.restore(image, "colorize").info == {"exif": b"camera", "dpi": (150, 100)}
