"""Starts Qt, or says why it cannot start."""

from __future__ import annotations

import gc
import os
import signal
import subprocess
import sys
from functools import cache
from typing import TYPE_CHECKING

from drivers.errors import SpellerError

if TYPE_CHECKING:
    from PyQt6.QtWidgets import QApplication

_LIBRARIES = (
    "libegl1 libgl1 libglib2.0-0 libfontconfig1 libdbus-1-3 libx11-xcb1 libxkbcommon-x11-0 libxcb-cursor0 "
    "libxcb-icccm4 libxcb-keysyms1 libxcb-image0 libxcb-randr0 libxcb-render-util0 libxcb-shape0 libxcb-xkb1"
)
_PROBE = "from PyQt6.QtWidgets import QApplication; QApplication([])"


class DisplayError(SpellerError):
    """No window can be opened."""


@cache  # a probe that succeeded need not start another process
def require_display() -> None:
    if problem := _display_problem():
        raise DisplayError(f"No window can be opened: {problem}")


@cache
def application() -> QApplication:
    """Return the one Qt application."""
    require_display()
    from PyQt6.QtWidgets import QApplication

    existing: object = QApplication.instance()
    if isinstance(existing, QApplication):
        return existing
    app = QApplication(["speller"])
    app.setApplicationName("P300 speller")
    app.setStyle("Fusion")
    return app


def run_windows() -> None:
    """Run until the last window is closed. Ctrl-C closes them as a click would, so that nothing is lost."""
    from PyQt6.QtCore import QTimer

    app = application()
    handler = signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, _close_windows))
    # By default the painting thread may wait 5 ms for another to yield. Windows rounds less than 1 ms down
    # to no wait at all, so that a waiting thread would spin.
    sys.setswitchinterval(0.001 if sys.platform == "win32" else 0.0005)
    awake = QTimer()  # Python sees a signal only when it runs
    awake.timeout.connect(lambda: None)
    awake.start(250)
    try:
        app.exec()
    finally:
        signal.signal(signal.SIGINT, handler)


def _close_windows() -> None:
    # Twice, because the start screen refuses to close before the matrix has.
    for window in 2 * application().topLevelWidgets():
        window.close()


def prepare_to_flash() -> None:
    """Remove the two things in this process that would hold up a flash."""
    from threadpoolctl import threadpool_limits

    threadpool_limits(1)  # leaves a core for painting
    gc.unfreeze()
    gc.collect()
    gc.freeze()  # later collections pass over all that was imported


def _display_problem() -> str | None:
    if not sys.platform.startswith("linux"):
        return None
    if not any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")):
        return "there is no display (DISPLAY is not set). Run this on a desktop."
    # Qt aborts the whole process when it cannot start, so another process tries first.
    probe = subprocess.run([sys.executable, "-c", _PROBE], capture_output=True, text=True, errors="replace")
    if probe.returncode == 0:
        return None
    if "could not connect to display" in probe.stderr:
        return f"the display {os.environ.get('DISPLAY')!r} does not answer. Run this on a desktop."
    lines = probe.stderr.strip().splitlines() or ["no reason given"]
    reason = lines[-1] if lines[0].startswith("Traceback") else lines[0]
    return f"Qt does not start ({reason}). On Debian or Ubuntu: sudo apt install {_LIBRARIES}"
