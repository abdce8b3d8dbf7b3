"""How closely flashes are aligned with samples when a simulated link bursts, drifts and loses.

Each sample carries its own number, so the truth is known. The clock is stepped, so the errors do not
depend on the computer. Run from the project's folder: python -m benchmarks.sample_clock
"""

import argparse

import numpy as np

from tests.alignment import LINKS, START_S, align


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--minutes", type=float, default=2.0, help="simulated in each run (default 2)")
    parser.add_argument("--seeds", type=int, default=10, help="runs of each link (default 10)")
    parser.add_argument("--only", default="", help="run the links whose names contain this")
    args = parser.parse_args()
    print(f"Errors in ms, from {START_S:g} s on, when flashing can begin; 'start' is the worst before that.")
    print(f"{'Link':58} {'median':>6} {'p99':>6} {'worst':>6} {'target':>6} {'start':>6} {'in outage':>9}")
    for name, link in LINKS.items():
        if args.only not in name:
            continue
        runs = [align(args.minutes * 60, seed=seed, **link) for seed in range(args.seeds)]
        median, p99, worst = 1000 * np.percentile(
            np.concatenate([run.errors_s for run in runs]), [50, 99, 100]
        )
        target, start = 1000 * runs[0].target_s, 1000 * max(run.start_errors_s.max(initial=0) for run in runs)
        print(
            f"{name:58} {median:6.1f} {p99:6.1f} {worst:6.1f} {target:6.1f} {start:6.1f} "
            f"{np.mean([run.set_aside for run in runs]):9.1%}{'  missed' * bool(worst > target)}",
            flush=True,
        )


if __name__ == "__main__":
    main()
