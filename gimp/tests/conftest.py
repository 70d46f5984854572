"""Each test runs in both GIMPs. Starting one is slow, so the tests share them."""

import re
import tempfile
from pathlib import Path

import pytest
from screen import Screen
from session import VERSIONS, Session

pytest.register_assert_rewrite("dialogs", "photos")
COMPLAINT = re.compile(r"\(flowrestore(\.py)?:|flowrestore_gimp/")


def scratch_folder():
    """Returns a temporary folder under /tmp, which the Debian 13 system shares."""
    return tempfile.TemporaryDirectory(prefix="flowrestore-gimp-", dir="/tmp")


@pytest.fixture(scope="session", params=VERSIONS)
def version(request):
    return request.param


@pytest.fixture
def folder():
    with scratch_folder() as name:
        yield Path(name)


@pytest.fixture(scope="session")
def console(version):
    with scratch_folder() as name, Session(version, Path(name)) as session:
        yield session


@pytest.fixture(scope="session")
def screen():
    with Screen() as running:
        yield running


@pytest.fixture(scope="session")
def desktop(version, screen):
    with scratch_folder() as name, Session(version, Path(name), screen.display) as session:
        yield session


def watched(session):
    """Gives a test no stored settings, and fails it if the filter has a complaint from GLib or Python."""
    session.settings.unlink(missing_ok=True)
    start = session.log.stat().st_size
    yield session
    lines = session.log.read_bytes()[start:].decode(errors="replace").splitlines()
    # GIMP 3 often hangs up on a plug-in that is quitting, its own ones too.
    assert [line for line in lines if COMPLAINT.search(line) and "Broken pipe" not in line] == []


@pytest.fixture
def gimp(console):
    yield from watched(console)


@pytest.fixture
def gui(desktop, screen):
    yield from watched(desktop)
    # A test that fails leaves its dialog open, and that would hold up all the others.
    while dialog := screen.find("^Flow Restore"):
        screen.xdotool("windowactivate", dialog.number, "key", "Escape", "sleep", 0.5, check=False)
