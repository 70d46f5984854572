"""The dialogs of both GIMPs, on a virtual screen."""

import numpy as np
import photos
import profiles
import pytest
import stored
import table
from dialogs import OK, TITLE, cancel, open_dialog, wait_for_pixels
from document import INTERACTIVE, Document
from photos import assert_restored, command, noisy, scratched
from session import SHORTCUTS, wait_for

only_2 = pytest.mark.parametrize("version", ["2.10"], indirect=True, scope="session")


def test_slider_preview_ok_undo_and_repeat_from_the_menu(gui, screen):
    photo = noisy(sigma=50)
    faithful, middle, detailed = (command(photo, "denoise", t) for t in (0, 0.5, 1))
    assert photos.distance(faithful, detailed) > 2, "the two ends have to look different"
    document = Document.open(gui, photo)
    window = document.show(screen)
    window.press(SHORTCUTS["denoise"])
    dialog = screen.window(TITLE)
    dialog.wait_to_show(middle, "the first preview")
    dialog.press("Home")
    dialog.wait_to_show(faithful, "the faithful end")
    dialog.press("End")
    dialog.wait_to_show(detailed, "the detailed end")
    dialog.press(OK)
    wait_for(lambda: not gui.filter_process(), "the filter to end")
    assert_restored(document.pixels(), detailed, photo)

    window.press("ctrl+z")
    wait_for_pixels(document, photo, "one undo to bring the photo back")
    window.press("ctrl+f")
    wait_for_pixels(document, detailed, "Repeat to use the same t")


def test_views(gui, screen):
    photo = noisy(sigma=50)
    after = command(photo, "denoise")
    dialog, finish = open_dialog(Document.open(gui, photo), screen, "denoise")
    x, y = dialog.wait_to_show(after, "the result")
    dialog.press("alt+b")
    dialog.wait_to_show(photo, "the original")
    dialog.press("alt+s")
    dialog.wait_to_show(np.hstack([photo[:, :36], np.full((56, 1, 3), 255), after[:, 37:]]), "half of each")

    def detail():
        return np.abs(np.array(dialog.picture())[y : y + 56, x : x + 72].astype(int) - 128).max()

    dialog.press("alt+d", "alt+l", "Home")
    wait_for(lambda: detail() <= 1, "no added detail at t = 0")
    dialog.press("End")
    wait_for(lambda: detail() > 4, "added detail at t = 1")
    cancel(dialog, finish)


def test_dragging_pans(gui, screen):
    photo = noisy(np.tile(photos.clean(300, 64), (1, 3, 1)))
    expected = command(photo, "denoise noise=20", 0)
    finish = Document.open(gui, photo).start("plug-in-flowrestore", INTERACTIVE, "denoise noise=20", 0)
    dialog = screen.window(TITLE)
    # A region is restored in a window of its own, which can move a value by a step or two.
    x, y = dialog.wait_to_show(expected[:, 400:500], "the middle", tolerance=3)
    assert not dialog.locate(expected[:, 60:160], tolerance=3)

    def dragged():  # A busy screen can lose so quick a drag, and more of them stop at the photo's edge.
        dialog.drag((x - 100, y), (x + 200, y))
        return dialog.locate(expected[:, 60:160], tolerance=3)

    wait_for(dragged, "the left part")
    cancel(dialog, finish)


def test_preview_respects_selection_and_profile_and_cancel_changes_nothing(gui, screen):
    document = Document.open(gui, noisy())
    document.assign_profile(profiles.swapped())
    document.select(20, 10, 30, 25)
    dialog, finish = open_dialog(document, screen, "denoise")
    dialog.wait_to_show(command(noisy(), "denoise")[12:33, 22:48, ::-1], "the selected part restored, in sRGB", 3)
    dialog.wait_to_show(noisy()[37:, :, ::-1], "the rest as it was", tolerance=3)
    cancel(dialog, finish)
    assert np.array_equal(document.pixels(), noisy())
    assert not gui.settings.exists()


@only_2
def test_auto_holds_the_estimate_and_a_typed_number_counts(gui, screen):
    document = Document.open(gui, noisy())
    dialog, finish = open_dialog(document, screen, "denoise")
    dialog.wait_to_show(command(noisy(), "denoise"), "the preview")
    dialog.press(*["Tab"] * 4, "space", "alt+l", "shift+Tab", "0", "period", "3", OK)
    finish()
    saved = stored.parse(gui.settings.read_text())["denoise"]
    assert 16 < float(saved["noise"]) < 24
    assert saved["t"] == "0.3"


