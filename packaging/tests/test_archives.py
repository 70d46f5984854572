"""Each archive is complete. krita/tests runs the Krita zip in Krita."""

import os

import pytest
from release import ARCHIVES, ROOT, archive, assert_denoised, run


@pytest.mark.parametrize("kind", ARCHIVES)
def test_has_the_runtime_and_the_licences(unpacked, kind):
    folder, windows = unpacked(kind), kind.startswith("windows")
    (runtime,) = folder.rglob("flowruntime.dll" if windows else "libflowruntime.so.1")
    assert runtime.stat().st_size > 1e7
    (licences,) = folder.rglob("licences")
    for name in ("LICENSE", "onnxruntime/LICENSE", "go/github.com/yalue/onnxruntime_go/LICENSE"):
        assert "Permission is hereby granted" in (licences / name).read_text()
    assert (licences / "model-card.md").read_bytes() == (ROOT / "docs/model-card.md").read_bytes()
    assert (licences / "onnxruntime/ThirdPartyNotices.txt").is_file()
    assert "The Go Authors" in (licences / "go/LICENSE").read_text()
    assert (licences / "mingw-w64").is_dir() == windows
    assert "Apache License" in (licences / "Apache-2.0.txt").read_text()
    assert [path for name in ("*.pyc", ".*_cache", "DirectML.dll", "dx*.dll") for path in folder.rglob(name)] == []
    assert archive(kind).stat().st_size < 64e6


@pytest.mark.parametrize("kind", ARCHIVES)
def test_only_the_command_comes_with_codecs_and_their_notices(unpacked, kind):
    folder = unpacked(kind)
    if not kind.endswith("sdk"):
        assert [path for name in ("vips", "heif", "de265") for path in folder.rglob(f"lib{name}*")] == []
        return
    notices = folder / "share/doc/flowrestore/licences/codecs"
    assert "LESSER GENERAL PUBLIC LICENSE" in (notices / "LGPL-3.txt").read_text()
    assert "mozjpeg" in (notices / "libvips-notices.md").read_text()
    assert "libde265" in (notices / "libheif-notices.txt").read_text()


def test_the_library_knows_nothing_of_libvips(sdk):
    assert b"vips_init" in (sdk / "bin/flowrestore").read_bytes()
    assert b"vips_init" not in (sdk / "lib/libflowrestore.so.1").read_bytes()


def test_every_module_in_the_binaries_has_its_licence(sdk):
    listing = run("go", "version", "-m", sdk / "bin/flowrestore", sdk / "lib/libflowrestore.so.1", cwd=ROOT)
    modules = {line.split()[1] for line in listing.splitlines() if line.startswith("\tdep\t")}
    assert modules
    assert [module for module in modules if not (sdk / "share/doc/flowrestore/licences/go" / module).is_dir()] == []


def test_gimp_3s_zip_is_the_folder_that_is_tested_in_gimp(unpacked):
    folder = unpacked("gimp-3") / "flowrestore"
    assert os.access(folder / "flowrestore.py", os.X_OK)
    run("diff", "-r", "-x", "licences", "-x", "__pycache__", folder, ROOT / "build/gimp-3/flowrestore")


def test_gimp_2s_folder_is_self_contained(unpacked, tmp_path):
    folder = unpacked("gimp-2.10") / "flowrestore"
    assert os.access(folder / "flowrestore", os.X_OK)
    needs = run("readelf", "--dynamic", folder / "flowrestore")
    assert "libgimp-2.0" in needs and str(ROOT) not in needs
    library = [folder / "libflowrestore.so.1", f"-Wl,-rpath,{folder}"]
    run("cc", "-I", ROOT / "include", ROOT / "examples/denoise.c", *library, "-o", tmp_path / "denoise")
    assert_denoised(run(tmp_path / "denoise"))
