"""A bounded cache whose entries expire."""

from typing import Generic, TypeVar

Value = TypeVar("Value")


class Recent(Generic[Value]):
    """Keeps an entry for one to two `lifetime`s, or less if `capacity` more arrive sooner.

    Entries are forgotten a generation at a time, so that none needs a timer of its own.
    """

    def __init__(self, lifetime: float, capacity: int) -> None:
        self._lifetime = lifetime
        self._capacity = capacity
        self._young: dict[int, Value] = {}
        self._old: dict[int, Value] = {}
        self._born = self._now = 0.0

    def __len__(self) -> int:
        return len(self._young) + len(self._old)

    def get(self, key: int) -> Value | None:
        return self._young.get(key) or self._old.get(key)

    def put(self, key: int, value: Value) -> None:
        self._young[key] = value
        if len(self._young) >= self._capacity:
            self._turn()

    def tick(self, now: float) -> None:
        self._now = now
        if now - self._born >= self._lifetime:
            self._turn()

    def _turn(self) -> None:
        self._old, self._young, self._born = self._young, {}, self._now
