"""C and C++ programs against the package, once it has been moved."""

import os
import re
import shlex
import subprocess

import pytest
from release import ROOT, TESTS, VERSION, WARNINGS, assert_denoised, run

SANITIZERS = ["-g", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]


@pytest.fixture
def build_and_run(sdk, tmp_path):
    """Builds one file with pkg-config's flags."""
    environment = {**os.environ, "PKG_CONFIG_PATH": str(sdk / "lib/pkgconfig")}
    printed = subprocess.check_output(["pkg-config", "--cflags", "--libs", f"flowrestore = {VERSION}"], env=environment)
    # It escapes each byte of an accented letter by itself.
    flags = [os.fsdecode(word.encode("latin-1")) for word in shlex.split(printed.decode("latin-1"))]

    def go(compiler, source, *options):
        run(compiler, *WARNINGS, *options, source, *flags, f"-Wl,-rpath,{sdk}/lib", "-o", tmp_path / "program")
        return run(tmp_path / "program", cwd=tmp_path, LSAN_OPTIONS=f"suppressions='{TESTS}/leaks.txt'")

    return go


def test_cmake_installs_a_package_that_can_be_moved_and_found(tmp_path):
    run("cmake", "-S", ROOT, "-B", tmp_path / "build")
    run("cmake", "--build", tmp_path / "build")
    run("cmake", "--install", tmp_path / "build", "--prefix", tmp_path / "installed")
    prefix = (tmp_path / "installed").rename(tmp_path / "moved here")
    flags = [f"-DCMAKE_{language}_FLAGS={' '.join(WARNINGS)}" for language in ("C", "CXX")]
    examples = tmp_path / "examples"
    run(
        "cmake",
        "-S",
        prefix / "share/doc/flowrestore/examples",
        "-B",
        examples,
        f"-DCMAKE_PREFIX_PATH={prefix}",
        *flags,
    )
    run("cmake", "--build", examples)
    assert_denoised(run(examples / "denoise"))
    assert int(re.search(r"is now (\d+)", run(examples / "inpaint"))[1]) == pytest.approx(150, abs=25)


def test_add_subdirectory(tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.16)
        project(user C)
        add_subdirectory("{ROOT}" flowrestore)
        add_executable(denoise "{ROOT}/examples/denoise.c")
        target_link_libraries(denoise flowrestore::flowrestore)
    """)
    run("cmake", "-B", "build", cwd=tmp_path)
    run("cmake", "--build", "build", "--target", "denoise", cwd=tmp_path)
    assert_denoised(run(tmp_path / "build/denoise"))


def test_the_c_example_under_sanitizers(sdk, build_and_run):
    example = sdk / "share/doc/flowrestore/examples/denoise.c"
    assert_denoised(build_and_run("cc", example, "-std=c99", "-pedantic", *SANITIZERS))


def test_the_wrapper_under_sanitizers(build_and_run):
    strict = ["-std=c++17", "-pedantic", "-Wshadow", "-Wconversion"]
    assert build_and_run("c++", TESTS / "wrapper.cpp", *strict, *SANITIZERS) == "passed\n"


def test_concurrent_calls(build_and_run):
    assert build_and_run("cc", TESTS / "concurrent.c", "-pthread") == "passed\n"
