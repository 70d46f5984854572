"""The archives that `make dist` left, and ways to try them."""

import os
import re
import subprocess
from pathlib import Path

TESTS = Path(__file__).resolve().parent
ROOT = TESTS.parents[1]
VERSION = re.search(r'const Version = "(.*)"', (ROOT / "plugin/plugin.go").read_text())[1]
SAMPLES = ROOT / "cmd/flowrestore/internal/imagefile/testdata/foreign"
WARNINGS = ["-Wall", "-Wextra", "-Werror"]
MINGW = "x86_64-w64-mingw32-"
ARCHIVES = {
    "sdk": f"flowrestore-{VERSION}-linux-x86_64.tar.xz",
    "gimp-2.10": f"flowrestore-gimp-2.10-{VERSION}-linux-x86_64.tar.gz",
    "gimp-3": f"flowrestore-gimp-3-{VERSION}-linux-x86_64.zip",
    "krita": f"flowrestore-krita-{VERSION}-linux-x86_64.zip",
    "wheel": f"flowrestore-{VERSION}-py3-none-manylinux_2_*_x86_64.whl",
    "windows-sdk": f"flowrestore-{VERSION}-windows-x86_64.zip",
    "windows-gimp": f"flowrestore-gimp-3-{VERSION}-windows-x86_64.zip",
    "windows-krita": f"flowrestore-krita-{VERSION}-windows-x86_64.zip",
    "windows-wheel": f"flowrestore-{VERSION}-py3-none-win_amd64.whl",
    "arm64-sdk": f"flowrestore-{VERSION}-linux-aarch64.tar.xz",
    "arm64-wheel": f"flowrestore-{VERSION}-py3-none-manylinux_2_*_aarch64.whl",
}
# What could lead a package back to the checkout, or a nested make back to the outer one.
HIDDEN = ("FLOWRESTORE_", "PYTHONPATH", "LD_LIBRARY_PATH", "MAKE", "MFLAGS")


def archive(kind):
    (path,) = (ROOT / "build/dist").glob(ARCHIVES[kind])
    return path


def run(*command, cwd=None, **variables):
    """Returns what a command prints, and fails unless it succeeds."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith(HIDDEN)}
    environment.update(ORT_DISABLE_TELEMETRY="1", **variables)
    ended = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True, timeout=1800)
    assert ended.returncode == 0, f"{command} gave {ended.returncode}:\n{ended.stdout}\n{ended.stderr}"
    return ended.stdout


def assert_denoised(printed):
    """Judges the output of examples/denoise.c."""
    before, after = map(float, re.fullmatch(r"mean error: (\S+) before, (\S+) after\s*", printed).groups())
    assert after < before / 2
