"""The advice, the list of steps, presets and the brush. These run in Krita, and under PyQt6 with a stand-in."""

import shlex
import subprocess
import threading

import pytest
from krita import Krita
from samples import BUILD, PHOTO, command, difference, painted, photo, portrait
from user import (
    activate,
    choose,
    control,
    drag,
    entries,
    layer_names,
    open_document,
    pick,
    pixels_of,
    press_ok,
    preview_of,
    restore,
    screen_of,
    use_menu,
    wait_until,
)

from flowrestore_krita._binding.table import tasks
from flowrestore_krita._dialog.advice import Advice
from flowrestore_krita._dialog.session import Session
from flowrestore_krita._dialog.words import LOOKING
from flowrestore_krita.qt import Qt, QtGui, QtWidgets

YELLOW = (255, 224, 32, 255)
SPARE = "Marks or faces to spare"


def names(dialog):
    rows = control(dialog, "step-list")
    return [rows.item(row).text() for row in range(rows.count())]


def paint(dialog, start, end):
    """The points are the photo's."""
    left, top = dialog.session.canvas.shown[:2]
    drag(dialog, (left + start[0], top + start[1]), (left + end[0], top + end[1]))


def test_it_opens_on_what_is_advised_without_what_was_set_for_another_photo():
    Krita.instance().writeSetting("flowrestore", "settings", '{"tasks": {"denoise": {"t": 0.2, "noise": 2}}}')
    document = open_document(photo())
    restore()
    assert (
        difference(pixels_of(document.nodeByName("Photo (Denoise)")), command(photo(), "denoise", lookahead=0.2)) == 0
    )


def test_a_preview_comes_before_the_advice_but_the_line_waits_for_it(monkeypatch):
    Krita.instance().writeSetting("flowrestore", "settings", "")
    open_document(photo())
    may_end, work = threading.Event(), Advice._work
    monkeypatch.setattr(Advice, "_work", lambda advice: may_end.wait(60) and work(advice))

    def act(dialog):
        session = dialog.session
        wait_until(lambda: session.canvas.stage.patches and session.canvas.stage.findings)
        early = session.form.task.name, session.report
        may_end.set()
        preview_of(dialog)
        return early, session.form.task.name, session.report.startswith("Removed noise")

    assert use_menu(act) == (("auto", LOOKING), "denoise", True)


def test_advice_does_not_overrule_the_user(monkeypatch):
    Krita.instance().writeSetting("flowrestore", "settings", "")
    open_document(photo())
    with monkeypatch.context() as patch:
        patch.setattr(Session, "tick", lambda _: False)

        def act(dialog):
            choose(dialog, task="Upscale")
            patch.undo()
            preview_of(dialog)
            return control(dialog, "task").currentText()

        assert use_menu(act) == "Upscale"


def test_steps_are_added_reordered_and_switched_off():
    document = open_document(photo())

    def act(dialog):
        assert not control(dialog, "step-list").isVisible()
        pick(dialog, "then", "Upscale")
        pick(dialog, "then", "Remove JPEG Artifacts")
        choose(dialog, quality_mode="Manual", quality=20, earlier=True)
        choose(dialog, earlier=True)
        assert names(dialog) == ["Remove JPEG Artifacts", "Denoise", "Upscale"]
        assert not control(dialog, "earlier").isEnabled() and "new document" in dialog.message.text()
        control(dialog, "step-list").item(2).setCheckState(Qt.CheckState.Unchecked)
        pick(dialog, "then", "Colorize")
        choose(dialog, remove=True)
        assert names(dialog) == ["Remove JPEG Artifacts", "Denoise", "Upscale"]
        shown = preview_of(dialog)
        assert [line.split(":")[0] for line in dialog.report.text().splitlines()] == names(dialog)[:2]
        press_ok(dialog)
        return shown

    shown, result = use_menu(act), pixels_of(document.nodeByName("Photo (Remove JPEG Artifacts, Denoise)"))
    assert difference(result, command(photo(), "dejpeg", quality=20, then="denoise")) == 0
    assert difference(shown, result) <= 1


