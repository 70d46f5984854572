import ctypes
import os
import shutil
import sys
from pathlib import Path

import bare
import numpy as np
import pytest
from conftest import LIBRARIES, LINK, ROOT, compile_c, psnr, run

LIBRARY = LIBRARIES / "libflowrestore.so"


@pytest.fixture(scope="module")
def library():
    return bare.load(LIBRARY)


def in_new_process(path, script="", **environment):
    """Load the library, run the script, and restore one pixel; return what was printed."""
    start = f"import bare, os\nlibrary = bare.load({str(path)!r})\n{script}\n"
    call = "try: print(len(bare.restore(library, b'abc', 1, 1, 'denoise')))\nexcept RuntimeError as e: print(e)"
    done = run(sys.executable, "-c", start + call, PYTHONPATH=str(ROOT / "tests"), **environment)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.strip()


def test_c_program_restores_a_photo_and_the_library_prints_nothing(clean, noisy, tmp_path):
    program = compile_c(ROOT / "tests/contract.c", tmp_path / "contract", *LINK)
    noisy.tofile(tmp_path / "in.rgb")
    done = run(program, tmp_path / "in.rgb", noisy.shape[1], noisy.shape[0], tmp_path / "out.rgb")
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    assert psnr(np.fromfile(tmp_path / "out.rgb", np.uint8).reshape(clean.shape), clean) > psnr(noisy, clean) + 9


def test_bare_ctypes_restores_a_photo(library, clean, noisy):
    result = bare.restore(library, noisy.tobytes(), noisy.shape[1], noisy.shape[0], "denoise noise=25")
    assert psnr(np.frombuffer(result, np.uint8).reshape(clean.shape), clean) > psnr(noisy, clean) + 9


def test_soname_and_exports():
    assert "[libflowrestore.so.1]" in run("readelf", "-d", LIBRARY).stdout
    names = run("nm", "-D", "--defined-only", "--format=just-symbols", LIBRARY).stdout.split()
    assert [name for name in names if not name.startswith("fr_")] == ["restore"]


def test_runtime_is_found_beside_the_library_or_where_the_variable_says(tmp_path):
    alone = Path(shutil.copy(LIBRARY, tmp_path))
    assert "ONNX Runtime was not found" in in_new_process(alone)
    assert in_new_process(alone, FLOWRESTORE_ONNXRUNTIME=str(LIBRARIES / "libflowruntime.so.1")) == "3"
    assert "absent.so" in in_new_process(LIBRARY, FLOWRESTORE_ONNXRUNTIME="absent.so")
    assert in_new_process(os.path.relpath(LIBRARY), "os.chdir('/')") == "3"


def test_unusable_runtimes_are_explained_and_telemetry_is_off_before_one_loads(tmp_path):
    source = tmp_path / "old.c"
    source.write_text("""
        #include <stdlib.h>
        #include <string.h>
        static const char *text;
        __attribute__((constructor)) static void loaded(void) {
            const char *off = getenv("ORT_DISABLE_TELEMETRY");
            text = off && !strcmp(off, "1") ? "1.21.0" : "1.0.0-telemetry";
        }
        static const char *version(void) { return text; }
        static const struct { void *api; const char *(*version)(void); } base = {0, version};
        const void *OrtGetApiBase(void) { return &base; }
    """)
    old = compile_c(source, tmp_path / "old.so", "-shared", "-fPIC")
    message = in_new_process(LIBRARY, FLOWRESTORE_ONNXRUNTIME=str(old), ORT_DISABLE_TELEMETRY="0")
    assert "1.21.0" in message and "too old: 1.25 or newer" in message
    assert "cannot load ONNX Runtime" in in_new_process(LIBRARY, FLOWRESTORE_ONNXRUNTIME=str(source))
    assert "not ONNX Runtime" in in_new_process(LIBRARY, FLOWRESTORE_ONNXRUNTIME=str(LIBRARY))


def test_variables_are_read_as_the_host_has_set_them_by_now():
    assert "absent.so" in in_new_process(LIBRARY, "os.environ['FLOWRESTORE_ONNXRUNTIME'] = 'absent.so'")
    assert in_new_process(LIBRARY, "del os.environ['FLOWRESTORE_ONNXRUNTIME']", FLOWRESTORE_ONNXRUNTIME="absent") == "3"


def test_a_runtime_under_its_usual_name_is_found(tmp_path):
    (tmp_path / "libonnxruntime.so.1").symlink_to(LIBRARIES / "libflowruntime.so.1")
    assert in_new_process(shutil.copy(LIBRARY, tmp_path)) == "3"


@pytest.mark.parametrize("ours_first", [True, False])
def test_a_host_keeps_its_own_runtime(tmp_path, ours_first):
    (tmp_path / "theirs.c").write_text("int OrtGetApiBase(void) { return 7; }")
    compile_c(tmp_path / "theirs.c", tmp_path / "libonnxruntime.so.1", "-shared", "-Wl,-soname,libonnxruntime.so.1")
    script = "bare.restore(library, b'abc', 1, 1, 'denoise')\n" * ours_first
    script += "import ctypes\nprint(ctypes.CDLL('libonnxruntime.so.1', ctypes.RTLD_GLOBAL).OrtGetApiBase())"
    assert in_new_process(LIBRARY, script, LD_LIBRARY_PATH=str(tmp_path)).split() == ["7", "3"]


def test_a_hosts_signal_handlers_are_safe(tmp_path):
    done = run(compile_c(ROOT / "tests/signals.c", tmp_path / "signals", *LINK))
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


def test_forked_child_gets_an_error():
    assert "forked" in in_new_process(LIBRARY, "if os.fork(): os._exit(os.wait()[1] != 0)")


def test_a_thousand_calls_leak_nothing(library):
    class Mallinfo(ctypes.Structure):
        _fields_ = (("before", ctypes.c_size_t * 4), ("mapped", ctypes.c_size_t), ("unused", ctypes.c_size_t * 2),
                    ("in_use", ctypes.c_size_t), ("after", ctypes.c_size_t * 2))  # fmt: skip

    mallinfo = ctypes.CDLL(None).mallinfo2
    mallinfo.restype = Mallinfo

    def after(calls):
        for i in range(calls):
            bare.restore(library, bytes(range(256)) * 12, 32, 32, "denoise noise=9", i % 3 / 2)
            with pytest.raises(RuntimeError):
                bare.restore(library, b"abc", 1, 1, "denoise noise=x")
        resident = int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")
        return np.array([mallinfo().in_use + mallinfo().mapped, resident, len(os.listdir("/proc/self/fd"))])

    warm = after(200)
    c_heap, resident, files = after(1000) - warm
    assert c_heap < 32_000 and resident < 8_000_000 and files == 0
