"""Answers the strings that radios send. Every error goes back as text."""

import logging
from collections.abc import Sequence

from django.db import connection

from sectors.node import dialogue
from sectors.node.gsup.hlr_control import Control
from sectors.node.models.registry import Transport
from sectors.node.outbox.database import AWAY, Database
from sectors.node.wire import facility, gsup

log = logging.getLogger(__name__)

BUSY = "The eREC node is busy. Try again."
UNAVAILABLE = "The eREC node is not available. Try again."
UNREADABLE = "The eREC node cannot read this request."
NO_MSISDN = "The HLR has no MSISDN for this radio."
TOO_LONG = "The answer is too long for USSD."


def reply(request: gsup.Message, text: str) -> gsup.Message:
    invoke = _invoke(request)
    invoke_id = invoke.id if invoke else 1
    try:
        component = facility.result(invoke_id, text)
    except facility.TooLong:
        component = facility.result(invoke_id, TOO_LONG)
    return gsup.Message(gsup.SS_RESULT, request.imsi, request.session, gsup.END, component)


async def answer(request: gsup.Message, control: Control, databases: Sequence[Database]) -> str:
    invoke = _invoke(request)
    if not invoke or invoke.operation != facility.PROCESS_REQUEST or invoke.text is None:
        return UNREADABLE
    try:
        msisdn = await control.msisdn(request.imsi)
    except OSError as error:
        log.warning("The HLR's control interface (AC_GSUP_CONTROL_ADDRESS) failed: %r", error)
        return UNAVAILABLE
    if not msisdn:
        return NO_MSISDN
    database = databases[int(request.imsi) % len(databases)]  # keeps a radio's strings in order
    return await database(_answer, msisdn, invoke.text, request.imsi)


def _invoke(request: gsup.Message) -> facility.Invoke | None:
    try:
        return facility.decode_invoke(request.component)
    except facility.MalformedComponent:
        return None


def _answer(msisdn: str, text: str, imsi: str) -> str:
    try:
        return dialogue.answer(msisdn, text, Transport.GSUP, imsi=imsi)
    except AWAY as error:
        log.info("USSD waits for the database: %s", error)
    except Exception:
        log.exception("The string %r from %s could not be answered.", text, msisdn)
    connection.close()
    return UNAVAILABLE
