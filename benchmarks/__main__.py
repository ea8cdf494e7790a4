"""`python -m benchmarks [NAME ...]` runs the named benchmarks, or all."""

import os
import subprocess
import sys

NAMES = ["confirmations", "areas", "plan", "map", "broadcast", "node", "boards", "screen", "search"]

chosen = sys.argv[1:] or NAMES
if unknown := [name for name in chosen if name not in NAMES]:
    sys.exit(f"There is no benchmark {unknown[0]}. There are: {', '.join(NAMES)}.")
print(f"{os.cpu_count()} cores, load average {os.getloadavg()[0]:.1f} before the run", flush=True)
# A process each, so that none inherits another's memory or settings.
failures = [subprocess.call([sys.executable, "-m", f"benchmarks.{name}"]) for name in chosen]
sys.exit(any(failures))
