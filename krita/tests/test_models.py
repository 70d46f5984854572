"""The menu of other people's models. These run in Krita, and under PyQt6 with a stand-in."""

import dataclasses
import json
import re
import shutil

import pytest
from krita import Krita
from samples import BUILD, command, difference, photo, portrait
from user import (
    choose,
    control,
    entries,
    layer_names,
    open_document,
    pick,
    pixels_of,
    press_ok,
    preview_of,
    use_menu,
    wait_until,
)

from flowrestore_krita._binding.table import Flag, tasks
from flowrestore_krita.qt import QtWidgets

MODELS, BLOCKY, ADD = BUILD / "test-models", "blocky & é", "Add a model…"


@pytest.fixture(autouse=True)
def folder(monkeypatch, tmp_path):
    monkeypatch.setenv("FLOWRESTORE_MODELS", str(tmp_path / "models"))
    return tmp_path / "models"


@pytest.fixture
def add(monkeypatch):
    def add(dialog, name, param="detail-model"):
        monkeypatch.setattr(QtWidgets.QFileDialog, "getOpenFileName", lambda *_: (name and str(MODELS / name), ""))
        entries(dialog, param)[ADD].trigger()

    return add


def chosen(dialog):
    """Krita gives a button a key of its own, after a while."""
    return re.sub("&(.)", r"\1", control(dialog, "detail-model").text())


def offered(dialog, name="detail-model"):
    return list(entries(dialog, name))[1:-1]


def test_an_added_model_is_chosen_previewed_and_remembered(add, folder):
    document = open_document(photo())
    ours = command(photo(), "denoise", lookahead=1)

    def act(dialog):
        choose(dialog, advanced=True, t=100)
        assert list(entries(dialog, "detail-model")) == ["Built in", ADD]
        add(dialog, "")
        assert difference(preview_of(dialog), ours) <= 1 and not folder.exists()
        add(dialog, f"{BLOCKY}.onnx")
        shown = preview_of(dialog)
        assert chosen(dialog) == BLOCKY
        pick(dialog, "detail-model", "Built in")
        assert difference(preview_of(dialog), ours) <= 1
        pick(dialog, "detail-model", BLOCKY)
        press_ok(dialog)
        return shown

    shown, theirs = use_menu(act), command(photo(), "denoise", lookahead=1, detail_model=BLOCKY)
    assert difference(shown, theirs) <= 1 and difference(theirs, ours) > 10
    assert difference(pixels_of(document.nodeByName("Photo (Denoise)")), theirs) == 0
    assert (
        json.loads(Krita.instance().readSetting("flowrestore", "settings", ""))["tasks"]["denoise"]["detail-model"]
        == BLOCKY
    )


def test_each_parameter_is_offered_the_models_that_suit_it(folder, monkeypatch):
    shutil.copytree(MODELS, folder, ignore=shutil.ignore_patterns("negative*"))
    (folder / "damaged.onnx").write_text("no model")
    params = tasks()["dejpeg"].params
    usual = tasks()["denoise"].params["detail-model"]
    monkeypatch.setitem(
        params, "novel", dataclasses.replace(usual, name="novel", flags=Flag.OPTIONAL | Flag.FACE_MODEL)
    )
    open_document(photo())

    def act(dialog):
        assert offered(dialog) == [BLOCKY]
        choose(dialog, task="Fill Selection")
        assert offered(dialog) == ["filler"]
        choose(dialog, task="Remove JPEG Artifacts")
        assert offered(dialog, "novel") == ["face"], "a parameter that the plug-in has never heard of"

    use_menu(act)


@pytest.mark.parametrize(
    ("file", "reason"),
    [
        ("negative.onnx", "does not look like that picture"),
        ("filler.onnx", "must take a picture, and nothing else"),
        ("unconverted.pth", "convert it to ONNX"),
    ],
)
def test_a_refused_model_gives_the_reason_and_holds_back_an_early_ok(file, reason, add, folder):
    document = open_document(photo())

    def act(dialog):
        choose(dialog, advanced=True)
        add(dialog, file)
        dialog.ok.click()
        wait_until(lambda: reason in dialog.message.text())
        assert layer_names(document) == ["Photo"] and not list(folder.glob("*"))
        assert chosen(dialog) == "Built in"
        press_ok(dialog)

    use_menu(act)


def test_an_early_ok_waits_for_the_model(add):
    document = open_document(photo())
    use_menu(lambda dialog: (choose(dialog, advanced=True), add(dialog, f"{BLOCKY}.onnx"), press_ok(dialog)))
    result = pixels_of(document.nodeByName("Photo (Denoise)"))
    assert difference(result, command(photo(), "denoise", detail_model=BLOCKY)) == 0


def test_a_stored_file_is_used_where_it_is_and_a_model_that_has_gone_is_named():
    open_document(photo())
    stored = {"denoise": {"detail-model": str(MODELS / f"{BLOCKY}.onnx")}, "upscale": {"detail-model": "gone"}}
    Krita.instance().writeSetting("flowrestore", "settings", json.dumps({"task": "denoise", "tasks": stored}))

    def act(dialog):
        preview_of(dialog)
        assert BLOCKY in dialog.report.text() and offered(dialog) == []
        choose(dialog, task="Upscale")
        wait_until(lambda: "gone" in dialog.message.text())
        pick(dialog, "detail-model", "Built in")
        preview_of(dialog)
        assert dialog.ok.isEnabled()

    use_menu(act)


def test_a_face_model_is_added_and_used(add):
    open_document(portrait())

    def act(dialog):
        choose(dialog, task="Upscale", scale=4, advanced=True)
        add(dialog, "face.onnx", "face-model")
        preview_of(dialog)
        assert (offered(dialog), offered(dialog, "face-model")) == ([], ["face"])
        assert "1 face, with the detail of face" in dialog.report.text()

    use_menu(act)
