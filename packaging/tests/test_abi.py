"""The exported symbols and the struct layouts stay as they are. abi.c lists them."""

import ctypes
import re
import runpy

import pytest
from release import MINGW, ROOT, TESTS, WARNINGS, run

PINNED = set(re.findall(r"^FUNCTION\((\w+),", (TESTS / "abi.c").read_text(), re.MULTILINE))


@pytest.mark.parametrize("compiler", ["cc", f"{MINGW}gcc"])
def test_layouts_and_signatures(sdk, compiler):
    run(compiler, "-std=c11", "-pedantic", *WARNINGS, "-fsyntax-only", "-I", sdk / "include", TESTS / "abi.c")


def test_linux_exports_the_api_and_nothing_else(sdk):
    library = sdk / "lib/libflowrestore.so"
    assert set(run("nm", "--dynamic", "--defined-only", "--format=just-symbols", library).split()) == PINNED
    assert "soname: [libflowrestore.so.1]" in run("readelf", "--dynamic", library, LC_ALL="C")


def test_windows_exports_the_api_and_needs_only_system_dlls(unpacked):
    folder = unpacked("windows-sdk") / "bin"
    dumps = [run(f"{MINGW}objdump", "-p", folder / name) for name in ("flowrestore.dll", "flowrestore.exe")]
    exports = re.findall(r"^\t\[ *\d+\] (\w+)$", dumps[0], re.MULTILINE)
    # Go insists on exporting the private functions that the API calls.
    assert {name for name in exports if not name.startswith("go")} == PINNED
    assert {name.lower() for name in re.findall(r"DLL Name: (\S+)", "".join(dumps))} == {"kernel32.dll", "msvcrt.dll"}


def test_the_python_binding_has_the_pinned_layouts():
    pins = (TESTS / "abi.c").read_text()
    definitions = runpy.run_path(ROOT / "python/flowrestore/_binding/abi.py")
    structs = {name: value for name, value in definitions.items() if hasattr(value, "_fields_")}
    assert len(structs) >= 8
    for name, struct in structs.items():
        c_name = "fr" + re.sub("([A-Z])", r"_\1", name).lower()
        assert f"PIN(sizeof({c_name}) == {ctypes.sizeof(struct)});" in pins
        for field, _ in struct._fields_:
            assert f"FIELD({c_name}, {field}, {getattr(struct, field).offset}, {getattr(struct, field).size});" in pins
