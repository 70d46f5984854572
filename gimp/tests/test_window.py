"""What only GIMP 3's window has."""

import json
import shutil

import numpy as np
import photos
import pytest
import stored
import table
from dialogs import OK, TITLE, cancel, open_dialog
from document import INTERACTIVE, Document
from photos import command, noisy
from session import ROOT, SHORTCUTS, wait_for

pytestmark = pytest.mark.parametrize("version", ["3"], indirect=True, scope="session")
RING, PAINT = (255, 32, 224), (255, 224, 32)
MODELS = ROOT / "build/test-models"


def test_the_menu_entry_opens_on_the_advice_and_repeat_and_re_show_take_the_steps_chosen_inside(gui, screen):
    gui.settings.write_text("[denoise]\nt=0.2\nnoise=2\n")
    document = Document.open(gui, noisy())
    window = document.show(screen)
    window.press(SHORTCUTS["window"])
    dialog = screen.window(TITLE)
    dialog.wait_to_show(command(noisy(), "denoise", 0.2), "the advised task, which measures this photo's noise")
    dialog.press("alt+h")
    screen.xdotool("sleep", 0.5, "key", *["Down"] * list(table.TASKS).index("upscale"), "Down", "Return")
    enlarged = command(noisy(), "denoise then upscale", 0.2)
    dialog.wait_to_show(enlarged, "a second step")

    def opens(expected, target, key):
        newest = max(gui.images())
        target.press(key)
        wait_for(lambda: not gui.filter_process() and max(gui.images()) > newest, "a new image")
        assert photos.distance(Document(gui, max(gui.images())).pixels(), expected) <= 1
        return screen.window(f"^image {max(gui.images())} ")

    window = opens(enlarged, dialog, OK)
    twice = command(Document(gui, max(gui.images())).pixels(), "denoise then upscale", 0.2)
    window.press("ctrl+shift+f")
    dialog = screen.window(TITLE)
    dialog.wait_to_show(twice, "the same steps, on the new image")
    dialog.press("Escape")
    wait_for(lambda: not gui.filter_process(), "the filter to end")
    opens(twice, window, "ctrl+f")


def test_a_preset_is_saved_at_once_and_opened_again(gui, screen):
    document = Document.open(gui, noisy())
    finish = document.start("plug-in-flowrestore", INTERACTIVE, "denoise noise=45", 0)
    dialog = screen.window(TITLE)
    dialog.wait_to_show(command(noisy(), "denoise noise=45", 0), "the preview")
    dialog.press("alt+e")
    screen.xdotool("sleep", 0.5, "key", "End", "Up", "Return")
    screen.window("^Save as a preset").press("m", "e", "Return")
    wait_for(gui.settings.exists, "the preset")
    presets = json.loads(stored.parse(gui.settings.read_text())["window"]["presets"].replace("\\\\", "\\"))
    assert presets == {"me": {"steps": 'denoise noise="45"', "t": 0}}
    cancel(dialog, finish)

    dialog, finish = open_dialog(document, screen, "denoise")
    dialog.wait_to_show(command(noisy(), "denoise"), "the defaults")
    dialog.press("alt+e")
    screen.xdotool("sleep", 0.5, "key", "End", "Up", "Up", "Up", "Return")
    dialog.wait_to_show(command(noisy(), "denoise noise=45", 0), "the preset")
    cancel(dialog, finish)


def test_what_is_painted_is_filled(gui, screen):
    document = Document.open(gui, photos.scratched())
    dialog, finish = open_dialog(document, screen, "inpaint")
    dialog.wait_to_show(photos.scratched(), "the photo")
    dialog.press("alt+n", "Down")
    x, y = dialog.wait_to_show(photos.scratched(), "the photo, above the brush's controls")
    dialog.drag((x + 20, y + 27), (x + 50, y + 27))
    wait_for(lambda: (np.array(dialog.picture()) == PAINT).all(2).any(), "a line round the stroke")
    dialog.press(OK)
    finish()
    changed = (document.pixels() != photos.scratched()).any(2)
    assert changed[25:29, 20:50].all() and not changed[:15].any() and not changed[40:].any()


