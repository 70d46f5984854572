"""Builds the library and the command when a wheel is built, and puts them in with all that they need.

FLOWRESTORE_WHEEL may be windows or arm64, to build for one of those on Linux x86-64.
"""

import os
import platform
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

LIBRARIES = {"native": "lib/libflow*.1*", "arm64": "arm64/lib/libflow*.1", "windows": "windows/**/flow*.dll"}
COMMANDS = {"native": "bin/flowrestore", "arm64": "arm64/bin/flowrestore", "windows": "windows/flowrestore.exe"}
CODECS = {"native": "lib", "arm64": "arm64/lib", "windows": "windows"}


def platform_tag(target: str, libraries: list[Path]) -> str:
    """Names the oldest system that can load the libraries. They do not depend on Python's version."""
    if target == "windows":
        return "win_amd64"
    if sys.platform == "darwin":
        return f"macosx_{platform.mac_ver()[0].split('.')[0]}_0_{platform.machine()}"
    minors = [int(minor) for path in libraries for minor in re.findall(rb"\0GLIBC_2\.(\d+)", path.read_bytes())]
    return f"manylinux_2_{max(minors)}_{'aarch64' if target == 'arm64' else platform.machine()}"


class LibraryHook(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if sys.platform == "win32":
            raise RuntimeError("the wheel cannot be built on Windows: see docs/platforms.md")
        missing = [program for program in ("make", os.environ.get("GO", "go")) if not shutil.which(program)]
        if missing:
            raise RuntimeError(f"building flowrestore needs {' and '.join(missing)}: install that, or use a wheel")
        target = os.environ.get("FLOWRESTORE_WHEEL", "native")
        subprocess.run(["make", f"wheel-{target}-contents", f"PYTHON={sys.executable}"], cwd=self.root, check=True)

        build = Path(self.root, "build")
        libraries = sorted(build.glob(LIBRARIES[target]))
        command, codecs = build / COMMANDS[target], sorted((build / CODECS[target] / "flowrestore/codecs").iterdir())
        build_data["pure_python"] = False
        build_data["tag"] = f"py3-none-{platform_tag(target, [*libraries, command, *codecs])}"
        if version == "editable":
            # The package is then imported from the checkout, and looks for these beside itself.
            for folder in ("lib", "bin"):
                link = Path(self.root, "python/flowrestore/_binding", folder)
                link.unlink(missing_ok=True)
                link.symlink_to(f"../../../build/{folder}")
            return
        # The command looks for the runtime and its codecs in ../lib.
        places = {path: f"_binding/lib/{path.name}" for path in libraries}
        places[command] = f"_binding/bin/{command.name}"
        places[build / "licences"] = "licences"
        places[Path(self.root, "packaging/codec-licences")] = "licences/codecs"
        for path in codecs:
            is_notice = path.suffix in (".txt", ".md", ".json")
            places[path] = f"{'licences' if is_notice else '_binding/lib/flowrestore'}/codecs/{path.name}"
        if target == "windows":
            places[Path(os.environ["MINGW_LICENCE"])] = "licences/mingw-w64/copyright"
        build_data["force_include"].update({str(path): f"flowrestore/{place}" for path, place in places.items()})
