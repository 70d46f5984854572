"""make install-gimp and make uninstall-gimp, in a home folder of their own."""

import os
import subprocess

import pytest
from session import ROOT

FLATPAK = ".var/app/org.gimp.GIMP"


@pytest.fixture
def home(tmp_path):
    (tmp_path / "my home").mkdir()
    return tmp_path / "my home"


def run(home, *command):
    environment = {"HOME": str(home), "PATH": os.environ["PATH"]}
    return subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)


def is_program(path):
    return path.is_file() and os.access(path, os.X_OK)


def installed(home):
    programs = home.glob("**/plug-ins/flowrestore/flowrestore*")
    return {str(program.parents[2].relative_to(home)) for program in programs if is_program(program)}


def test_every_profile_gets_its_version_and_loses_only_that(home):
    for profile in (".config/GIMP/3.0", ".config/GIMP/3.2", f"{FLATPAK}/config/GIMP/2.10"):
        (home / profile / "plug-ins/other").mkdir(parents=True)
    for _ in range(2):  # the second time over an older copy
        assert run(home, "make", "install-gimp").returncode == 0
    usual = {f".config/GIMP/{release}" for release in ("2.10", "3.0", "3.2")}
    assert installed(home) == usual | {f"{FLATPAK}/config/GIMP/{release}" for release in ("2.10", "3.0")}
    for release, built in (("2.10", "gimp-2.10"), ("3.2", "gimp-3")):
        copy = home / ".config/GIMP" / release / "plug-ins/flowrestore"
        assert subprocess.run(["diff", "-r", ROOT / "build" / built / "flowrestore", copy]).returncode == 0

    assert run(home, "make", "uninstall-gimp").returncode == 0
    assert not list(home.glob("**/flowrestore*"))
    assert len(list(home.glob("**/plug-ins/other"))) == 3


def test_gimp_3_is_left_to_take_over_older_settings_first(home):
    (home / ".config/GIMP/2.10").mkdir(parents=True)
    (home / ".config/GIMP/2.10/gimprc").touch()
    assert "start it once" in run(home, "make", "install-gimp").stderr
    assert installed(home) == {".config/GIMP/2.10"}


def test_nothing_built_is_an_error(home):
    result = run(home, ROOT / "gimp/install", home)
    assert result.returncode == 1
    assert "Nothing was installed" in result.stderr
