"""What cannot be done gets a message that says why, and leaves the image alone."""

import os
import signal

import numpy as np
import photos
import pytest
from document import NONINTERACTIVE, Document
from session import GimpError, Session, wait_for


def assert_refused(document, task, message, **how):
    before, images = document.snapshot().layers, document.gimp.images()
    with pytest.raises(GimpError, match=message):
        document.restore(task, **how)
    assert all(map(np.array_equal, before, document.snapshot().layers))
    assert document.gimp.images() == images


@pytest.mark.parametrize(
    ("task", "message"),
    [
        ("sharpen", "the tasks are denoise, deblur, upscale, inpaint, dejpeg, colorize"),
        ("", "the task is empty"),
        ("phase", "unknown task"),
        ("denoise noise=1,5", "decimal point"),
        ("denoise then phase", "unknown task"),
        ("denoise novelty=3", "no parameter"),
        ("denoise all-layers=yes", "no parameter"),
        ("denoise then upscale scale=99", "step 2"),
        ("inpaint mask=a then inpaint mask=b", "given twice"),
        ("denoise noise", "write name=value"),
        ("denoise noise=1 noise=2", "given twice"),
        ('denoise model="a b', "never closed"),
        ('upscale model="/no such/model.onnx"', "/no such/model.onnx"),
        ("colorize hints=absent", "no layer or channel named"),
        ("denoise new-layer=maybe", "yes or no"),
        ("inpaint", "nothing to fill"),
    ],
)
def test_bad_task(gimp, task, message):
    assert_refused(Document.open(gimp, photos.noisy()), task, message)


def test_bad_t(gimp):
    assert_refused(Document.open(gimp, photos.noisy()), "denoise", "from 0 to 1|out of range", t=1.5)


def test_indexed_image(gimp):
    document = Document.open(gimp, photos.noisy())
    document.do("gimp-image-convert-indexed", 0, 0, 16, 0, 0, "")
    assert_refused(document, "denoise", "indexed images")


def test_colorize_on_a_grey_image(gimp):
    assert_refused(Document.open(gimp, photos.grey(photos.clean())), "colorize", "Image > Mode > RGB")


def test_group(gimp):
    document = Document.open(gimp, photos.noisy())
    group = document.add_group()
    document.add_layer("inside", photos.noisy(), parent=group)
    assert_refused(document, "denoise", "layer groups", drawable=group)


def test_layer_in_a_locked_group(gimp):
    document = Document.open(gimp, photos.noisy())
    group = document.add_group()
    layer = document.add_layer("inside", photos.noisy(), parent=group)
    gimp.call("gimp-item-set-lock-content", group, 1)
    assert_refused(document, "denoise", "locked", drawable=layer)


def test_selection_beside_the_layer(gimp):
    document = Document.open(gimp, photos.noisy())
    layer = document.add_layer("small", photos.clean(20, 20))
    document.select(40, 30, 10, 10)
    assert_refused(document, "denoise", "does not touch", drawable=layer)


def test_no_drawable_or_several(gimp):
    document = Document.open(gimp, photos.noisy())
    layers = ("vector", document.layer, document.add_layer("top", photos.noisy())) if document.is_3 else -1
    with pytest.raises(GimpError, match=r"one layer or channel at a time|invalid ID|no longer exists"):
        gimp.call("plug-in-flowrestore", NONINTERACTIVE, document.image, layers, "denoise", 0.5)
    assert np.array_equal(document.pixels(), photos.noisy())


def test_cancel_leaves_the_image_alone(gimp):
    document = Document.open(gimp, photos.noisy(photos.clean(300, 200)))
    before = document.pixels()
    finish = document.start("plug-in-flowrestore", NONINTERACTIVE, photos.ENDLESS_TASK, 0.5)
    process = wait_for(gimp.filter_process, "the filter")
    wait_for(lambda: b"libflowruntime" in (process / "maps").read_bytes(), "the work to start")
    os.kill(int(process.name), signal.SIGKILL)  # which is what GIMP's Cancel button does
    with pytest.raises(GimpError):
        finish()
    assert np.array_equal(document.pixels(), before)


def test_incomplete_folder_is_reported_and_its_repair_is_noticed(version, folder):
    gimp = Session(version, folder)
    (library,), (runtime,) = gimp.plug_in.rglob("libflowrestore.so.1"), gimp.plug_in.rglob("libflowruntime.so.1")
    library.rename(folder / library.name)
    with gimp:
        gimp.images()
        assert "Flow Restore cannot load its library" in gimp.log.read_text()

    (folder / library.name).rename(library)
    runtime.unlink()
    with gimp:
        document = Document.open(gimp, photos.noisy())
        assert_refused(document, "denoise", "ONNX Runtime was not found")
        library.unlink()
        with pytest.raises(GimpError, match="cannot load its library"):
            document.start("plug-in-flowrestore-denoise", NONINTERACTIVE)()
