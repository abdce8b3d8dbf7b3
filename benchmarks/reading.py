"""Time and memory of reading each format, and how both grow when a recording is ten times longer.

Run from the project's root: ``python -m benchmarks.reading``. Times are medians, in CPU time.
The two files take turns, the short one read ten times over, so that both meet the same noise.
"""

import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import process_time

from drivers.files import read_recording
from drivers.files.recorder import write_recording
from drivers.recording import Recording
from tests.drivers.files import writers
from tests.drivers.files.examples import PLAIN, RATE_HZ

CHANNELS = ("Fz", "Cz", "P3", "Pz", "P4", "PO7", "Oz", "PO8")
SHORT_MINUTES = 3
PAIRS = 15
CLASSIC = writers.CLASSIC


def copy_spelling(minutes: int, columns_first: bool = False) -> writers.Run:
    groups = writers.rows_and_columns(6, 6, columns_first)
    return writers.Run(groups, [0] * 5 * minutes, repetitions=15, pause=120)  # 12 s a letter


def plain(name: str, folder: Path, minutes: int) -> Path:
    return PLAIN[name](folder / name, writers.noise(len(CHANNELS), minutes * 60 * RATE_HZ), CHANNELS)


def ours(folder: Path, minutes: int) -> Path:
    run = copy_spelling(minutes)
    samples_uv = writers.noise(len(CHANNELS), run.samples)
    return write_recording(
        Recording("", samples_uv, RATE_HZ, CHANNELS, run.flashes(CLASSIC, RATE_HZ)), folder, "a"
    )


def bigp3bci(folder: Path, minutes: int) -> Path:
    return writers.write_bigp3bci(folder / "a.edf", copy_spelling(minutes), CLASSIC, 6, RATE_HZ)


def bci2000(folder: Path, minutes: int) -> Path:
    run = copy_spelling(minutes)
    return writers.write_bci2000(
        folder / "a.dat", run.samples_uv, run.states, writers.matrix_parameters(CLASSIC, 6, 6)
    )


def competition(folder: Path, minutes: int) -> Path:
    return writers.write_competition_2(folder / "a.mat", copy_spelling(minutes, columns_first=True))


def read_ms(path: Path, times: int) -> float:
    start_s = process_time()
    for _ in range(times):
        read_recording(path, board="cyton")
    return 1e3 * (process_time() - start_s) / times


def peak_mb(path: Path) -> float:
    tracemalloc.start()
    read_recording(path, board="cyton")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def measure(write: Callable[[Path, int], Path]) -> str:
    with TemporaryDirectory() as one, TemporaryDirectory() as other:
        short, long = write(Path(one), SHORT_MINUTES), write(Path(other), 10 * SHORT_MINUTES)
        # Windows counts CPU time in steps of 16 ms, so a time can be zero.
        pairs = [(max(read_ms(short, 10), 0.1), read_ms(long, 1)) for _ in range(PAIRS)]
        short_mb, mb = peak_mb(short), peak_mb(long)
    ms, factor = median(ms for _, ms in pairs), median(ms / short_ms for short_ms, ms in pairs)
    return f"{ms:6.0f} ms {factor:5.1f}x {mb:6.0f} MB {mb / short_mb:5.1f}x"


def main() -> None:
    formats: dict[str, Callable[[Path, int], Path]] = {
        write.__name__: write for write in (ours, bigp3bci, bci2000, competition)
    }
    formats |= {name.split(".")[name.startswith(("a.", "a_"))]: partial(plain, name) for name in PLAIN}
    print(f"{10 * SHORT_MINUTES} minutes at {RATE_HZ} Hz, and the factor over {SHORT_MINUTES} minutes")
    for name, write in formats.items():
        print(f"{name:12} {measure(write)}", flush=True)


if __name__ == "__main__":
    main()
