"""Every figure of speed and memory, in one run of half an hour. It needs a display.

xvfb-run -a python -m benchmarks.speed
"""

import subprocess
import sys

PARTS = ("decoder_speed", "reading", "startup", "window", "soak")

if __name__ == "__main__":
    for part in PARTS:  # each in a process of its own, so that none inherits another's memory
        print(f"\n== {part}", flush=True)
        subprocess.run([sys.executable, "-m", f"benchmarks.{part}"], check=True)
