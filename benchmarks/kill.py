"""Kills the process at random moments while it saves, and checks that every file reopens whole.

    python -m benchmarks.kill [--kills 100]

It is done with one copy of the program, then with two that write to the same person at once.
"""

import argparse
import multiprocessing
import random
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from calibration.profile import Profile, load_profile, save_profile
from drivers.errors import SpellerError
from drivers.files import read_recording
from drivers.files.recorder import Recorder
from drivers.recording import Flash
from speller.people import People, Person
from speller.settings import Settings

REPLACED = ("text", "settings", "profile")
ADDED_TO = ("words", "history")
RATE_HZ = 256


class Ledger:
    """What one copy was doing when it died: the number of each kind of save that it began and finished."""

    def __init__(self, context: Any) -> None:
        kinds = (*REPLACED, *ADDED_TO)
        self.last_begun, self.last_done, self.done = (
            {kind: context.RawValue("q", 0) for kind in kinds} for _ in range(3)
        )
        self.running = context.RawValue("b", 0)


def text_of(copy: int, number: int) -> str:
    return f"{copy} {number} " + "ÇA VA " * (number % 500)


def saves(person: Person, copy: int) -> dict[str, Callable[[int], None]]:
    store, path = person.message_store(), person.profiles()[0].path
    profile = load_profile(path)
    store.load_text()
    return {
        "text": lambda number: store.save_text(text_of(copy, number)),
        "settings": lambda number: person.change_settings({"montage": text_of(copy, number)}),
        "profile": lambda number: save_profile(replace(profile, auc=0.6 + copy / 10 + number / 1e8), path),
        "words": lambda _: store.words.learn([["tick"]]),
        "history": lambda _: person.log_run("spelling"),
    }


def record(folder: Path) -> None:
    """Each sample's value is its number, so that a hole or a torn sample shows."""
    recorder = Recorder(folder, "run", ("Cz", "Pz"), RATE_HZ)
    for second in range(10_000):
        recorder.add_samples(np.tile(np.arange(RATE_HZ) + second * RATE_HZ, (2, 1)))
        recorder.add_flash(Flash(float(second), ("A", "B"), second), "A")
        time.sleep(0.002)


def keep_saving(person: Person, copy: int, ledger: Ledger) -> None:
    actions = saves(person, copy)
    threading.Thread(target=record, args=(person.recordings_folder,), daemon=True).start()
    ledger.running.value = 1
    end_s = time.monotonic() + 30  # in case whoever was to kill it has died
    while time.monotonic() < end_s:
        for kind, save in actions.items():
            ledger.last_begun[kind].value += 1
            save(ledger.last_begun[kind].value)
            ledger.last_done[kind].value = ledger.last_begun[kind].value
            ledger.done[kind].value += 1


def faults_in_files(person: Person, ledgers: Sequence[Ledger]) -> list[str]:
    """A file must hold a save that was finished last or under way, and a list must have lost no entry."""
    found = {"text": person.message_store().load_text(), "settings": person.settings.montage}
    copy, number = divmod(round((load_profile(person.profiles()[0].path).auc - 0.6) * 1e8), 10**7)
    found["profile"] = text_of(copy, number)
    counts = {"words": person.words.known().get("tick", 0), "history": len(person.history())}
    faults = []
    for kind, text in found.items():
        allowed = {
            text_of(copy, number)
            for copy, ledger in enumerate(ledgers)
            for number in range(ledger.last_done[kind].value, ledger.last_begun[kind].value + 1)
        }
        if text not in allowed:
            faults.append(f"{kind}: {text[:20]!r} is neither the old nor the new")
    for kind, count in counts.items():
        done = sum(ledger.done[kind].value for ledger in ledgers)
        if not done <= count <= sum(ledger.last_begun[kind].value for ledger in ledgers):
            faults.append(f"{kind}: {count} entries after {done} were saved")
    return faults + [f"{path.name} was set aside" for path in person.folder.glob("*.damaged")]


def check_recordings(person: Person) -> tuple[int, list[str]]:
    """Return how many had samples, and their faults. They are removed afterwards."""
    opened, faults = 0, []
    for header in person.recordings_folder.glob("*.vhdr"):
        if header.with_suffix(".eeg").stat().st_size:
            recording = read_recording(header)
            samples, onsets = recording.samples_uv, [flash.onset_s for flash in recording.flashes]
            if (samples != np.arange(samples.shape[1])).any() or onsets != list(range(len(onsets))):
                faults.append(f"{header.name} has a hole")
            opened += 1
    for path in person.recordings_folder.glob("*"):
        path.unlink()
    return opened, faults


def kill_repeatedly(
    home: Path, profile: Profile, *, kills: int, copies: int
) -> tuple[dict[str, int], list[str]]:
    """Return how many saves of each kind were made, and what was found wrong."""
    context = multiprocessing.get_context("spawn" if sys.platform == "win32" else "forkserver")
    multiprocessing.set_forkserver_preload(["calibration.decoders.wavelet_lda", "speller.people", "filelock"])
    person, rng = People(home).create("P01"), random.Random(0)
    save_profile(profile, person.new_profile_path())
    for kind in REPLACED:
        saves(person, 0)[kind](0)
    ledgers = [Ledger(context) for _ in range(copies)]
    faults, recordings = [], 0
    for _ in range(kills):
        processes = []
        for copy, ledger in enumerate(ledgers):
            ledger.running.value = 0
            processes.append(context.Process(target=keep_saving, args=(person, copy, ledger), daemon=True))
            processes[-1].start()
        for process, ledger in zip(processes, ledgers, strict=True):
            # However busy the computer is, there must be a saved text that a kill could lose.
            while process.is_alive() and not (ledger.running.value and ledger.done["text"].value):
                time.sleep(0.002)
        for process in processes:
            time.sleep(rng.uniform(0, 0.4 / copies))
            faults += [] if process.is_alive() else ["a copy failed before it was killed"]
            process.kill()
            process.join()
        try:
            opened, holes = check_recordings(person)
            recordings += opened
            faults += holes + faults_in_files(person, ledgers)
        except SpellerError as error:
            faults.append(str(error))
    made = {kind: sum(ledger.done[kind].value for ledger in ledgers) for kind in (*REPLACED, *ADDED_TO)}
    return made | {"recordings": recordings}, faults


def main() -> int:
    from speller.demo import Demo
    from speller.modes.spelling import Plan

    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--kills", type=int, default=100)
    kills = parser.parse_args().kills
    profile, failed = Demo("", Plan(Settings())).spelling.plan.profile, False
    for copies in (1, 2):
        with tempfile.TemporaryDirectory() as home:
            made, faults = kill_repeatedly(Path(home), profile, kills=kills, copies=copies)
        print(
            f"{copies} at once, each killed {kills} times: {len(faults)} faults. Saved: {made}",
            *faults,
            sep="\n",
        )
        failed |= bool(faults)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
