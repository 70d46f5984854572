"""A running GIMP, with a profile of its own, that evaluates Script-Fu for the tests."""

import contextlib
import os
import signal
import subprocess
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
VERSIONS = ["2.10", "3"]
PATIENCE = 300  # seconds; only a failing test waits this long

QUIET = '(check-updates no) (show-tips no) (num-processors 1) (image-title-format "image %p ")'
# Settings that seem to be a later release's bring up no news of an update.
GIMPRC = {"2.10": QUIET, "3": QUIET + ' (show-welcome-dialog no) (config-version "3.98.0")'}

# A shortcut runs a menu entry just as a click does, and is surer to hit it.
SHORTCUTS = {"denoise": "F5", "inpaint": "F7", "window": "F4", "dust": "F12"}
SHORTCUT_FILES = {
    "2.10": ("menurc", "", '(gtk_accel_path "<Actions>/plug-in/plug-in-flowrestore-{}" "{}")\n'),
    "3": ("shortcutsrc", "(file-version 1)\n", '(action "plug-in-flowrestore-{}" "{}")\n'),
}


class GimpError(Exception):
    """A procedure failed."""


def wait_for(condition, what):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + float(os.environ.get("FLOWRESTORE_TEST_PATIENCE", PATIENCE))
    pause = 0.01
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(pause)
        pause = min(2 * pause, 0.4)
    return value


def scheme(value):
    """Writes a Python value in Scheme. A tuple is a call."""
    if isinstance(value, tuple):
        return "(" + " ".join([value[0], *map(scheme, value[1:])]) + ")"
    if isinstance(value, str | Path):
        return '"' + str(value).replace("\\", "\\\\").replace('"', '\\"') + '"'
    return str(value)


class Session:
    def __init__(self, version, folder, display=None):
        self.version = version
        self.folder = folder
        self.display = display
        self.profile = folder / "pröfile"  # so that every test meets a path that is not ASCII
        self.plug_in = self.profile / "plug-ins/flowrestore"
        self.settings = self.profile / "flowrestore.ini"
        self.models = folder / "models"
        self.log = folder / "log"
        self.files = 0
        self.environment = os.environ | {
            "GIMP2_DIRECTORY": str(self.profile if version == "2.10" else folder / "unused"),
            "GIMP3_DIRECTORY": str(self.profile if version == "3" else folder / "unused"),
            "FLOWRESTORE_MODELS": str(self.models),
            "ORT_DISABLE_TELEMETRY": "1",
            "LC_ALL": "C.UTF-8",
            "NO_AT_BRIDGE": "1",
            "DBUS_SESSION_BUS_ADDRESS": "disabled:",
            "GSETTINGS_BACKEND": "memory",
            "DISPLAY": display or "",
        }
        build = folder / "build"
        build.mkdir()
        (build / f"gimp-{version}").symlink_to(ROOT / f"build/gimp-{version}")
        subprocess.run([ROOT / "gimp/install", build], env=self.environment, check=True, stdout=subprocess.DEVNULL)
        (self.profile / "gimprc").write_text(GIMPRC[version])
        name, header, line = SHORTCUT_FILES[version]
        (self.profile / name).write_text(header + "".join(line.format(*pair) for pair in SHORTCUTS.items()))
        os.mkfifo(folder / "pipe")

    def __enter__(self):
        program = ["gimp" if self.display else "gimp-console", "-n", "-d", "-s", "--stack-trace-mode=never"]
        script = f"(begin {scheme(('load', HERE / 'serve.scm'))} {scheme(('serve', self.folder / 'pipe'))})"
        if self.version == "3":
            program = [ROOT / os.environ.get("GIMP_HOST", ".ci/debian13"), *program]
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [*program, "--console-messages", "--batch-interpreter=plug-in-script-fu-eval", "-b", script],
                cwd=ROOT,
                env=self.environment,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        return self

    def __exit__(self, *_):
        os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    def path(self, suffix):
        """Returns an unused file name that GIMP can reach."""
        self.files += 1
        return self.folder / f"{self.files}{suffix}"

    def _wait_for(self, condition, what):
        def check():
            assert self.process.poll() is None, f"GIMP has quit:\n{self.log.read_text()}"
            return condition()

        return wait_for(check, what)

    def _open_pipe(self):
        try:
            return os.open(self.folder / "pipe", os.O_WRONLY | os.O_NONBLOCK)
        except OSError:  # nobody is reading yet
            return None

    def start(self, code):
        """Starts evaluating code. Returns a function that waits for its value, as text."""
        answer = self.path(".answer")
        answer.touch()
        with open(self._wait_for(self._open_pipe, "GIMP to listen"), "w", encoding="utf-8") as pipe:
            pipe.write(f"({scheme(answer)} {code})\n")

        def finish():
            self._wait_for(lambda: answer.read_bytes().endswith(b";end"), code)
            kind, _, text = answer.read_text().removesuffix(";end").strip().partition(" ")
            if kind == "error":
                raise GimpError(text)
            return text

        return finish

    def evaluate(self, code):
        return self.start(code)()

    def call(self, *call):
        """Calls a procedure, and returns its first result as text."""
        return self.evaluate(f"(let ((r {scheme(call)})) (if (pair? r) (car r) r))")

    def filter_process(self):
        """Returns the folder in /proc of the filter that this GIMP is running, or None."""
        for children in Path(f"/proc/{self.process.pid}/task").glob("*/children"):
            with contextlib.suppress(OSError):  # Threads and plug-ins come and go.
                for child in children.read_text().split():
                    if b"/plug-ins/flowrestore/" in Path(f"/proc/{child}/cmdline").read_bytes():
                        return Path(f"/proc/{child}")
        return None

    def images(self):
        """Returns the ids of the open images."""
        vector = "(car (gimp-get-images))" if self.version == "3" else "(cadr (gimp-image-list))"
        return [int(word) for word in self.evaluate(f"(vector->list {vector})").strip("()").split()]
