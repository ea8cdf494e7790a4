"""Small helpers for any test."""

from harness.ports import free_port
from harness.programs import need
from harness.waiting import wait_for

__all__ = ["free_port", "need", "wait_for"]
