"""Keeps the settings in flowrestore.ini, which docs/gimp.md defines and GIMP 2.10's filter shares."""

import os
from typing import Any

from ._dialog.chain import Chain, value_text
from ._dialog.presets import Presets
from ._dialog.settings import FIRST_TASK, VERSION, Settings
from .libgimp import Gimp, GLib

HEADER, WINDOW = "flowrestore", "window"  # the groups that are not tasks
LAST_IMAGES = "flowrestore-last-images"  # a parasite, which lasts until GIMP quits


class Memory:
    def __init__(self) -> None:
        self._path = os.path.join(Gimp.directory(), "flowrestore.ini")
        groups = _groups(self._load())
        window = groups.get(WINDOW, {})
        self.last_task = window.get("last-task", FIRST_TASK)
        self.presets = Presets(window.get("presets", ""), self._store_presets)
        self.settings = Settings(
            view=window.get("view", Settings.view),
            advanced=window.get("advanced") == "true",
            tasks={name: values for name, values in groups.items() if name not in (HEADER, WINDOW)},
            last=window.get("last-steps", ""),
            shares_engine=False,
        )

    def was_last_on(self, image: Gimp.Image) -> bool:
        """Whether the last OK in this run of GIMP changed, enlarged or made an image."""
        parasite = Gimp.get_parasite(LAST_IMAGES) if LAST_IMAGES in Gimp.get_parasite_list() else None
        return parasite is not None and str(image.get_id()) in bytes(parasite.get_data()).decode().split()

    def store(self, *images: Gimp.Image) -> None:
        """Writes the window's state, and the values of the steps that have just been run on some images."""
        file, settings = self._load(), self.settings
        groups, tasks = _groups(file), [step.task.name for step in Chain.parse(settings.last).steps]
        for task in dict.fromkeys(tasks):
            for name in set(groups.get(task, ())) - set(settings.tasks[task]):
                file.remove_key(task, name)
            for name, value in settings.tasks[task].items():
                file.set_string(task, name, value_text(value))
        file.set_string(WINDOW, "last-task", tasks[0])
        file.set_string(WINDOW, "last-steps", settings.last)
        if len(tasks) == 1:  # Its own group says it all.
            file.remove_key(WINDOW, "last-steps")
        file.set_string(WINDOW, "view", settings.view)
        file.set_boolean(WINDOW, "advanced", settings.advanced)
        self._save(file)
        ids = " ".join(str(image.get_id()) for image in images)
        Gimp.attach_parasite(Gimp.Parasite.new(LAST_IMAGES, 0, list(ids.encode())))

    def _store_presets(self, text: str) -> None:
        file = self._load()
        file.set_string(WINDOW, "presets", text)
        self._save(file)

    def _save(self, file: GLib.KeyFile) -> None:
        version = _groups(file).get(HEADER, {}).get("version", "")
        if not version.isdecimal() or int(version) < VERSION:
            file.set_integer(HEADER, "version", VERSION)
        try:
            file.save_to_file(self._path)
        except GLib.Error as error:
            Gimp.message(f"Flow Restore cannot save its settings in {self._path}: {error.message}")

    def _load(self) -> GLib.KeyFile:
        """A file that cannot be read is set aside, so that storing does not destroy it."""
        file = GLib.KeyFile()
        try:
            if os.path.exists(self._path):
                file.load_from_file(self._path, GLib.KeyFileFlags.KEEP_COMMENTS)
        except GLib.Error as error:
            place = f"{self._path}.damaged"
            try:
                os.replace(self._path, place)
            except OSError:
                place = self._path
            Gimp.message(f"Flow Restore uses its defaults, as it cannot read the settings in {place}: {error.message}")
            return GLib.KeyFile()
        return file


def _groups(file: GLib.KeyFile) -> dict[str, dict[str, Any]]:
    def value(group: str, key: str) -> str:
        try:
            return str(file.get_string(group, key))
        except GLib.Error:  # such as a lone backslash
            return ""

    return {group: {key: value(group, key) for key in file.get_keys(group)[0]} for group in file.get_groups()[0]}
