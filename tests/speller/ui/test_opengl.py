"""The path for graphics cards, on an X server of its own: Qt's offscreen platform has no OpenGL."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(not shutil.which("xvfb-run"), reason="needs xvfb-run for an X server")

WHITE = "#ffffff"


def type_a_letter(*options, **environment):
    server = ["xvfb-run", "-a", "-s", "-screen 0 800x600x24", "timeout", "150"]
    done = subprocess.run(
        [*server, sys.executable, "-m", "tests.speller.ui.opengl_run", *options],
        cwd=Path(__file__).parents[3],
        env=os.environ | {"QT_QPA_PLATFORM": "xcb", "SPELLER_OPENGL": "1"} | environment,
        capture_output=True,
        text=True,
    )
    if "No window can be opened" in done.stdout + done.stderr:
        pytest.skip("Qt lacks the libraries for X11")
    assert done.returncode == 0, done.stdout + done.stderr
    return json.loads(done.stdout.splitlines()[-1])


def test_through_opengl_each_flash_is_on_the_screen_when_it_is_stamped():
    if (run := type_a_letter()) is None:
        pytest.skip("the X server has no OpenGL: install Mesa's libgl1-mesa-dri")
    assert (run["text"], run["synced"], set(run["patches"])) == ("I", True, {WHITE})


def test_opengl_is_not_chosen_where_no_context_can_be_made():
    assert type_a_letter(QT_XCB_GL_INTEGRATION="none") is None


def test_a_driver_that_passes_the_probe_and_then_shows_nothing_is_given_up():
    run = type_a_letter("--trust-the-driver", QT_XCB_GL_INTEGRATION="none")
    assert (run["text"], run["synced"], run["patches"][-1]) == ("I", False, WHITE)
