"""The USSD dialogues that a mobile starts (UIC O-3152, 2.5), one at a time."""

from dataclasses import dataclass
from math import inf

from acknowledgement_centre.simulator.mobile.service import Mode, Service
from sectors.node.wire import ussd

Cell = tuple[int, int]  # LAC and CI
RETRIES, TIMEOUT = 3, 10.0  # O-3152, table 11
PAUSE = 60.0  # after a refusal, or the last retry; our own choice
_RENEW_AFTER = 0.9  # of Tsr; our own choice


@dataclass(frozen=True, slots=True)
class Dialogue:
    msisdn: str
    request: ussd.Request
    at: float

    @property
    def text(self) -> str:
        return ussd.format(self.request)


class Registrar:
    def __init__(self, msisdn: str, number: str, service: Service | None) -> None:
        self._msisdn, self._number, self._service = msisdn, number, service
        self._awaited: Dialogue | None = None
        self._unanswered = 0
        self._quiet_until = self._renew_at = -inf
        self._leaving = self._may_ask = False
        self._asked_in: Cell | None = None

    def leave(self) -> None:
        """The mobile has crossed into another network. Its functional number stays."""
        if self._service:
            self._leaving |= self._service.mode is not Mode.REC or self._awaited is not None
            self._service.deregister()
            self._awaited, self._unanswered = None, 0
            self._quiet_until = self._renew_at = -inf

    def poll(self, now: float, where: ussd.Location, *, abroad: bool) -> Dialogue | None:
        if self._awaited and now >= self._awaited.at + TIMEOUT:
            self._awaited, self._unanswered = None, self._unanswered + 1
            if self._unanswered > RETRIES:
                self._unanswered, self._quiet_until = 0, now + PAUSE
        if self._awaited or now < self._quiet_until:
            return None
        if request := self._wanted(now, where, abroad):
            self._awaited = Dialogue(self._msisdn, request, now)
        return self._awaited

    def _wanted(self, now: float, where: ussd.Location, abroad: bool) -> ussd.Request | None:
        dummy = ussd.dummy_train(self._number[:3])
        if abroad:
            return ussd.Deregister(dummy, erec=True) if self._leaving else None
        if now >= self._renew_at:
            return ussd.Register(self._number, where if self._service else None)
        standby = self._service and self._service.mode is Mode.STANDBY
        if standby and self._may_ask and (where.lac, where.ci) != self._asked_in:
            return ussd.UpdateRequest(dummy, where)
        return None

    def answered(self, dialogue: Dialogue, text: str, now: float) -> None:
        """An answer that cannot be read counts as none."""
        try:
            answer = ussd.parse(text)
        except ussd.Malformed:
            return
        if dialogue is not self._awaited or not isinstance(answer, ussd.Response):
            return
        self._awaited, self._unanswered, self._leaving = None, 0, False
        request = dialogue.request
        if not isinstance(request, ussd.Register | ussd.UpdateRequest):
            return
        if request.location:
            self._asked_in = request.location.lac, request.location.ci
        if answer.outcome is not ussd.OutcomeCode.REGISTERED:
            self._quiet_until, self._renew_at = now + PAUSE, -inf
        elif isinstance(request, ussd.Register):
            self._renew_at = inf
            if self._service and (told := answer.settings):
                self._service.register(dialogue.at, told.tsr)
                self._renew_at = dialogue.at + _RENEW_AFTER * (told.tsr or inf)
                self._may_ask = told.by_ussd

    def indicated(self, text: str, now: float) -> None:
        """An indication may overtake the answer to the registration that caused it."""
        if not isinstance(indication := ussd.parse(text), ussd.Indication):
            raise ussd.Malformed("The string is not an update indication.")
        told, awaited = indication.settings, self._awaited
        if not self._service:
            return
        if awaited and isinstance(awaited.request, ussd.Register):
            self._service.register(awaited.at, told.tsr)
        self._service.update(indication.sectors.identities, now, told.tsi, told.validation)
