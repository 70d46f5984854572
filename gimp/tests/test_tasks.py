"""Each task gives in GIMP what the command gives."""

import numpy as np
import photos
import pytest
from document import NONINTERACTIVE, Document
from photos import assert_restored, command, scratched


@pytest.mark.parametrize(
    ("task", "t", "photo"),
    [
        ("denoise noise=20", 0.5, photos.noisy),
        ("denoise", 0, photos.noisy),
        ("denoise seed=7 device=cpu", 1, photos.noisy),
        ("deblur motion=5 angle=30", 0.5, photos.clean),
        ("dejpeg", 0.5, photos.compressed),
        ("dust amount=0.8", 0.5, photos.dusty),
        ("denoise edges=wrap", 0.5, photos.noisy),
    ],
)
def test_task_agrees_with_the_command(gimp, task, t, photo):
    document = Document.open(gimp, photo())
    assert document.restore(task, t) is document
    assert_restored(document.pixels(), command(photo(), task, t), photo())


def test_menu_entry_uses_the_defaults_in_a_script(gimp):
    gimp.settings.write_text("[denoise]\nnoise=0\n")
    document = Document.open(gimp, photos.noisy())
    document.start("plug-in-flowrestore-denoise", NONINTERACTIVE)()
    assert_restored(document.pixels(), command(photos.noisy(), "denoise"), photos.noisy())


def test_upscale_makes_a_new_image_of_the_same_print_size(gimp):
    photo = photos.with_alpha(photos.clean(32, 24), np.linspace(60, 255, 32))
    document = Document.open(gimp, photo)
    document.do("gimp-image-set-resolution", 100, 100)
    enlarged = document.restore("upscale scale=3").snapshot()
    assert_restored(enlarged.layers[0], command(photo, "upscale scale=3"), photo)
    assert enlarged.resolution == 300
    assert np.array_equal(document.pixels(), photo)


def test_upscale_to_a_width(gimp):
    photo = photos.clean()
    assert_restored(
        Document.open(gimp, photo).restore("upscale width=101").pixels(), command(photo, "upscale width=101"), photo
    )


def test_auto(gimp):
    assert_restored(
        Document.open(gimp, photos.noisy()).restore("auto").pixels(), command(photos.noisy(), "auto"), photos.noisy()
    )


def test_upscale_takes_the_selected_part_with_its_context(gimp):
    document = Document.open(gimp, photos.clean())
    document.select(10, 8, 30, 20)
    assert_restored(
        document.restore("upscale").pixels(), command(photos.clean(), "upscale")[16:56, 20:80], photos.clean()
    )


def test_fill_takes_the_selection_as_its_mask(gimp):
    document = Document.open(gimp, scratched())
    document.select(20, 25, 30, 4)
    document.restore("inpaint")
    assert_restored(document.pixels(), command(scratched(), "inpaint", mask=photos.box(20, 25, 30, 4)), scratched())


def test_a_selection_of_nearly_everything_is_not_turned_inside_out(gimp):
    document, mask = Document.open(gimp, scratched()), 255 - photos.box(20, 15, 12, 12)
    document.select(20, 15, 12, 12)
    document.do("gimp-selection-invert")
    expected = command(scratched(), "inpaint steps=2 mask-fills=white", mask=mask)
    assert_restored(document.restore("inpaint steps=2").pixels(), expected, scratched())


def test_fill_fades_out_with_a_feathered_selection(gimp):
    document = Document.open(gimp, scratched())
    document.select(14, 19, 42, 16)
    document.do("gimp-selection-feather", 5)
    selection = document.snapshot().selection
    filled = command(scratched(), "inpaint", mask=np.where(selection > 0, 255, 0).astype(np.uint8))
    result = document.restore("inpaint").pixels()
    inside, outside = selection[..., 0] == 255, selection[..., 0] == 0
    assert_restored(result[inside], filled[inside], scratched()[inside])
    assert np.array_equal(result[outside], scratched()[outside])


def test_fill_closes_transparent_holes_when_nothing_is_selected(gimp):
    photo = photos.with_alpha(photos.clean(), 255 - photos.box(20, 25, 30, 4)[..., 0])
    result = Document.open(gimp, photo).restore("inpaint").pixels()
    assert_restored(result, command(photo, "inpaint"), photo)
    assert result[..., 3].min() == 255


def test_mask_can_be_a_channel_that_shares_a_layers_name(gimp):
    document = Document.open(gimp, scratched())
    document.add_layer("dust", photos.box(0, 0, 5, 5).repeat(3, 2))
    document.add_channel("dust", 20, 25, 30, 4)
    document.restore("inpaint mask=channel:dust")
    assert_restored(document.pixels(), command(scratched(), "inpaint", mask=photos.box(20, 25, 30, 4)), scratched())


def test_colorize_takes_hints_from_a_smaller_layer_in_a_group(gimp):
    photo = photos.grey(photos.clean()).repeat(3, 2)
    document = Document.open(gimp, photo)
    document.add_layer('my "hints" é', photos.strokes()[6:50, 4:68], (4, 6), document.add_group())
    document.restore('colorize hints="my ""hints"" é"')
    assert_restored(document.pixels(), command(photo, "colorize", hints=photos.strokes()), photo)


def test_kernel_is_a_layer_of_its_own_size(gimp):
    kernel = np.tril(np.full((5, 5), 255, np.uint8))[..., None].repeat(3, 2)
    document = Document.open(gimp, photos.clean())
    document.add_layer("shake", kernel, (30, 7))
    document.restore("deblur kernel=shake")
    assert_restored(document.pixels(), command(photos.clean(), "deblur", kernel=kernel), photos.clean())


def test_lookahead_map_is_a_channel(gimp):
    photo = photos.noisy(sigma=50)
    document = Document.open(gimp, photo)
    document.add_channel("map", 0, 0, 36, 56)
    document.restore("denoise lookahead-map=map", 1)
    expected = command(photo, "denoise", 1, lookahead_map=photos.box(0, 0, 36, 56))
    assert_restored(document.pixels(), expected, command(photo, "denoise", 1))
