"""Turns Ctrl-C, SIGTERM and a closed terminal into one orderly stop."""

import signal
from types import FrameType


class StopRequest:
    """Interrupts whatever runs, once. Later signals must not cut the clean-up short."""

    def __init__(self) -> None:
        self.made = False
        signal.signal(signal.SIGINT, self._receive)
        signal.signal(signal.SIGTERM, self._receive)
        if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as under nohup
            signal.signal(signal.SIGHUP, self._receive)

    def _receive(self, number: int, frame: FrameType | None) -> None:
        if not self.made:
            self.made = True
            raise KeyboardInterrupt

    def ignore_further(self) -> None:
        self.made = True
