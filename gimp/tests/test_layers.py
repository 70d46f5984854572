"""Selections, offsets, alpha and the other kinds of drawable."""

import numpy as np
import photos
import pytest
from document import Document
from photos import assert_restored, command, noisy

TASK = "denoise noise=20"


def test_selection_is_restored_with_its_context_and_the_rest_is_kept(gimp):
    document = Document.open(gimp, noisy())
    document.select(20, 10, 30, 25)
    result, inside = document.restore("denoise").pixels(), photos.box(20, 10, 30, 25)[..., 0] > 0
    assert_restored(result[inside], command(noisy(), "denoise")[inside], noisy()[inside])
    assert np.array_equal(result[~inside], noisy()[~inside])


def test_deblur_measures_the_blur_in_the_selection(gimp):
    sharp = photos.clean(224, 112)
    photo = np.hstack([photos.soft(sharp)[:, :112], sharp[:, 112:]])
    document, mask = Document.open(gimp, photo), photos.box(0, 0, 112, 112, photo)
    document.select(0, 0, 112, 112)
    result = document.restore("deblur").pixels()
    # A selection has less context than the whole photo, and several rounds in int8 then round another way.
    assert_restored(result[:, :112], command(photo, "deblur", look_at=mask)[:, :112], photo[:, :112], tolerance=2)
    assert photos.distance(result[:, :112], command(photo, "deblur")[:, :112]) > 4


def test_feathered_selection_blends(gimp):
    document = Document.open(gimp, noisy())
    document.select(16, 12, 40, 32)
    document.do("gimp-selection-feather", 12)
    share = document.snapshot().selection / 255
    result, whole = document.restore(TASK).pixels(), command(noisy(), TASK)
    assert ((share > 0.3) & (share < 0.7)).sum() > 100
    # GIMP blends in linear light.
    expected = 255 * photos.from_linear(
        share * photos.to_linear(whole / 255) + (1 - share) * photos.to_linear(noisy() / 255)
    )
    assert_restored(result, expected, whole, tolerance=2)


def test_layer_that_hangs_over_the_canvas_is_restored_whole(gimp):
    document = Document.open(gimp, photos.clean(60, 60))
    layer = document.add_layer("top", noisy(), (-9, 20))
    document.restore(TASK, drawable=layer)
    assert_restored(document.pixels("top"), command(noisy(), TASK), noisy())
    assert np.array_equal(document.pixels(), photos.clean(60, 60))


def test_selection_lines_up_with_a_small_offset_layer(gimp):
    document = Document.open(gimp, photos.clean(120, 100))
    layer = document.add_layer("top", photos.clean(), (30, 20))
    document.select(10, 45, 50, 4)
    document.restore("inpaint", drawable=layer)
    expected = command(photos.clean(), "inpaint", mask=photos.box(0, 25, 30, 4))
    assert_restored(document.pixels("top"), expected, photos.clean())


def test_alpha_is_kept(gimp):
    photo = photos.with_alpha(noisy(), np.linspace(-60, 300, 72).clip(0, 255))
    result, visible = Document.open(gimp, photo).restore(TASK).pixels(), photo[..., 3] > 0
    assert np.array_equal(result[..., 3], photo[..., 3])
    assert_restored(result[visible], command(photo, TASK)[visible], photo[visible])


def test_grey_stays_grey(gimp):
    for photo in (photos.grey(noisy()), photos.with_alpha(photos.grey(noisy()), 200)):
        assert_restored(Document.open(gimp, photo).restore(TASK).pixels(), command(photo, TASK), photo)


def test_channel_can_be_restored(gimp):
    document = Document.open(gimp, photos.clean())
    channel = document.add_channel("spot", 20, 20, 6, 6)
    document.select(16, 16, 14, 14)
    before = document.pixels("spot")
    document.restore("inpaint", 0, drawable=channel)
    assert_restored(document.pixels("spot"), command(before, "inpaint", 0, mask=photos.box(16, 16, 14, 14)), before)


def test_group_can_be_upscaled(gimp):
    photo = photos.with_alpha(photos.clean(32, 24))
    document = Document.open(gimp, photo)
    group = document.add_group()
    document.add_layer("inside", photo, parent=group)
    assert_restored(document.restore("upscale", drawable=group).pixels(), command(photo, "upscale"), photo)


