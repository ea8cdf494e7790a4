"""Turns Ctrl-C, SIGTERM and a closed terminal into one orderly stop."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any


class StopRequest:
    """Notes a request to stop.

    It interrupts only a step that allows it, so that no signal cuts a fork or the clean-up short.
    """

    def __init__(self) -> None:
        self.made = self._interrupts = False
        signal.signal(signal.SIGINT, self._receive)
        signal.signal(signal.SIGTERM, self._receive)
        if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as under nohup
            signal.signal(signal.SIGHUP, self._receive)

    def ignore_further(self) -> None:
        self.made, self._interrupts = True, False

    def check(self) -> None:
        if self.made:
            raise KeyboardInterrupt

    @contextmanager
    def interrupting(self) -> Iterator[None]:
        """Lets a request to stop interrupt a long step, which then always ends in
        KeyboardInterrupt.
        """
        report = sys.unraisablehook

        def dropped(unraisable: Any) -> None:
            if not self.made:
                report(unraisable)
            elif unraisable.exc_type is KeyboardInterrupt:  # it landed in a finaliser
                self._interrupts = True

        sys.unraisablehook = dropped
        try:
            self._interrupts = True
            self.check()
            yield
        except Exception:  # a library that is interrupted may fail in its own words
            self.check()
            raise
        finally:
            self._interrupts = False
            if not self.made:  # or what was left half made would complain when it is collected
                sys.unraisablehook = report
        self.check()

    def _receive(self, number: int, frame: FrameType | None) -> None:
        self.made = True
        if self._interrupts:
            self._interrupts = False
            raise KeyboardInterrupt
