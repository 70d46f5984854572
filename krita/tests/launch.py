"""Usage: launch.py ZIP SCRIPT [ARGUMENT...]

Imports the plug-in's zip into a new Krita profile with Krita's own importer, runs a script inside Krita under
Xvfb, and exits with the script's status. That comes by file, since Krita often crashes on quitting.
"""

import contextlib
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

IMPORTER = "/usr/share/krita/pykrita/plugin_importer/plugin_importer.py"
PATIENCE = 1200  # seconds
KRITARC = """FetchNews=false
CheckUpdate=false
OpenGLRenderer=none
useOpenGL=false
AutoSaveInterval=0

[python]
enable_flowrestore_krita=true
enable_driver=true
"""
DRIVER_ENTRY = "[Desktop Entry]\nType=Service\nServiceTypes=Krita/PythonPlugin\nX-KDE-Library=driver\nName=Driver\n"


def make_profile(home, archive):
    resources = home / "data/krita"
    resources.mkdir(parents=True)
    subprocess.run([sys.executable, IMPORTER, archive, resources], check=True)
    shutil.copy(Path(__file__).with_name("driver.py"), resources / "pykrita")
    (resources / "pykrita/driver.desktop").write_text(DRIVER_ENTRY)
    (home / "config").mkdir()
    (home / "config/kritarc").write_text(KRITARC)
    (home / "config/kritadisplayrc").write_text("[General]\nOpenGLRenderer=none\n")
    (home / "run").mkdir(mode=0o700)


@contextlib.contextmanager
def running(command, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


def run(home, script):
    folders = {"XDG_DATA_HOME": "data", "XDG_CONFIG_HOME": "config", "XDG_RUNTIME_DIR": "run", "TMPDIR": "run"}
    environment = {
        **os.environ,
        **{name: str(home / folder) for name, folder in folders.items()},
        "HOME": str(home),
        "XDG_CACHE_HOME": str(home / "cache"),
        "PATH": "/usr/bin:/bin",  # Krita's Python looks here for its standard library
        "LC_ALL": "C.UTF-8",
        "ORT_DISABLE_TELEMETRY": "1",
        "PYTHONFAULTHANDLER": "1",
        "DRIVER_ARGUMENTS": json.dumps(script),
    }
    xvfb = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", "1400x900x24"]
    with open(home / "krita.log", "w") as log, running(xvfb, stdout=subprocess.PIPE, stderr=log, text=True) as screen:
        environment["DISPLAY"] = f":{screen.stdout.readline().strip()}"
        with running(["krita", "--nosplash"], env=environment, stdout=log, stderr=log) as krita:
            deadline = time.monotonic() + PATIENCE
            with open(home / "output", "w+", errors="replace") as output:
                ended = False
                while not ended:
                    time.sleep(0.2)
                    ended = (home / "status").exists() or krita.poll() is not None or time.monotonic() > deadline
                    print(output.read(), end="", flush=True)


def main():
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # so that Krita and Xvfb end too
    # The accent and the space are part of the test.
    with tempfile.TemporaryDirectory(prefix="krita é ", ignore_cleanup_errors=True) as folder:
        home = Path(folder)
        make_profile(home, sys.argv[1])
        run(home, sys.argv[2:])
        if not (home / "status").exists():
            distinct = dict.fromkeys((home / "krita.log").read_text(errors="replace").splitlines())
            sys.exit(
                "\n".join(["", "Krita did not finish the script:", *(x for x in distinct if "XCB error" not in x)])
            )
        sys.exit(int((home / "status").read_text()))


main()
