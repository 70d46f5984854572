import shutil
import sys
import zlib

from conftest import LIBRARIES, ROOT, run

FOLDER = ROOT / "internal/network/weights"


def test_the_library_without_its_weights_is_small_and_is_made_whole_only_by_the_same_ones(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    whole = (LIBRARIES / "libflowrestore.so.1").read_bytes()
    library = tmp_path / "flowrestore/_binding/lib/libflowrestore.so.1"
    library.parent.mkdir(parents=True)
    library.write_bytes(whole)
    assert run(sys.executable, "-m", "gpucheck.weights", "out", FOLDER).returncode == 0
    assert len(zlib.compress(library.read_bytes(), 1)) < 6e6
    others = shutil.copytree(FOLDER, tmp_path / "others")
    (others / "faces.onnx").write_bytes(b"another")
    assert "not those" in run(sys.executable, "-m", "gpucheck.weights", "in", others).stderr
    assert run(sys.executable, "-m", "gpucheck.weights", "in", FOLDER).returncode == 0
    assert library.read_bytes() == whole