def test_a_dab_switches_a_face_off_though_all_the_layers_are_enlarged(gui, screen):
    photo = photos.portrait()
    restored, spared = (command(photo, f"upscale scale=4 faces={faces}") for faces in ("auto", "no"))
    finish = Document.open(gui, photo).start("plug-in-flowrestore", INTERACTIVE, "upscale scale=4 all-layers=yes", 0.5)
    dialog = screen.window(TITLE)
    dialog.wait_to_show(restored, "the restored face")
    dialog.press("alt+n", "Down")
    screen.xdotool("sleep", 1)
    x, y = dialog.wait_to_show(restored, "the same, above the brush's controls")
    dialog.drag((x + 4 * 31, y + 4 * 29), (x + 4 * 33, y + 4 * 29))
    wait_for(lambda: (np.array(dialog.picture()) == PAINT).all(2).any(), "a line round the dab")
    dialog.press(OK)
    photos.assert_restored(Document(gui, int(finish().strip("()"))).pixels(), spared, restored)


def test_strength_stands_next_to_detail(gui, screen):
    dialog, finish = open_dialog(Document.open(gui, noisy()), screen, "denoise")
    dialog.wait_to_show(command(noisy(), "denoise"), "the preview")
    dialog.press("Tab", "Home")
    dialog.wait_to_show(noisy(), "no change at all")
    dialog.press("End", "Tab", "End")
    dialog.wait_to_show(command(noisy(), "denoise keep-grain=1"), "the grain put back")
    cancel(dialog, finish)


def test_holding_a_key_dragging_the_split_and_zooming(gui, screen):
    after = command(noisy(), "denoise")
    dialog, finish = open_dialog(Document.open(gui, noisy()), screen, "denoise")
    x, y = dialog.wait_to_show(after, "the result")
    dialog.focus()
    screen.xdotool("keydown", "b")
    try:
        dialog.wait_to_show(noisy(), "the original")
    finally:
        screen.xdotool("keyup", "b")
    dialog.wait_to_show(after, "the result again")

    def split(at):
        return np.hstack([noisy()[:, :at], np.full((56, 1, 3), 255), after[:, at + 1 :]])

    dialog.press("alt+s")
    dialog.wait_to_show(split(36), "half of each")
    dialog.drag((x + 36, y + 9), (x + 10, y + 9))
    dialog.wait_to_show(split(10), "the split where it was dragged")
    dialog.press("alt+a")
    for zoom in (2, 4):
        screen.xdotool("mousemove", "--window", dialog.number, x + 36, y + 28, "sleep", 0.2, "click", 4)
        dialog.wait_to_show(after.repeat(zoom, 0).repeat(zoom, 1), f"a zoom of {zoom}")
    cancel(dialog, finish)


def test_a_drawn_streak_is_the_blur(gui, screen):
    document = Document.open(gui, photos.clean())
    finish = document.start("plug-in-flowrestore", INTERACTIVE, "deblur steps=2", 0)
    dialog = screen.window(TITLE)
    x, y = dialog.wait_to_show(photos.clean(), "a photo that is too small to measure")
    dialog.focus()
    screen.xdotool("keydown", "shift")
    dialog.drag((x + 20, y + 30), (x + 28, y + 24))
    screen.xdotool("keyup", "shift")
    dialog.wait_to_show(command(photos.clean(), "deblur motion=10 angle=37 steps=2", 0), "the streak undone", 2)
    dialog.press(OK)
    finish()
    saved = stored.parse(gui.settings.read_text())["deblur"]
    assert (saved["motion"], saved["angle"]) == ("10", "37")


