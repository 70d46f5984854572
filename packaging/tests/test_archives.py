"""Each archive is complete. krita/tests runs the Krita zip in Krita."""

import json
import os
import re
import tarfile

import pytest
from release import ARCHIVES, ROOT, VERSION, archive, assert_denoised, run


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
    assert archive(kind).stat().st_size < 100e6


@pytest.mark.parametrize("kind", ARCHIVES)
def test_only_the_command_comes_with_codecs_and_their_notices(unpacked, kind):
    folder = unpacked(kind)
    if not kind.endswith(("sdk", "wheel")):
        assert [path for name in ("vips", "heif", "de265") for path in folder.rglob(f"lib{name}*")] == []
        return
    (notices,) = folder.rglob("licences/codecs")
    assert "LESSER GENERAL PUBLIC LICENSE" in (notices / "LGPL-3.txt").read_text()
    assert "HEVC" in (notices / "README.txt").read_text()
    assert "Alliance for Open Media Patent License" in (notices / "parts/aom.txt").read_text()
    versions = json.loads((notices / "libvips-versions.json").read_text())
    sources = dict(re.findall(r"^(\S+) (\S+)  https://\S+\2", (notices / "libvips-sources.txt").read_text(), re.M))
    listed = re.findall(r"^\| (\S+) +\| (.*)", (notices / "libvips-notices.md").read_text(), re.M)[1:]
    assert len(listed) > len(versions) > 20
    for name, licence in listed:
        part = name.removeprefix("lib").replace("ultrahdr", "uhdr")
        if "LGPL" in licence or "Mozilla" in licence:
            assert sources[part] == versions[part]
        else:
            assert re.search(r"copyright|\(c\)", (notices / f"parts/{part}.txt").read_text(), re.I), part


@pytest.mark.parametrize("kind", [kind for kind in ARCHIVES if kind.endswith("sdk")])
def test_the_notices_name_the_versions_that_are_shipped(unpacked, kind):
    (codecs,), (notices,) = unpacked(kind).rglob("flowrestore/codecs"), unpacked(kind).rglob("licences/codecs")
    named = re.findall(r"^(\S+) (\S+)  https://\S+/v\2$", (notices / "libheif-notices.txt").read_text(), re.M)
    assert [name for name, _ in named] == ["libheif", "libde265"]
    # Few of libvips's parts say their version in it.
    versions = json.loads((notices / "libvips-versions.json").read_text())
    for name, version in [*named, *(("libvips", versions[part]) for part in ("vips", "aom", "archive", "glib", "png"))]:
        (binary,) = (path for path in codecs.glob(f"{name}*") if path.suffix not in (".txt", ".md", ".json"))
        assert re.search(rb"(?<![\d.])" + re.escape(version).encode() + rb"(?!\d)", binary.read_bytes()), (
            name,
            version,
        )


@pytest.mark.parametrize("kind", ["sdk", "gimp-2.10"])
def test_a_tar_names_no_owner(kind):
    with tarfile.open(archive(kind)) as tar:
        assert {(member.uid, member.gid, member.uname, member.gname) for member in tar} == {(0, 0, "", "")}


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


def test_the_large_model_is_added_from_an_archive_of_its_own(sdk, photo, tmp_path):
    assert not list(sdk.rglob("*.onnx"))
    run("unzip", "-q", ROOT / f"build/dist/flowrestore-large-{VERSION}.zip", cwd=tmp_path)
    assert "ShareAlike" in (tmp_path / "README.txt").read_text() and (tmp_path / "model-card.md").is_file()
    for words in (("models", "add", "large.onnx"), ("upscale", photo, "--model", "large", "-o", "up.png")):
        printed = run(sdk / "bin/flowrestore", *words, cwd=tmp_path, FLOWRESTORE_MODELS=str(tmp_path / "mine"))
    assert "enlarged to 128x96" in printed
