"""The processor time that a centre's processes use, which says where a figure comes from."""

import psutil

from harness.centre import Centre, ask_each


class Meter:
    """Counts from now on. A process counts together with its children, living or dead."""

    def __init__(self, centre: Centre, *names: str) -> None:
        self._starts: dict[str, tuple[tuple[int, ...], float]] = {}
        for name in names:
            self.add(name, centre.running_pid(name))

    def add(self, name: str, *pids: int) -> None:
        self._starts[name] = pids, _seconds(pids)

    def used(self) -> dict[str, float]:
        return {name: _seconds(pids) - start for name, (pids, start) in self._starts.items()}


def _seconds(pids: tuple[int, ...]) -> float:
    families = [each for top in map(psutil.Process, pids) for each in (top, *top.children())]
    return sum(ask_each(families, lambda process: sum(process.cpu_times()[:4])))