def test_one_pixel_is_enough(gimp):
    photo = photos.clean(1, 1)
    assert_restored(Document.open(gimp, photo).restore("upscale").pixels(), command(photo, "upscale"), photo)


def test_result_can_go_on_a_new_layer_that_is_named_for_the_task(gimp):
    document = Document.open(gimp, photos.clean())
    layer = document.add_layer("top", photos.with_alpha(noisy(), 128))
    document.restore(f"{TASK} new-layer=yes", drawable=layer)
    before = photos.with_alpha(noisy(), 128)
    assert_restored(document.pixels("top (Denoise)"), command(before, TASK), before)
    assert np.array_equal(document.pixels("top"), before)
    assert not document.asks("gimp-item-get-visible", layer), "or it would show through"


def test_an_opaque_alpha_channel_is_no_reason_to_hide_the_original(gimp):
    document = Document.open(gimp, photos.with_alpha(noisy()))
    assert len(document.restore(f"{TASK} new-layer=yes").snapshot().layers) == 2
    assert document.asks("gimp-item-get-visible", document.layer)


def test_text_stays_text(gimp):
    document = Document.open(gimp, photos.clean())
    text = document.add_text("Hi")
    document.restore("denoise noise=50", drawable=text)
    assert document.asks("gimp-item-id-is-text-layer" if document.is_3 else "gimp-item-is-text-layer", text)
    assert list(document.snapshot().drawables)[:2] == ["Hi (Denoise)", "Hi"]


def test_upscale_keeps_the_mask(gimp):
    document = Document.open(gimp, photos.clean())
    document.add_mask(20, 10, 20, 20)
    document.select(10, 0, 40, 40)
    enlarged = document.restore("upscale").snapshot()
    (mask,) = enlarged.masks.values()
    assert np.array_equal(mask > 127, photos.box(20, 20, 40, 40, mask) > 0)
    assert_restored(enlarged.layers[0], command(photos.clean(), "upscale")[:80, 20:100], photos.clean())


@pytest.mark.parametrize("size", ["scale=2", "width=144"])
def test_upscale_takes_all_the_layers(gimp, size):
    document, small = Document.open(gimp, photos.clean()), photos.with_alpha(photos.clean(20, 16), 200)
    layer = document.add_layer("small", small, (5, 7), document.add_group())
    document.add_mask(5, 7, 10, 16, layer=layer)
    gimp.call("gimp-item-set-lock-content", layer, 1)
    gimp.call("gimp-item-set-lock-position", layer, 1)
    document.select(30, 30, 10, 10)
    result = document.restore(f"upscale {size} all-layers=yes")
    enlarged = result.snapshot()
    assert_restored(enlarged.layers[-1], command(photos.clean(), "upscale"), photos.clean())
    assert_restored(enlarged.drawables["small"], command(small, "upscale"), small)
    assert np.array_equal(enlarged.masks["small"] > 127, photos.box(0, 0, 20, 32, enlarged.masks["small"]) > 0)
    copy = int(result.do("gimp-image-get-layer-by-name", "small"))
    offsets = "gimp-drawable-get-offsets" if document.is_3 else "gimp-drawable-offsets"
    assert gimp.evaluate(f"({offsets} {copy})") == "(10 14)"
    assert result.asks("gimp-item-get-lock-content", copy) and result.asks("gimp-item-get-lock-position", copy)
    assert np.array_equal(document.pixels(), photos.clean())


@pytest.mark.parametrize("version", ["3"], indirect=True, scope="session")
def test_a_layers_effects_are_kept_or_their_loss_is_told(gimp):
    def warnings():
        return gimp.log.read_text().count("lacks the effects of “top”")

    document = Document.open(gimp, photos.clean())
    layer = document.add_layer("top", noisy())
    document.restore("upscale", drawable=layer)
    document.add_effect(layer)
    enlarged = document.restore("upscale all-layers=yes", drawable=layer)
    assert_restored(enlarged.pixels("top")[..., :3], command(noisy(), "upscale"), noisy())
    assert (enlarged.count_effects("top"), warnings()) == (1, 0)
    assert (document.restore("upscale", drawable=layer).count_effects("top"), warnings()) == (0, 1)
    assert document.restore(f"{TASK} new-layer=yes", drawable=layer).count_effects("top (Denoise)") == 1
    assert not document.asks("gimp-item-get-visible", layer), "since an effect can make a layer see-through"