@only_2
def test_typing_turns_auto_off(gui, screen):
    dialog, finish = open_dialog(Document.open(gui, noisy()), screen, "denoise")
    dialog.wait_to_show(command(noisy(), "denoise"), "the preview")
    dialog.press(*["Tab"] * 3, "4", "5", "Tab")
    dialog.wait_to_show(command(noisy(), "denoise noise=45"), "the typed noise")
    dialog.press("space")
    dialog.wait_to_show(command(noisy(), "denoise"), "Auto again")
    cancel(dialog, finish)


def test_reset(gui, screen):
    gui.settings.write_text("[denoise]\nt=1\nnoise=2\n")
    dialog, finish = open_dialog(Document.open(gui, noisy()), screen, "denoise")
    dialog.wait_to_show(command(noisy(), "denoise noise=2", 1), "the stored settings")
    dialog.press("alt+r")
    dialog.wait_to_show(command(noisy(), "denoise"), "the defaults")
    cancel(dialog, finish)


def test_selecting_while_the_dialog_is_open(gui, screen):
    document = Document.open(gui, scratched())
    document.show(screen).press(SHORTCUTS["inpaint"])
    dialog = screen.window(TITLE)
    dialog.wait_to_show(scratched(), "the photo, though there is nothing to fill")
    document.select(18, 23, 34, 8)
    filled = command(scratched(), "inpaint", mask=photos.box(18, 23, 34, 8))
    dialog.wait_to_show(filled[25:29, 20:50], "the fill")
    dialog.press(OK)
    wait_for_pixels(document, filled, "the result")


def test_cancel_stops_a_run_and_keeps_the_dialog(gui, screen):
    photo = photos.clean(300, 200)
    document = Document.open(gui, photo)
    finish = document.start("plug-in-flowrestore", INTERACTIVE, photos.ENDLESS_TASK, 0.5)
    dialog = screen.window(TITLE)
    dialog.wait_to_show(photo, "the original")

    def controls():
        return np.array(dialog.picture())[:200, -390:]

    def press_and_see_controls_change(key, what):
        before = controls()
        dialog.press(key)
        wait_for(lambda: (controls() != before).any(axis=2).sum() > 1500, what)

    press_and_see_controls_change(OK, "the controls to be greyed")
    press_and_see_controls_change("Escape", "the controls to come back")
    cancel(dialog, finish)
    assert np.array_equal(document.pixels(), photo)


def test_version_1_settings_open_whole_and_what_is_unknown_is_kept(gui, screen):
    later = stored.SAMPLE.replace("[denoise]", "[dehaze]\nt=1\n[denoise]\nnovelty=3")
    gui.settings.write_text(later, encoding="utf-8")
    expected = stored.parse(later)
    for task in ("denoise", "deblur", "inpaint", "dejpeg", "colorize", "upscale"):
        written = gui.settings.stat().st_mtime_ns
        document = stored.open_document(gui)
        dialog, finish = open_dialog(document, screen, task)
        dialog.press(OK)
        finish()
        assert gui.settings.stat().st_mtime_ns != written
        if gui.version == "3":
            expected["window"] = {"last-task": task, "view": "after", "advanced": "false"}
        saved = stored.parse(gui.settings.read_text(encoding="utf-8"))
        assert saved.keys() == expected.keys()
        for group, values in saved.items():  # Newer parameters may have been added, at their defaults.
            assert values.items() >= expected[group].items()
            assert table.without_defaults(group, values) == table.without_defaults(group, expected[group])
    screen.window(f"^image {max(gui.images())} ")
    assert Document(gui, max(gui.images())).pixels().shape[:2] == (3 * 56, 3 * 72)


def test_colorize_offers_to_convert_a_grey_image_and_picks_the_strokes(gui, screen):
    grey = photos.grey(photos.clean())
    document = Document.open(gui, grey)
    dialog, finish = open_dialog(document, screen, "colorize")
    if gui.version == "3":
        dialog.wait_to_show(grey.repeat(3, 2), "the photo, beside the offer")
    dialog.press("alt+i")
    dialog = screen.window(f"{TITLE}: [^G]")
    dialog.wait_to_show(command(grey.repeat(3, 2), "colorize"), "the guess", tolerance=2)
    cancel(dialog, finish)

    document.add_layer("Opaque", noisy())
    document.add_layer("Strokes", photos.strokes())
    dialog, finish = open_dialog(document, screen, "colorize")
    dialog.wait_to_show(command(grey.repeat(3, 2), "colorize", hints=photos.strokes()), "the strokes' colours", 2)
    cancel(dialog, finish)
