"""Pixel formats, profiles, selections, layer kinds and undo. These need the real Krita."""

import gc

import pytest
from krita import Krita, Selection
from samples import Picture, command, difference, painted, photo
from user import (
    LINEAR_PROFILES,
    PROFILES,
    activate,
    add_layer,
    choose,
    layer_names,
    open_document,
    pixels_of,
    press_ok,
    preview_of,
    restore,
    screen_of,
    use_menu,
    wait_until,
)

from flowrestore_krita._dialog import geometry
from flowrestore_krita.qt import QtWidgets

RESULT = "Photo (Denoise)"
HINTS = painted(48, 32, lambda x, y: (200, 90, 30, 255) if 10 <= y < 14 else (0, 0, 0, 0))


@pytest.fixture(autouse=True)
def several_strips(monkeypatch):
    monkeypatch.setattr(geometry, "STRIP_PIXELS", 500)


def select(document, x, y, width, height, share_at=lambda x, y: 255):
    selection = Selection()
    selection.setPixelData(bytes(share_at(i, j) for j in range(height) for i in range(width)), x, y, width, height)
    document.setSelection(selection)
    document.waitForDone()


def canvas(document):
    document.waitForDone()
    image = document.projection(0, 0, document.width(), document.height())
    return painted(image.width(), image.height(), lambda x, y: image.pixelColor(x, y).getRgb())


def previewed_then_ok(**controls):
    return use_menu(lambda dialog: (choose(dialog, **controls), preview_of(dialog), press_ok(dialog))[1])


def trigger(name, document):
    action = Krita.instance().action(name)
    wait_until(action.isEnabled)
    action.trigger()
    document.waitForDone()


@pytest.mark.parametrize("name", ["flowrestore", "flowrestore_again"])
def test_the_entries_are_in_the_filter_menu(name):
    menus = Krita.instance().action(name).associatedWidgets()
    assert "filter" in [menu.objectName().lower() for menu in menus if isinstance(menu, QtWidgets.QMenu)]


@pytest.mark.parametrize("linear", [False, True])
@pytest.mark.parametrize("depth", ["U8", "U16", "F16", "F32"])
@pytest.mark.parametrize("model", ["RGBA", "GRAYA"])
def test_formats(model, depth, linear):
    picture, profile = photo(model=model, depth=depth), (LINEAR_PROFILES if linear else PROFILES)[model]
    document = open_document(picture, profile)
    shown = previewed_then_ok()
    layer = document.nodeByName(RESULT)
    assert (layer.colorModel(), layer.colorDepth(), layer.colorProfile()) == (model, depth, profile)
    assert difference(pixels_of(layer), command(picture, "denoise", linear=linear)) <= (0.2 if depth == "F16" else 0)
    assert difference(shown, canvas(document)) <= 1


def test_a_wide_gamut_is_previewed_as_the_canvas_shows_it():
    document = open_document(photo(depth="U16"), "Rec2020-elle-V4-g10.icc")
    assert difference(previewed_then_ok(), canvas(document)) <= 1


def test_alpha_and_highlights_are_kept():
    picture = photo(depth="F32")
    picture.pixels = [(4 * r, 4 * g, 4 * b, (i % 48 + 1) / 64) for i, (r, g, b, _) in enumerate(picture.pixels)]
    document = open_document(picture, LINEAR_PROFILES["RGBA"])
    assert [p[3] for p in previewed_then_ok().pixels] == pytest.approx([255 * p[3] for p in picture.pixels], abs=1)
    result = pixels_of(document.nodeByName(RESULT))
    assert [p[3] for p in result.pixels] == [p[3] for p in picture.pixels]
    assert max(p[0] for p in result.pixels) > 1.5


@pytest.mark.parametrize("own_space", [False, True])
def test_one_undo_step(own_space):
    document = open_document(photo())
    picture = photo(model="GRAYA", depth="U16") if own_space else photo()
    activate(document, add_layer(document, "Top", picture, profile=PROFILES["GRAYA"] if own_space else None))
    before = canvas(document)
    add_layer(document, "Marker", painted(1, 1, lambda x, y: (0, 0, 0, 0)))  # the step before ours
    activate(document, document.nodeByName("Top"))
    restore()
    assert difference(pixels_of(document.nodeByName("Top (Denoise)")), command(picture, "denoise")) == 0
    assert canvas(document) != before
    wait_until(lambda: document.activeNode().name() == "Top (Denoise)")
    trigger("edit_undo", document)
    assert layer_names(document) == ["Photo", "Top", "Marker"]
    assert canvas(document) == before
    trigger("edit_undo", document)
    assert layer_names(document) == ["Photo", "Top"]