def test_with_every_step_off_it_says_so():
    open_document(photo())

    def act(dialog):
        pick(dialog, "then", "Upscale")
        for row in (0, 1):
            control(dialog, "step-list").item(row).setCheckState(Qt.CheckState.Unchecked)
        choose(dialog)
        assert "Every step is switched off" in dialog.message.text() and not dialog.ok.isEnabled()
        choose(dialog, remove=True)
        assert dialog.ok.isEnabled()

    use_menu(act)


def test_again_repeats_the_last_steps():
    document = open_document(photo())
    original = document.activeNode()
    use_menu(lambda dialog: (choose(dialog, t=20, strength=50), pick(dialog, "then", "Denoise"), press_ok(dialog)))
    activate(document, original)
    Krita.instance().action("flowrestore_again").trigger()
    assert layer_names(document) == ["Photo", *["Photo (Denoise, Denoise)"] * 2]
    expected = command(photo(), "denoise", lookahead=0.2, strength=0.5, then="denoise")
    assert [difference(pixels_of(layer), expected) for layer in document.topLevelNodes()[2:]] == [0, 0]


def test_a_preset_outlasts_cancel_and_is_a_command_that_gives_the_same(monkeypatch, tmp_path):
    monkeypatch.setattr(QtWidgets.QInputDialog, "getText", lambda *_: (' Tom & "Åsa" ', True))
    open_document(photo(24, 16))

    def save(dialog):
        choose(dialog, t=30, noise_mode="Manual", noise=25)
        pick(dialog, "then", "Upscale")
        choose(dialog, scale=3)
        pick(dialog, "presets", "Save as a preset…")

    def use(dialog):
        pick(dialog, "presets", 'Tom & "Åsa"')
        assert (names(dialog), control(dialog, "t").value()) == (["Denoise", "Upscale"], 30)
        pick(dialog, "presets", "Copy as a command, for a folder")
        pick(dialog, "presets", 'Delete “Tom & "Åsa"”')
        press_ok(dialog)

    use_menu(save)
    use_menu(use)
    result = pixels_of(Krita.instance().activeDocument().topLevelNodes()[0])
    copied = QtWidgets.QApplication.clipboard().text()
    assert copied == "flowrestore denoise photos/ -o restored/ -t 0.3 --noise=25 --then 'upscale scale=3'"
    (tmp_path / "photos").mkdir()
    QtGui.QImage(str(PHOTO)).copy(140, 90, 24, 16).save(str(tmp_path / "photos/a.png"))
    subprocess.run([BUILD / "bin/flowrestore", *shlex.split(copied)[1:]], cwd=tmp_path, check=True)
    image = QtGui.QImage(str(*(tmp_path / "restored").iterdir()))
    assert difference(result, painted(72, 48, lambda x, y: image.pixelColor(x, y).getRgb())) <= 1
    assert "Tom" not in Krita.instance().readSetting("flowrestore", "presets", "")


@pytest.mark.parametrize("stored", ["", "[1", '{"Later": {"steps": "dehaze"}, "Odd": 3}'])
def test_the_built_in_presets_open_whatever_else_is_stored(stored):
    Krita.instance().writeSetting("flowrestore", "presets", stored)
    open_document(photo(24, 16))

    def act(dialog):
        labels = list(entries(dialog, "presets"))
        built_in = labels[: labels.index("Save as a preset…")]
        assert "Picture from a newspaper" in built_in and "Later" not in built_in
        for label in built_in:
            pick(dialog, "presets", label)
            assert dialog.ok.isEnabled(), dialog.message.text()

    use_menu(act)


