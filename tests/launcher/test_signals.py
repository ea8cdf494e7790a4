"""Wherever a request to stop lands, it is obeyed and prints nothing."""

import signal
import weakref

import pytest

from acknowledgement_centre.launcher.supervision.signals import StopRequest


@pytest.fixture
def stop(monkeypatch):
    monkeypatch.setattr("sys.unraisablehook", lambda unraisable: said.append(unraisable))
    numbers, said = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP), []
    handlers = {number: signal.getsignal(number) for number in numbers}
    yield StopRequest()
    for number, handler in handlers.items():
        signal.signal(number, handler)
    assert not said


def request(*_):
    signal.raise_signal(signal.SIGTERM)


def in_a_finaliser():
    doomed = set()
    watch = weakref.ref(doomed, request)
    del doomed
    assert watch() is None


def in_a_library_with_errors_of_its_own():
    try:
        request()
    except KeyboardInterrupt:
        raise RuntimeError from None


@pytest.mark.parametrize("step", [request, in_a_finaliser, in_a_library_with_errors_of_its_own])
def test_a_long_step_ends_in_an_interrupt(stop, step):
    with pytest.raises(KeyboardInterrupt), stop.interrupting():
        step()


def test_elsewhere_a_request_waits_until_it_is_asked_for(stop):
    with stop.interrupting():
        pass
    request()
    with pytest.raises(KeyboardInterrupt):
        stop.check()


def test_a_failure_without_a_request_stays_a_failure(stop):
    with pytest.raises(RuntimeError), stop.interrupting():
        raise RuntimeError
