"""What every later release has to keep: the procedures, and reading the stored settings."""

import photos
import pytest
import stored
import table
from document import LAST_VALUES, Document
from photos import assert_restored, command, noisy
from session import scheme

STORED_IN_VERSION_1 = ["denoise", "deblur", "upscale", "inpaint", "dejpeg", "colorize"]
MENU = {
    "denoise": "Denoise...",
    "deblur": "Deblur...",
    "upscale": "Upscale...",
    "inpaint": "Fill Selection...",
    "dejpeg": "Remove JPEG Artifacts...",
    "colorize": "Colorize...",
    "auto": "Auto Restore...",
    "dust": "Remove Dust...",
    "descreen": "Descreen...",
    "defade": "Restore Faded Colors...",
}


def registration(gimp, procedure):
    """Returns what GIMP has noted about a procedure."""
    gimp.images()  # by which time it has started
    entries = (gimp.profile / "pluginrc").read_text(errors="replace").split("(proc-def ")
    (entry,) = (entry for entry in entries if entry.startswith(scheme(procedure)))
    return entry.split("(plug-in-def ")[0]


def argument_names(entry):
    """Returns the names of the arguments, and then those of the results."""
    lines = [line.split('"') for line in entry.splitlines() if "(proc-arg " in line]
    return [line[5] if line[1].startswith(("GParam", "GimpParam")) else line[1] for line in lines]


def usual_arguments(gimp):
    return ["run-mode", "image", "drawables" if gimp.version == "3" else "drawable"]


def test_procedure_for_scripts(gimp):
    assert argument_names(registration(gimp, "plug-in-flowrestore")) == [*usual_arguments(gimp), "task", "t", "result"]


@pytest.mark.parametrize("task", MENU | table.TASKS)
def test_each_task_has_a_procedure_and_can_be_reached_from_the_menu(gimp, task):
    entry = registration(gimp, f"plug-in-flowrestore-{task}")
    assert argument_names(entry) == usual_arguments(gimp)
    assert f'{MENU.get(task) or table.TASKS[task].label + "..."}"' in entry and '"RGB*, GRAY*"' in entry
    assert ('"<Image>/Filters/Enhance/Flow Restore"' in entry) == (gimp.version == "2.10")
    if gimp.version == "3":
        assert "menu-path" not in entry
        assert '(menu-path "<Image>/Filters/Enhance")' in registration(gimp, "plug-in-flowrestore-window")


@pytest.mark.parametrize("task", STORED_IN_VERSION_1)
def test_version_1_settings_are_repeated(gimp, task):
    gimp.settings.write_text(stored.SAMPLE, encoding="utf-8")
    document = stored.open_document(gimp)
    image = int(document.start("plug-in-flowrestore", LAST_VALUES, task, 0)().strip("()"))

    values = stored.parse(stored.SAMPLE)[task]
    t = values.pop("t")
    images = {name: image for name, image in stored.IMAGES.items() if values.pop(name.replace("_", "-"), None)}
    expected = command(noisy(), " ".join([task, *map("=".join, values.items())]), t, **images)
    assert_restored(Document(gimp, image).pixels(), expected, noisy())


def test_damaged_settings_are_set_aside(gimp):
    gimp.settings.write_text("not settings")
    document = Document.open(gimp, noisy())
    document.start("plug-in-flowrestore-denoise", LAST_VALUES)()
    assert_restored(document.pixels(), photos.command(noisy(), "denoise"), noisy())
    assert gimp.settings.with_suffix(".ini.damaged").read_text() == "not settings"
    assert "cannot read the settings" in gimp.log.read_text()