def test_painting_erasing_and_undoing_what_to_fill():
    document = open_document(photo())

    def act(dialog):
        choose(dialog, task="Fill Selection", paint="What to fill", brush=3)
        wait_until(lambda: dialog.session.settled)
        paint(dialog, (6, 11), (38, 11))
        paint(dialog, (6, 25), (38, 25))
        choose(dialog, undo=True, eraser=True, brush=21)
        paint(dialog, (40, 0), (40, 30))
        assert screen_of(dialog).pixels[9 * 48 + 20] == YELLOW
        assert control(dialog, "mask").currentText() == "Painted on the preview"
        press_ok(dialog)

    use_menu(act)
    mask = painted(48, 32, lambda x, y: (255 * (5 <= x < 30 and 10 <= y < 13), 255))
    filled = pixels_of(document.nodeByName("Photo (Fill Selection)"))
    assert difference(filled, command(photo(), "inpaint", mask=mask)) <= 1 < difference(filled, photo())
    assert "painted" not in Krita.instance().readSetting("flowrestore", "settings", "")


def test_dabs_of_colour_land_on_the_photo_at_any_zoom(monkeypatch):
    monkeypatch.setattr(QtWidgets.QColorDialog, "getColor", lambda *_: QtGui.QColor(30, 90, 200))
    grey = painted(48, 32, lambda x, y: (60 + 3 * x,) * 3 + (255,))
    document = open_document(grey)

    def act(dialog):
        choose(dialog, task="Colorize", zoom="400%", paint="Colours", brush=3, colour=True)
        wait_until(lambda: dialog.session.settled)
        paint(dialog, (4 * 6 + 2, 4 * 11 + 2), (4 * 20 + 2, 4 * 11 + 2))
        press_ok(dialog)

    use_menu(act)
    hints = painted(48, 32, lambda x, y: (30, 90, 200, 255) if 5 <= x <= 21 and 10 <= y < 13 else (0, 0, 0, 0))
    assert difference(pixels_of(document.nodeByName("Photo (Colorize)")), command(grey, "colorize", hints=hints)) == 0


def test_old_photo_has_a_switch_for_each_part_and_the_brush_adds_marks():
    document = open_document(photo())

    def act(dialog):
        choose(dialog, task="Old Photo", paint="More to mend", brush=3)
        parts = [control(dialog, name) for name in ("descreen", "dust", "defade", "clean", "colorize")]
        assert [part.isChecked() for part in parts] == [True, True, True, True, False]
        choose(dialog, scale=2)
        assert "new document" in dialog.message.text()
        choose(dialog, scale=1, defade=True, clean=True)
        paint(dialog, (6, 11), (38, 11))
        press_ok(dialog)

    use_menu(act)
    marks = painted(48, 32, lambda x, y: (255 * (5 <= x < 40 and 10 <= y < 13), 255))
    result = pixels_of(document.nodeByName("Photo (Old Photo)"))
    assert difference(result, command(photo(), "oldphoto", defade="no", clean="no", marks=marks)) == 0
    assert difference(result, photo()) > 2


def test_every_task_that_can_spare_has_that_brush():
    open_document(photo())

    def offers(dialog, task):
        choose(dialog, task=task.label)
        return control(dialog, "paint").isVisible() and control(dialog, "paint").findText(SPARE) > 0

    shown = [task for task in tasks().values() if not task.hidden]
    offered = use_menu(lambda dialog: {task.name for task in shown if offers(dialog, task)})
    assert offered == {task.name for task in shown if "spare" in task.params} >= {"auto", "upscale", "inpaint", "dust"}


def test_a_dab_on_an_enlarged_face_switches_it_off():
    open_document(portrait())

    def act(dialog):
        def restores_the_face():
            preview_of(dialog)
            return "1 face" in dialog.report.text()

        choose(dialog, task="Upscale", scale=4, paint=SPARE, brush=8)
        assert restores_the_face()
        paint(dialog, (32, 29), (32, 29))
        assert restores_the_face(), "that point is in the enlargement's corner"
        paint(dialog, (4 * 32, 4 * 29), (4 * 32, 4 * 29))
        assert not restores_the_face() and YELLOW in screen_of(dialog).crop(4 * 26, 4 * 23, 48, 48).pixels
        press_ok(dialog)

    use_menu(act)
    result = pixels_of(Krita.instance().activeDocument().topLevelNodes()[0])
    assert difference(result, command(portrait(), "upscale", scale=4, faces="no")) == 0
    assert difference(result, command(portrait(), "upscale", scale=4)) > 2
