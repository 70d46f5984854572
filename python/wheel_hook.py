"""Builds the library when a wheel is built, and puts it in with the runtime and the licences."""

import os
import platform
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


def platform_tag(libraries: list[Path]) -> str:
    """Names the oldest system that can load the libraries. They do not depend on Python's version."""
    if sys.platform == "darwin":
        return f"macosx_{platform.mac_ver()[0].split('.')[0]}_0_{platform.machine()}"
    minors = [int(minor) for path in libraries for minor in re.findall(rb"\0GLIBC_2\.(\d+)", path.read_bytes())]
    return f"manylinux_2_{max(minors)}_{platform.machine()}"


class LibraryHook(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if sys.platform == "win32":
            raise RuntimeError("the wheel cannot be built on Windows: see docs/platforms.md")
        missing = [program for program in ("make", os.environ.get("GO", "go")) if not shutil.which(program)]
        if missing:
            raise RuntimeError(f"building flowrestore needs {' and '.join(missing)}: install that, or use a wheel")
        subprocess.run(["make", "wheel-contents", f"PYTHON={sys.executable}"], cwd=self.root, check=True)

        build = Path(self.root, "build")
        libraries = sorted([*build.glob("lib/*.so.1"), *build.glob("lib/*.1.dylib")])
        build_data["pure_python"] = False
        build_data["tag"] = f"py3-none-{platform_tag(libraries)}"
        if version == "editable":
            # The package is then imported from the checkout, and looks for the library beside itself.
            link = Path(self.root, "python/flowrestore/_binding/lib")
            link.unlink(missing_ok=True)
            link.symlink_to("../../../build/lib")
            return
        build_data["force_include"].update({str(path): f"flowrestore/_binding/lib/{path.name}" for path in libraries})
        build_data["force_include"][str(build / "licences")] = "flowrestore/licences"
