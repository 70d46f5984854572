"""The dialog. These run in Krita, and under PyQt6 with a stand-in for Krita."""

import pytest
from krita import Krita
from samples import command, difference, painted, photo
from user import (
    activate,
    add_layer,
    choose,
    control,
    drag,
    key,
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

from flowrestore_krita._binding import abi
from flowrestore_krita._binding.table import tasks
from flowrestore_krita.qt import Qt, QtCore, QtWidgets

MASK = painted(48, 32, lambda x, y: (255, 255, 255, 255) if 10 <= y < 13 and 5 < x < 40 else (0, 0, 0, 255))
HINTS = painted(48, 32, lambda x, y: (200, 90, 30, 255) if 10 <= y < 14 and x < 20 else (0, 0, 0, 0))
KERNEL = painted(3, 3, lambda x, y: (255 - 100 * x,) * 3 + (255,) if x == y else (0, 0, 0, 255))
RAMP = painted(48, 32, lambda x, y: (5 * x,) * 3 + (255,))
QUICK = {"advanced": True, "steps_mode": "Manual", "steps": 2}


@pytest.mark.parametrize(
    ("controls", "task", "flags"),
    [
        ({}, "denoise", {}),
        ({"t": 100, "advanced": True, "lookahead_map": "Other"}, "denoise", {"lookahead": 1, "lookahead_map": RAMP}),
        ({"advanced": True, "photons_mode": "Manual", "photons": 40, "seed": 7}, "denoise", {"photons": 40, "seed": 7}),
        (
            {"task": "Deblur", "blur_mode": "Streak", "motion": 4.5, "angle": -30, **QUICK},
            "deblur",
            {"motion": 4.5, "angle": -30, "steps": 2},
        ),
        (
            {"task": "Deblur", "blur_mode": "From a layer", "kernel": "Other", **QUICK},
            "deblur",
            {"kernel": KERNEL, "steps": 2},
        ),
        ({"task": "Fill Selection", "mask": "Other", **QUICK}, "inpaint", {"mask": MASK, "steps": 2}),
        ({"task": "Remove JPEG Artifacts", "quality_mode": "Manual", "quality": 20}, "dejpeg", {"quality": 20}),
        ({"task": "Colorize", "hints": "Other"}, "colorize", {"hints": HINTS}),
        (
            {"task": "Remove Dust", "amount": 1, "advanced": True, "marks": "Other"},
            "dust",
            {"amount": 1, "marks": MASK},
        ),
    ],
)
def test_ok_adds_the_commands_result_as_a_layer(controls, task, flags):
    document = open_document(photo())
    original = document.activeNode()
    add_layer(document, "Other", next((flag for flag in flags.values() if hasattr(flag, "pixels")), RAMP))
    activate(document, original)
    open_documents = len(Krita.instance().documents())
    restore(**controls)
    name = f"Photo ({controls.get('task', 'Denoise')})"
    assert layer_names(document) == ["Photo", name, "Other"]
    assert difference(pixels_of(document.nodeByName(name)), command(photo(), task, **flags)) == 0
    assert pixels_of(original) == photo()
    assert len(Krita.instance().documents()) == open_documents


def test_upscale_opens_a_document():
    document = open_document(photo(24, 16))
    restore(task="Upscale", scale=3, **QUICK)
    opened = Krita.instance().activeDocument()
    assert difference(pixels_of(opened.topLevelNodes()[0]), command(photo(24, 16), "upscale", scale=3, steps=2)) == 0
    assert opened.modified() and opened.xRes() == pytest.approx(300)
    assert layer_names(document) == ["Photo"]


def test_the_menu_has_the_editors_tasks():
    open_document(photo())
    labels = use_menu(
        lambda dialog: list(map(control(dialog, "task").itemText, range(control(dialog, "task").count())))
    )
    released = ["Denoise", "Deblur", "Upscale", "Fill Selection", "Remove JPEG Artifacts", "Colorize"]
    assert labels[:9] == ["Auto Restore", *released, "Remove Dust", "Descreen"]
    assert sorted(labels) == sorted(task.label for task in tasks().values() if not task.hidden)


def test_auto_says_what_it_found():
    document = open_document(photo())

    def act(dialog):
        choose(dialog, task="Auto Restore")
        preview_of(dialog)
        assert dialog.report.text().startswith("Removed noise")
        press_ok(dialog)

    use_menu(act)
    assert difference(pixels_of(document.nodeByName("Photo (Auto Restore)")), command(photo(), "auto")) == 0


def test_upscale_to_a_width():
    open_document(photo(24, 16))
    restore(task="Upscale", size_mode="Width", width=37)
    opened = Krita.instance().activeDocument()
    assert (opened.width(), opened.height()) == (37, 25)


def test_the_preview_follows_the_slider_and_is_what_ok_gives():
    document = open_document(photo())

    def act(dialog):
        choose(dialog, t=0)
        faithful = preview_of(dialog)
        choose(dialog, detail=True)
        assert set(preview_of(dialog).pixels) == {(128, 128, 128, 255)}
        choose(dialog, t=100)
        wait_until(lambda: len(set(preview_of(dialog).pixels)) > 1)
        choose(dialog, before=True)
        assert difference(preview_of(dialog), photo()) <= 1
        choose(dialog, after=True)
        detailed = preview_of(dialog)
        assert detailed != faithful
        choose(dialog, split=True)
        assert difference(preview_of(dialog).crop(0, 0, 24, 32), photo().crop(0, 0, 24, 32)) <= 1
        assert preview_of(dialog).crop(24, 0, 24, 32) == detailed.crop(24, 0, 24, 32)
        assert not dialog.grab().isNull()  # paints it all
        press_ok(dialog)
        return detailed

    assert difference(use_menu(act), pixels_of(document.nodeByName("Photo (Denoise)"))) <= 1


@pytest.mark.parametrize(("name", "value"), [("strength", 40), ("keep-grain", 70)])
def test_strength_and_grain_keep_the_previews_pictures(name, value):
    open_document(photo())

    def act(dialog):
        first, (patch,) = preview_of(dialog), dialog.session.canvas.stage.patches.values()
        choose(dialog, **{name: value})
        assert list(dialog.session.canvas.stage.patches.values()) == [patch]
        assert difference(preview_of(dialog), command(photo(), "denoise", **{name: value / 100})) <= 1
        assert difference(preview_of(dialog), first) > 2

    use_menu(act)


def test_a_stopped_run_keeps_the_preview_and_ok_takes_its_result(monkeypatch):
    document = open_document(photo())

    def act(dialog):
        preview_of(dialog)
        stage, told = dialog.session.canvas.stage, []
        patches, preview = dict(stage.patches), stage.preview
        assert not dialog.session.run(lambda *_: False)
        choose(dialog)
        assert (stage.patches, stage.preview) == (patches, preview) and preview.poll().exact
        # This hears every share that the library tells, and the progress bar only the latest.
        monkeypatch.setattr(
            abi, "Progress", lambda report, made=abi.Progress: made(lambda *a: told.append(a[0]) or report(*a))
        )
        press_ok(dialog)
        return told

    assert [done for done in use_menu(act) if done] == [1]
    assert difference(pixels_of(document.nodeByName("Photo (Denoise)")), command(photo(), "denoise")) == 0


def test_warnings_are_shown_and_advice_names_the_windows_controls():
    open_document(photo())

    def act(dialog):
        choose(dialog, task="Colorize")
        preview_of(dialog)
        assert dialog.warnings.isVisible() and "colours of its own" in dialog.warnings.text()
        choose(dialog, task="Deblur")
        preview_of(dialog)
        assert not dialog.warnings.isVisible()
        assert "use “Softness”, “Missed focus”, “Streak” or “From a layer”" in dialog.report.text()

    use_menu(act)


def test_dragging_and_arrow_keys_pan_up_to_the_edge():
    wide = painted(1500, 8, lambda x, y: (x % 256, x // 256 * 40, 0, 255))
    open_document(wide)

    def act(dialog):
        choose(dialog, before=True)
        width = preview_of(dialog).width
        drag(dialog, (0, 5), (5000, 5))
        assert difference(preview_of(dialog), wide.crop(0, 0, width, 8)) <= 1
        drag(dialog, (0, 5), (-30, 5))
        key(dialog.pane.viewport, Qt.Key.Key_Right)
        assert difference(preview_of(dialog), wide.crop(30 + 48, 0, width, 8)) <= 1
        x, y, across, _ = dialog.session.canvas.navigator
        drag(dialog, (x, y), (x + across, y))
        assert difference(preview_of(dialog), wide.crop(1500 - width, 0, width, 8)) <= 1
        choose(dialog, zoom="Fit")
        assert preview_of(dialog).width == width and dialog.session.canvas.navigator is None

    use_menu(act)


def test_zoom_split_and_holding_for_the_original():
    open_document(photo())

    def act(dialog):
        after = screen_of(dialog)
        key(dialog, Qt.Key.Key_B)
        assert screen_of(dialog) == photo() != after
        key(dialog, Qt.Key.Key_B, QtCore.QEvent.Type.KeyRelease)
        assert screen_of(dialog) == after
        choose(dialog, split=True)
        left = dialog.session.canvas.shown.x
        drag(dialog, (left + 24, 5), (left + 10, 5))
        assert screen_of(dialog).crop(0, 0, 10, 32) == photo().crop(0, 0, 10, 32)
        assert screen_of(dialog).crop(11, 0, 37, 32) == after.crop(11, 0, 37, 32)
        choose(dialog, after=True, zoom="400%")
        assert screen_of(dialog) == painted(192, 128, lambda x, y: after.pixels[y // 4 * 48 + x // 4])
        drag(dialog, (5, 5), (5, 5), Qt.MouseButton.RightButton, release=False)
        assert screen_of(dialog).pixels[0] == photo().pixels[0] != after.pixels[0]

    use_menu(act)


def test_a_drawn_streak_gives_the_length_and_direction():
    open_document(photo())

    def act(dialog):
        choose(dialog, task="Deblur", zoom="400%", draw=True)
        drag(dialog, (116, 100), (100, 112))
        choose(dialog, **QUICK)
        assert (control(dialog, "motion").value(), control(dialog, "angle").value()) == (5, 37)
        assert not control(dialog, "draw").isChecked()

    use_menu(act)


def test_the_kernel_is_shown():
    open_document(photo(96, 96))

    def act(dialog):
        choose(dialog, task="Deblur", blur_mode="Streak", motion=7, angle=45, **QUICK)
        wait_until(lambda: dialog.session.settled)
        inset, *_, tag = dialog.session.canvas.items()[-6:]
        levels = [pixel[0] for pixel in screen_of(dialog, inset.place).pixels]
        assert tag.text == "The blur" and max(levels) == 255 and levels.count(0) > len(levels) / 2

    use_menu(act)


def test_dust_is_ringed():
    specked = photo(64, 48)
    for x, y in ((20, 20), (21, 20), (20, 21), (21, 21), (22, 21), (21, 22)):
        specked.pixels[y * 64 + x] = (255, 255, 255, 255)
    open_document(specked)

    def act(dialog):
        choose(dialog, task="Remove Dust", amount=1)
        assert (255, 32, 224, 255) in screen_of(dialog).crop(15, 15, 12, 12).pixels
        choose(dialog, rings=True)
        assert (255, 32, 224, 255) not in screen_of(dialog).pixels

    use_menu(act)


def test_each_task_has_its_own_slider_and_reset_goes_back():
    open_document(photo())

    def act(dialog):
        choose(dialog, t=90, noise_mode="Manual", task="Upscale")
        assert control(dialog, "t").value() == 50
        assert "96 \N{MULTIPLICATION SIGN} 64 pixels" in dialog.message.text()
        choose(dialog, task="Denoise")
        assert control(dialog, "t").value() == 90
        choose(dialog, reset=True)
        assert (control(dialog, "t").value(), control(dialog, "noise-mode").currentText()) == (50, "Auto")

    use_menu(act)


def test_a_measured_value_is_shown_whole():
    open_document(photo())

    def act(dialog):
        choose(dialog, task="Deblur")
        wait_until(lambda: dialog.session.settled)
        dialog.session.form.measured.update(defocus=12.5, noise=100.5)
        dialog.session.repaint()
        choose(dialog)
        wait_until(lambda: True)
        label = control(dialog, "blur-estimate")
        assert label.text() == "Missed focus: 12.5 px"
        assert label.heightForWidth(label.width()) <= label.height() and label.visibleRegion().rectCount() == 1
        assert label.visibleRegion().boundingRect() == label.rect()

    use_menu(act)


def test_colorize_picks_the_one_layer_of_strokes():
    document = open_document(photo())
    original = document.activeNode()
    add_layer(document, "Other", RAMP)
    add_layer(document, "Strokes", HINTS)
    activate(document, original)
    assert use_menu(lambda dialog: (choose(dialog, task="Colorize"), control(dialog, "hints").currentText())[1]) == (
        "Strokes"
    )


def test_every_control_has_a_tip_and_takes_the_keyboard():
    open_document(photo())

    def act(dialog):
        for task in dialog.session.steps.tasks.values():
            choose(dialog, task=task.label)
            kinds = QtWidgets.QComboBox, QtWidgets.QAbstractSpinBox, QtWidgets.QAbstractButton, QtWidgets.QSlider
            controls = set(dialog.findChildren(kinds)) - {dialog.ok, dialog.cancel}
            assert [each.objectName() for each in controls if not each.toolTip()] == []
            assert [each.objectName() for each in controls if each.focusPolicy() == Qt.FocusPolicy.NoFocus] == []

    use_menu(act)


def test_auto_shows_the_estimate_and_manual_starts_from_it():
    open_document(photo(96, 96))

    def act(dialog):
        preview_of(dialog)
        measured = float(control(dialog, "noise-estimate").text().split()[1])
        choose(dialog, noise_mode="Manual")
        assert 12 < measured < 40  # 20 was added
        assert control(dialog, "noise").value() == pytest.approx(measured, abs=0.06)

    use_menu(act)


@pytest.mark.parametrize("stop", [lambda dialog: dialog.cancel.click(), lambda dialog: dialog.close()])
def test_cancel_stops_a_run_and_changes_nothing(stop):
    document = open_document(photo(96, 96))

    def act(dialog):
        choose(dialog, task="Upscale", advanced=True, solver="As published", steps_mode="Manual", steps=1000)
        dialog.progress.valueChanged.connect(
            lambda percent: percent and QtCore.QTimer.singleShot(0, lambda: stop(dialog))
        )
        dialog.ok.click()
        assert dialog.isVisible() and dialog.ok.isEnabled() and not dialog.progress.isVisible()

    use_menu(act)
    assert layer_names(document) == ["Photo"]
    assert Krita.instance().readSetting("flowrestore", "settings", "") == '{"task": "denoise"}', "as it was"


@pytest.mark.parametrize(
    ("controls", "message"),
    [
        ({"task": "Fill Selection"}, "Select the scratch"),
        ({"task": "Deblur", "blur_mode": "From a layer"}, "Pick the layer that shows the blur"),
        ({"advanced": True, "device": "DirectML"}, "Windows"),
    ],
)
def test_a_problem_is_explained_and_can_be_mended(controls, message):
    open_document(photo())

    def act(dialog):
        choose(dialog, **controls)
        wait_until(lambda: message in dialog.message.text())
        assert not dialog.ok.isEnabled()
        choose(dialog, **({"task": "Denoise"} if "task" in controls else {"device": "CPU"}))
        preview_of(dialog)
        press_ok(dialog)

    use_menu(act)
