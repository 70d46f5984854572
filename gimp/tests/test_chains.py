"""Several steps in one task string."""

import numpy as np
import photos
import pytest
from dialogs import OK, TITLE, cancel
from document import INTERACTIVE, LAST_VALUES, Document
from photos import assert_restored, command, noisy, scratched
from session import GimpError


def test_steps_run_in_order_into_one_new_layer(gimp):
    photo = noisy(scratched())
    document = Document.open(gimp, photo)
    document.add_channel("scratch", 20, 25, 30, 4)
    document.restore("denoise noise=20 then inpaint mask=scratch new-layer=yes")
    expected = command(photo, "denoise noise=20 then inpaint", mask=photos.box(20, 25, 30, 4))
    result = document.snapshot()
    (name,) = (name for name in result.drawables if name.endswith("(Denoise, Fill Selection)"))
    assert_restored(result.drawables[name], expected, command(photo, "denoise noise=20"))
    assert np.array_equal(document.pixels(), photo)


def test_a_picture_goes_to_the_first_step_that_takes_it(gimp):
    document = Document.open(gimp, scratched())
    document.add_channel("scratch", 20, 25, 30, 4)
    enlarged = document.restore("inpaint then upscale mask=scratch")
    expected = command(scratched(), "inpaint then upscale", mask=photos.box(20, 25, 30, 4))
    assert_restored(enlarged.pixels(), expected, command(scratched(), "upscale"))


def test_the_selection_is_not_measured_in_once_it_no_longer_fits(gimp):
    photo = photos.clean(32, 24)
    document = Document.open(gimp, photo)
    document.select(0, 0, 32, 24)
    task = "upscale then deblur gaussian=1 steps=2"
    assert_restored(document.restore(task).pixels(), command(photo, task), command(photo, "upscale"))


def test_last_values_are_each_steps_own(gimp):
    gimp.settings.write_text("[denoise]\nt=0\nnoise=40\n[upscale]\nt=1\nscale=3\n")
    photo = noisy(photos.clean(32, 24))
    finish = Document.open(gimp, photo).start("plug-in-flowrestore", LAST_VALUES, "denoise then upscale", 0.5)
    result = Document(gimp, int(finish().strip("()"))).pixels()
    assert_restored(result, command(photo, "denoise noise=40 then upscale scale=3", 0), photo)


def test_the_dialog_previews_and_runs_all_the_steps(gui, screen):
    task, photo = "denoise noise=40 then upscale", noisy(photos.clean(32, 24))
    finish = Document.open(gui, photo).start("plug-in-flowrestore", INTERACTIVE, task, 0.5)
    dialog = screen.window(TITLE)
    dialog.wait_to_show(command(photo, task), "the last step's result")
    dialog.press(OK)
    assert_restored(Document(gui, int(finish().strip("()"))).pixels(), command(photo, task), photo)

    finish = Document.open(gui, photo).start("plug-in-flowrestore", INTERACTIVE, "denoise noise=9", 0)
    dialog = screen.window(TITLE)
    dialog.wait_to_show(command(photo, "denoise noise=9", 0), "the next call's own task, and not the last")
    cancel(dialog, finish)


def test_old_photo_goes_where_its_parameters_take_it(gimp):
    photo = noisy()
    document = Document.open(gimp, photo)
    document.add_layer("top", photos.clean(8, 8))
    enlarged = document.restore("oldphoto scale=2 all-layers=yes").snapshot()
    assert_restored(enlarged.layers[-1], command(photo, "oldphoto scale=2"), photo)
    assert enlarged.drawables["top"].shape[:2] == (16, 16)
    assert_restored(document.restore("oldphoto").pixels(), command(photo, "oldphoto"), photo)
    with pytest.raises(GimpError, match="Image > Mode > RGB"):
        Document.open(gimp, photos.grey(photo)).restore("oldphoto colorize=yes")