def test_a_layer_partly_off_the_canvas():
    document = open_document(photo(), at=(-20, 9))
    restore()
    layer = document.nodeByName(RESULT)
    assert layer.bounds().getRect() == (-20, 9, 48, 32)
    assert difference(pixels_of(layer), command(photo(), "denoise")) == 0


@pytest.mark.parametrize("depth", ["U8", "U16", "F32"])
def test_a_feathered_selection_on_a_moved_layer(depth):
    picture = photo(depth=depth)
    document = open_document(picture)
    document.activeNode().move(-4, 3)
    document.refreshProjection()
    before = canvas(document)
    select(document, 6, 8, 32, 20, lambda x, y: min(16 * x + 15, 255))
    shown = previewed_then_ok()
    layer, whole = document.nodeByName(RESULT), command(picture, "denoise").crop(10, 5, 32, 20)
    whole.pixels = [(*p[:3], p[3] * min(16 * (i % 32) + 15, 255) / 255) for i, p in enumerate(whole.pixels)]
    assert layer.bounds().getRect() == (6, 8, 32, 20)
    assert difference(pixels_of(layer), whole) <= 1
    assert canvas(document).crop(0, 0, 6, 32) == before.crop(0, 0, 6, 32)
    assert difference(shown.crop(4, 0, 44, 29), canvas(document).crop(0, 3, 44, 29)) <= 2


@pytest.mark.parametrize("selected", [False, True])
def test_a_see_through_layer_stays_as_see_through_and_can_be_got_back(selected):
    picture = photo()
    picture.pixels = [(*pixel[:3], 128) for pixel in picture.pixels]
    document = open_document(picture)
    original = document.activeNode()
    document.topLevelNodes()[0].setVisible(False)
    document.refreshProjection()
    before = canvas(document)
    if selected:
        select(document, 6, 8, 32, 20, lambda x, y: min(16 * x + 15, 255))
    shown = previewed_then_ok()
    assert {pixel[3] for pixel in canvas(document).pixels + shown.pixels} == {128}
    assert difference(canvas(document), shown) <= 3 < difference(canvas(document), before)
    assert (canvas(document).crop(0, 0, 6, 32) == before.crop(0, 0, 6, 32)) == selected
    for _ in range(2):
        trigger("edit_undo", document)
    assert layer_names(document) == ["Photo"] and original.visible()


def test_the_new_layer_takes_the_originals_opacity_and_blending():
    document = open_document(photo())
    original = document.activeNode()
    original.setOpacity(100)
    original.setBlendingMode("multiply")
    restore()
    layer = document.nodeByName(RESULT)
    assert (layer.opacity(), layer.blendingMode(), original.visible()) == (100, "multiply", False)


def test_the_new_layer_takes_the_originals_inherit_alpha_and_channel_flags():
    document = open_document(photo())
    original = document.activeNode()
    original.channels()[1].setVisible(False)
    original.setInheritAlpha(True)
    restore()
    layer = document.nodeByName(RESULT)
    assert layer.inheritAlpha() and [channel.visible() for channel in layer.channels()] == [True, False, True, False]


def test_filling_under_a_feathered_mask_keeps_alpha():
    picture = photo()
    picture.pixels = [(*pixel[:3], 128) for pixel in picture.pixels]
    document = open_document(picture)
    document.topLevelNodes()[0].setVisible(False)
    select(document, 10, 12, 20, 4, lambda x, y: 128)
    restore(task="Fill Selection")
    assert {pixel[3] for pixel in canvas(document).pixels} == {128}


def test_a_selection_that_is_made_meanwhile_is_noticed_and_outlined():
    document = open_document(photo())

    def act(dialog):
        choose(dialog, task="Fill Selection")
        wait_until(lambda: not dialog.ok.isEnabled())
        select(document, 10, 12, 20, 4)
        wait_until(dialog.ok.isEnabled)
        assert set(screen_of(dialog).crop(10, 11, 20, 1).pixels) == {(0, 0, 0, 255), (255, 255, 255, 255)}

    use_menu(act)


def test_fill_selection():
    document = open_document(photo())
    select(document, 10, 12, 20, 4)
    restore(task="Fill Selection")
    mask = painted(48, 32, lambda x, y: (255 * (10 <= x < 30 and 12 <= y < 16), 255))
    filled = pixels_of(document.nodeByName("Photo (Fill Selection)"))
    assert difference(filled, command(photo(), "inpaint", mask=mask).crop(10, 12, 20, 4)) <= 1


def test_a_selection_of_nearly_everything_is_not_turned_inside_out():
    document = open_document(photo())
    select(document, 0, 0, 48, 27)
    restore(task="Fill Selection")
    mask = painted(48, 32, lambda x, y: (255 * (y < 27), 255))
    filled = pixels_of(document.nodeByName("Photo (Fill Selection)"))
    assert difference(filled, command(photo(), "inpaint", mask=mask, mask_fills="white").crop(0, 0, 48, 27)) <= 1


