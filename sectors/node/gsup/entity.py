"""The external USSD entity: keeps a link to the HLR, answers radios and notifies them."""

import asyncio
import logging
from collections.abc import Sequence
from contextlib import closing
from functools import partial

from django.conf import settings

from sectors.node.gsup import responder
from sectors.node.gsup.hlr_control import Control
from sectors.node.gsup.link import PATIENCE, Link
from sectors.node.models import Update
from sectors.node.outbox.claims import Attempt
from sectors.node.outbox.database import Database
from sectors.node.outbox.outcomes import AttemptResult, missed
from sectors.node.wire import facility, gsup

log = logging.getLogger(__name__)

CONTROL_PORT = 4259
MAX_UNANSWERED = 1000
REDIAL = 1.0  # seconds
_OUR_SESSIONS = 0xE0000000  # far from the numbers that an MSC counts up


class Entity:
    def __init__(self, databases: Sequence[Database]) -> None:
        self._databases = databases
        self._link: Link | None = None
        self._unanswered: dict[asyncio.Task[None], str] = {}  # with its IMSI
        self._causes: dict[tuple[str, int], int | None] = {}  # of notifications under way

    @property
    def up(self) -> bool:
        return bool(self._link and self._link.up)

    async def run(self) -> None:
        assert settings.AC_GSUP_ADDRESS
        host, port = settings.AC_GSUP_ADDRESS
        control_address = settings.AC_GSUP_CONTROL_ADDRESS or (host, CONTROL_PORT)
        complained = ""
        while True:
            self._link = None
            try:
                async with asyncio.timeout(PATIENCE):
                    streams = await asyncio.open_connection(host, port)
                self._link = link = Link(*streams, settings.AC_GSUP_ENTITY)
                with closing(Control(control_address)) as control:
                    await link.run(partial(self._receive, link, control))
            except* OSError as errors:
                if self._link and self._link.was_up:
                    complained = ""
                if (fault := str(errors.exceptions[0]) or "it does not answer") != complained:
                    log.warning("No link to the HLR at AC_GSUP_ADDRESS: %s", fault)
                complained = fault
            finally:
                for task in self._unanswered:
                    task.cancel()
            await asyncio.sleep(REDIAL)

    async def notify(self, attempt: Attempt) -> AttemptResult:
        if not attempt.imsi:
            return AttemptResult(Update.State.FAILED, "The radio's IMSI is not known.")
        try:
            component = facility.notification(attempt.text)
        except facility.TooLong as error:
            return AttemptResult(Update.State.FAILED, f"It is too long: {error}.")
        session = _OUR_SESSIONS | (attempt.id * 16 + attempt.number) % 2**28
        message = gsup.Message(gsup.SS_REQUEST, attempt.imsi, session, gsup.BEGIN, component)
        try:
            async with asyncio.timeout(attempt.timeout):
                # The answer to a registration must reach the radio before its update does.
                if open_ones := [t for t, imsi in self._unanswered.items() if imsi == attempt.imsi]:
                    await asyncio.wait(open_ones)
                return await self._hand_over(message)
        except TimeoutError:
            return missed(f"The HLR did not take it within {attempt.timeout} s.")

    async def _hand_over(self, message: gsup.Message) -> AttemptResult:
        if not (self._link and self.up):
            return missed("The link to the HLR is down.")
        key = message.imsi, message.session
        self._causes[key] = None
        try:
            self._link.send(message)
            if not await self._link.ping():
                return missed("The link to the HLR was lost while it was sent.")
            if (cause := self._causes[key]) is not None:
                return missed(f"The HLR refused it with cause {cause}.")
        finally:
            del self._causes[key]
        return AttemptResult(
            Update.State.UNCONFIRMED, "The HLR does not pass back the radio's answer."
        )

    def _receive(self, link: Link, control: Control, message: gsup.Message) -> None:
        if message.kind == gsup.SS_ERROR and (message.imsi, message.session) in self._causes:
            self._causes[message.imsi, message.session] = message.cause or 0
        if (message.kind, message.state) != (gsup.SS_REQUEST, gsup.BEGIN):
            return
        if len(self._unanswered) >= MAX_UNANSWERED:
            link.send(responder.reply(message, responder.BUSY))
            return
        task = asyncio.create_task(self._answer(link, control, message))
        self._unanswered[task] = message.imsi
        task.add_done_callback(self._unanswered.pop)

    async def _answer(self, link: Link, control: Control, request: gsup.Message) -> None:
        text = await responder.answer(request, control, self._databases)
        link.send(responder.reply(request, text))
