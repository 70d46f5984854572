"""Keeps the settings in flowrestore.ini, which docs/gimp.md defines and GIMP 2.10's filter shares."""

import os
from typing import Any

from ._dialog.settings import FIRST_TASK, VERSION, Settings
from .libgimp import Gimp, GLib

HEADER, WINDOW = "flowrestore", "window"  # the groups that are not tasks


class Memory:
    def __init__(self) -> None:
        self._path = os.path.join(Gimp.directory(), "flowrestore.ini")
        groups = _groups(self._load())
        window = groups.get(WINDOW, {})
        self.last_task = window.get("last-task", FIRST_TASK)
        self.settings = Settings(
            view=window.get("view", Settings.view),
            advanced=window.get("advanced") == "true",
            tasks={name: values for name, values in groups.items() if name not in (HEADER, WINDOW)},
            shares_engine=False,
        )

    def store(self, task: str) -> None:
        """Writes the window's state, and one task's values."""
        file, settings = self._load(), self.settings
        groups = _groups(file)
        version = groups.get(HEADER, {}).get("version", "")
        if not version.isdecimal() or int(version) < VERSION:
            file.set_integer(HEADER, "version", VERSION)
        for name in set(groups.get(task, ())) - set(settings.tasks[task]):
            file.remove_key(task, name)
        for name, value in settings.tasks[task].items():
            file.set_string(task, name, value if isinstance(value, str) else f"{value:.10g}")
        file.set_string(WINDOW, "last-task", task)
        file.set_string(WINDOW, "view", settings.view)
        file.set_boolean(WINDOW, "advanced", settings.advanced)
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
