"""Saved settings open whole in every later release. Never edit a stored sample: add one."""

import json
from pathlib import Path

import pytest
from krita import Krita
from samples import photo
from user import activate, add_layer, choose, control, open_document, restore, use_menu

from flowrestore_krita._dialog.presets import portable

KEY = ("flowrestore", "settings")


def test_version_1_opens_whole():
    text = Path(__file__).with_name("settings-version-1.json").read_text(encoding="utf-8")
    sample = json.loads(text)
    Krita.instance().writeSetting(*KEY, text)
    document = open_document(photo())
    original = document.activeNode()
    add_layer(document, "Other", photo())
    activate(document, original)

    def act(dialog):
        assert dialog.session.form.task.name == "deblur"
        assert control(dialog, "t").value() == 35
        assert control(dialog, "split").isChecked() and control(dialog, "advanced").isChecked()
        shown = {}
        for index in range(control(dialog, "task").count()):
            choose(dialog, task=control(dialog, "task").itemText(index))
            assert control(dialog, "t").value() == 35
            shown[dialog.session.form.task.name] = dialog.session.form.values()
        for task, values in sample["tasks"].items():
            assert shown[task].items() >= {**values, **sample["engine"]}.items()

    use_menu(act)


def test_ok_remembers_and_cancel_does_not():
    open_document(photo())
    restore(task="Remove JPEG Artifacts", t=20, quality_mode="Manual", quality=33)
    use_menu(lambda dialog: choose(dialog, task="Remove JPEG Artifacts", t=90, quality=70))

    def act(dialog):
        choose(dialog, task="Upscale")
        assert control(dialog, "t").value() == 50
        choose(dialog, task="Remove JPEG Artifacts")
        assert (control(dialog, "t").value(), control(dialog, "quality").value()) == (20, 33)

    use_menu(act)
    assert json.loads(Krita.instance().readSetting(*KEY, "")).items() >= {"version": 1, "task": "auto"}.items()


def test_what_a_later_release_wrote_survives():
    later = {"version": 2, "zoom": 3, "tasks": {"denoise": {"noise": 9, "grain": 1}, "dehaze": {"depth": 2}}}
    Krita.instance().writeSetting(*KEY, json.dumps(later))
    open_document(photo())
    restore(task="Denoise", noise_mode="Manual", noise=12)
    saved = json.loads(Krita.instance().readSetting(*KEY, ""))
    assert (saved["version"], saved["zoom"], saved["tasks"]["dehaze"]) == (2, 3, {"depth": 2})
    assert saved["tasks"]["denoise"].items() >= {"noise": 12, "grain": 1}.items()


@pytest.mark.parametrize(
    "text",
    [
        "",
        '{"task": "debl',
        "[1]",
        '{"task": "gone", "t": NaN, "view": "x", "engine": 3, "tasks": {"auto": []}}',
        '{"t": "high", "tasks": {"auto": {"seed": "x", "device": [], "solver": 4, "lookahead-map": "Deleted"}}}',
    ],
)
def test_missing_or_damaged_settings_give_the_defaults(text):
    Krita.instance().writeSetting(*KEY, text)
    open_document(photo())

    def act(dialog):
        choose(dialog, task="Denoise")
        choose(dialog, task="Auto Restore")
        ((task, values),), t = portable(dialog.session.chain)
        return task.name, t, values

    assert use_menu(act) == ("auto", 0.5, {})
