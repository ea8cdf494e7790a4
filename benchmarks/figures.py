"""Works out figures, and prints them."""

from collections.abc import Sequence
from pathlib import Path

MOST_MEMORY = 250  # megabytes, for each of our processes


def heading(title: str) -> None:
    print(f"\n{title}\n{'-' * len(title)}", flush=True)


def figure(name: str, value: str, target: str = "", met: bool = True) -> None:
    verdict = f"target {target}: {'met' if met else 'MISSED'}" if target else ""
    print(f"{name:<52}{value:>14}   {verdict}".rstrip(), flush=True)


def memory(name: str, pid: int) -> None:
    peak = peak_megabytes(pid)
    figure(f"Peak memory, {name}", f"{peak:.0f} MB", f"{MOST_MEMORY} MB", peak < MOST_MEMORY)


def percentile(values: Sequence[float], share: float) -> float:
    return sorted(values)[min(len(values) - 1, int(len(values) * share))]


def peak_megabytes(pid: int | str = "self") -> float:
    """The most memory that the process has ever had resident."""
    status = Path(f"/proc/{pid}/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024
