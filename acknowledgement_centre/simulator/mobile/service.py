"""What a mobile holds of the eREC service: its mode, sectors and timers (UIC O-3152).

UIC O-3151 governs joining, and was not available. docs/development/simulator.md lists what is
assumed in its place.
"""

from collections.abc import Collection
from dataclasses import dataclass
from enum import StrEnum
from math import inf

from acknowledgement_centre.confirmations.wire.erec import Erec

EVERY_SECTOR = 0  # O-3152, 2.6.2: always valid
# Unverified, like the default layout whose values these are.
_NO_METHOD, _BY_USSD = 0, 3
_NOT_VALIDATED, _VALIDATED, _VALIDATION_FAILED = 0, 1, 2


class Mode(StrEnum):
    """O-3152, 1.4."""

    REC = "REC"
    STANDBY = "standby"
    EREC = "eREC"


@dataclass(slots=True)
class Service:
    """Call `expire` as time passes. A timer of None is the specification's Null: it never ends."""

    sectors: tuple[int, ...] = ()  # the active identities, the initiating one first
    registered_until: float | None = None
    _valid_until: float = inf
    _validates: bool = False
    _method: int = _NO_METHOD
    _validation: int = _NOT_VALIDATED

    @property
    def mode(self) -> Mode:
        if self.registered_until is None:
            return Mode.REC
        return Mode.EREC if self.sectors else Mode.STANDBY

    @property
    def initiating(self) -> int:
        return self.sectors[0] if self.sectors else EVERY_SECTOR

    def register(self, now: float, tsr: int | None) -> None:
        self.registered_until = now + (tsr or inf)

    def deregister(self) -> None:
        self.registered_until = None
        self._forget()

    def update(self, sectors: tuple[int, ...], now: float, tsi: int | None, validate: bool) -> None:
        if self.mode is not Mode.REC:
            self.sectors, self._valid_until, self._validates = sectors, now + (tsi or inf), validate
            self._method, self._validation = _BY_USSD, _NOT_VALIDATED

    def validate(self, broadcast: Collection[int]) -> None:
        """O-3152, table 10: an identity that the cell does not send is deactivated."""
        if self._validates and self.sectors:
            self.sectors = tuple(identity for identity in self.sectors if identity in broadcast)
            self._validation = _VALIDATED if self.sectors else _VALIDATION_FAILED

    def expire(self, now: float) -> None:
        """O-3152, table 11."""
        if self.registered_until is not None and now >= self.registered_until:
            self.deregister()
        elif now >= self._valid_until:
            self._forget()

    def joins(self, identity: int) -> bool:
        return self.mode is not Mode.EREC or identity in (EVERY_SECTOR, *self.sectors)

    def fields(self, *, joined: bool, initiator: bool = False) -> Erec:
        """An initiator names the one identity that it called."""
        sectors = self.sectors[:1] if initiator else self.sectors
        return Erec(tuple(sorted(set(sectors))), self._method, self._validation, joined)

    def _forget(self) -> None:
        self.sectors, self._valid_until = (), inf
        self._method, self._validation = _NO_METHOD, _NOT_VALIDATED