def test_dust_is_ringed_and_a_selection_is_outlined(gui, screen):
    document = Document.open(gui, photos.dusty())
    document.show(screen).press(SHORTCUTS["dust"])
    dialog = screen.window(TITLE)
    wait_for(lambda: (np.array(dialog.picture()) == RING).all(2).any(), "the rings")
    x, y = dialog.wait_to_show(photos.dusty()[:, 50:], "the part with no dust")
    document.select(54, 10, 12, 30)

    def outlined():
        rows = np.array(dialog.picture())[y + 12 : y + 38, x + 2 : x + 6]
        return all((rows == level).all(2).sum() > 6 for level in (0, 255))

    wait_for(outlined, "the selection's outline")
    dialog.press("Escape")
    wait_for(lambda: not gui.filter_process(), "the filter to end")


def test_manual_starts_from_the_estimate_and_a_typed_number_counts(gui, screen):
    dialog, finish = open_dialog(Document.open(gui, noisy()), screen, "denoise")
    dialog.wait_to_show(command(noisy(), "denoise"), "the preview")
    dialog.press(*table.past_the_sliders("denoise"), "Down", OK)
    finish()
    assert 16 < float(stored.parse(gui.settings.read_text())["denoise"]["noise"]) < 24
    document = Document.open(gui, noisy())
    gui.settings.write_text("[denoise]\nnoise=9\n")
    dialog, finish = open_dialog(document, screen, "denoise")
    dialog.wait_to_show(command(noisy(), "denoise noise=9"), "the preview")
    dialog.press(*table.past_the_sliders("denoise"), "Tab", "4", "5", OK)
    finish()
    photos.assert_restored(document.pixels(), command(noisy(), "denoise noise=45"), noisy())


def test_with_the_mask_active_it_offers_the_photo(gui, screen):
    document = Document.open(gui, noisy())
    mask = document.add_mask(0, 0, 40, 56)
    dialog, finish = open_dialog(document, screen, "denoise", drawable=mask)
    dialog.wait_to_show(photos.box(0, 0, 40, 56).repeat(3, 2), "the mask", tolerance=3)
    dialog.press("alt+p")
    dialog.wait_to_show(command(noisy(), "denoise"), "the photo")
    dialog.press(OK)
    finish()
    photos.assert_restored(document.pixels(), command(noisy(), "denoise"), noisy())


def test_a_model_is_refused_added_and_chosen(gui, screen):
    blocky = MODELS / "blocky & é.onnx"
    ours, theirs = command(noisy(), "denoise", 1), command(noisy(), "denoise", 1, ["--detail-model", blocky])
    gui.settings.write_text("[window]\nadvanced=true\n[denoise]\nt=1\n")
    document = Document.open(gui, noisy())
    dialog, finish = open_dialog(document, screen, "denoise")
    dialog.wait_to_show(ours, "the preview")

    def pick(*keys):
        dialog.press("space")
        screen.xdotool("sleep", 0.5, "key", *keys, "Return")

    def add(file):
        pick("End")
        chooser = screen.window("^Add a model")
        chooser.focus()
        # Held, as a person does: GTK complains of a key that comes up before it has drawn the field.
        screen.xdotool("keydown", "ctrl+l", "sleep", 0.4, "keyup", "ctrl+l")
        screen.xdotool("type", shutil.copy(file, gui.folder / f"{file.name[:3]}.onnx"))
        screen.xdotool("sleep", 1, "key", "Return")
        wait_for(lambda: not screen.find("^Add a model"), "the choice")

    def messages():
        return np.array(dialog.picture())[-170:-50, -390:]

    dialog.press(*table.past_the_sliders("denoise"), "Tab", "Tab", "Tab", "Tab")
    before = messages()
    add(MODELS / "negative.onnx")
    wait_for(lambda: (messages() != before).any(2).sum() > 3000, "the reason")
    add(blocky)
    dialog.wait_to_show(theirs, "the added model's detail")
    pick("Home")
    dialog.wait_to_show(ours, "the built-in model's")
    pick("Home", "Down")
    dialog.wait_to_show(theirs, "the model, from the menu")
    dialog.press(OK)
    finish()
    photos.assert_restored(document.pixels(), theirs, ours)
    assert [file.name for file in gui.models.iterdir()] == ["blo.onnx"]
