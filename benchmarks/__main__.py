"""`python -m benchmarks [NAME ...]` runs the named benchmarks, or all."""

import argparse
import os
import subprocess
import sys

NAMES = ["confirmations", "areas", "plan", "map", "broadcast", "node", "boards", "screen", "search"]
NAMES += ["located", "records", "bundle", "movements", "proposal"]

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(NAMES))
parser.add_argument("--recording", metavar="FOLDER", help="the real movements for `movements`")
options = parser.parse_args()

chosen = options.names or NAMES
if unknown := [name for name in chosen if name not in NAMES]:
    sys.exit(f"There is no benchmark {unknown[0]}. There are: {', '.join(NAMES)}.")
arguments = {"movements": ["--recording", options.recording]} if options.recording else {}
print(f"{os.cpu_count()} cores, load average {os.getloadavg()[0]:.1f} before the run", flush=True)
# A process each, so that none inherits another's memory or settings.
failures = [
    subprocess.call([sys.executable, "-m", f"benchmarks.{name}", *arguments.get(name, [])])
    for name in chosen
]
sys.exit(any(failures))