def test_deblur_looks_at_the_selection():
    select(open_document(photo()), 10, 12, 20, 4)

    def act(dialog):
        choose(dialog, task="Deblur")
        return list(dialog.session._job.request.images)

    assert use_menu(act) == ["look-at"]


def test_upscale_takes_the_selections_rectangle():
    select(open_document(photo(24, 16)), 4, 2, 10, 8)
    restore(task="Upscale")
    opened = Krita.instance().activeDocument()
    assert difference(canvas(opened), command(photo(24, 16), "upscale", scale=2).crop(8, 4, 20, 16)) <= 1


@pytest.mark.parametrize("document_model", ["RGBA", "GRAYA"])
def test_colorize_a_grey_layer(document_model):
    grey = photo(model="GRAYA")
    document = open_document(photo(model=document_model))
    layer = add_layer(document, "Grey", grey, profile=PROFILES["GRAYA"])
    add_layer(document, "Hints", HINTS, profile=PROFILES["RGBA"])
    activate(document, layer)
    restore(task="Colorize", hints="Hints")
    shown = Krita.instance().activeDocument()
    assert (shown == document) == (document_model == "RGBA")
    assert difference(pixels_of(shown.nodeByName("Grey (Colorize)")), command(grey, "colorize", hints=HINTS)) == 0


def test_hints_are_converted_to_the_photos_profile():
    document = open_document(photo())
    original = document.activeNode()
    add_layer(document, "Hints", HINTS).setColorSpace("RGBA", "F32", LINEAR_PROFILES["RGBA"])
    activate(document, original)
    restore(task="Colorize", hints="Hints")
    result = pixels_of(document.nodeByName("Photo (Colorize)"))
    assert difference(result, command(photo(), "colorize", hints=HINTS)) <= 3


def test_a_group_is_restored_as_it_looks():
    document = open_document(photo())
    group = document.createGroupLayer("Group")
    document.rootNode().addChildNode(group, None)
    add_layer(document, "Left", photo().crop(0, 0, 20, 32), parent=group)
    add_layer(document, "Right", photo().crop(20, 0, 28, 32), at=(20, 0), parent=group)
    activate(document, group)
    restore()
    assert difference(pixels_of(document.nodeByName("Group (Denoise)")), command(photo(), "denoise")) == 0


def test_what_a_transparency_mask_hides_stays_hidden_and_the_mask_can_be_picked():
    document = open_document(photo())
    original = document.activeNode()
    trigger("add_new_transparency_mask", document)  # one that a script creates cannot hold pixels
    wait_until(original.childNodes)
    (mask,) = original.childNodes()
    mask.setName("Mask")
    mask.setPixelData(bytes(0 if 20 <= i % 48 < 30 else 255 for i in range(48 * 32)), 0, 0, 48, 32)
    document.refreshProjection()
    activate(document, mask)
    assert "not a mask" in use_menu(lambda box: box.text())
    activate(document, original)
    restore(advanced=True, lookahead_map="Mask")
    layer = document.nodeByName(RESULT)
    row = Picture.from_krita(layer.pixelData(0, 5, 48, 1).data(), 48, 1, "U8")
    assert [p[3] for p in row.pixels] == [255] * 20 + [0] * 10 + [255] * 18


@pytest.mark.parametrize(("model", "name"), [("CMYKA", "CMYK"), ("LABA", "L*a*b*")])
def test_other_colour_models_are_refused(model, name):
    document = open_document(photo())
    assert document.setColorSpace(model, "U16", "")
    assert f"is {name}, but Flow Restore needs RGB or grey" in use_menu(lambda box: box.text())
    assert layer_names(document) == ["Photo"]


def test_an_empty_layer_and_a_selection_beside_the_layer_are_explained():
    document = open_document(photo(), at=(30, 0))
    select(document, 0, 0, 10, 10)
    assert "does not touch the layer" in use_menu(lambda box: box.text())
    activate(document, add_layer(document, "Blank", painted(1, 1, lambda x, y: (0, 0, 0, 0))))
    assert "“Blank” is empty" in use_menu(lambda box: box.text())


def test_file_new_keeps_its_size():
    open_document(photo())
    Krita.instance().writeSetting("", "imageWidthDef", "1234")
    restore(task="Upscale")
    assert Krita.instance().readSetting("", "imageWidthDef", "") == "1234"


def test_the_menu_entry_outlives_a_script_that_held_it():
    open_document(photo())
    circle = [Krita.instance().action("flowrestore")]
    circle.append(circle)
    del circle
    gc.collect()
    assert use_menu(lambda dialog: dialog.windowTitle()).startswith("Flow Restore")
