"""Answers a USSD string that a radio sent, whichever transport brought it."""

from datetime import datetime

from django.conf import settings
from django.utils import timezone

from ac_core.db import rows
from sectors.node import access, registry
from sectors.node.announced_settings import announced
from sectors.node.models import Exchange, Update
from sectors.node.positions import tracking
from sectors.node.wire import ussd
from sectors.node.wire.ussd import OutcomeCode, Response

_MAX_LOGGED = 1000  # characters


def answer(msisdn: str, text: str, transport: str, imsi: str = "") -> str:
    """The change, the queued indication and the record of the exchange are one transaction."""
    try:
        request = ussd.parse_request(text)
    except ussd.Malformed as error:
        unknown = isinstance(error, ussd.BadNumber)
        response = Response(
            OutcomeCode.UNKNOWN_NUMBER if unknown else OutcomeCode.INSUFFICIENT_INFORMATION
        )
        return _logged(timezone.now(), msisdn, transport, text, response, str(error))
    with registry.turn(msisdn, request.number) as now:
        try:
            response, fault = _carry_out(request, msisdn, now, transport, imsi), ""
        except registry.Refused as refusal:
            response, fault = Response(refusal.outcome), str(refusal)
        return _logged(now, msisdn, transport, text, response, fault)


def _carry_out(
    request: ussd.Request, msisdn: str, now: datetime, transport: str, imsi: str
) -> Response:
    if why := access.refusal(settings.AC_USSD_ALLOW, msisdn, request):
        raise registry.Refused(OutcomeCode.NOT_AUTHORISED, why)
    match request:
        case ussd.Interrogate(number):
            if holder := registry.holder_at(number, now):
                return Response(OutcomeCode.INTERROGATED, detail=holder)
            return Response(OutcomeCode.NOT_REGISTERED)
        case ussd.ForceDeregister(number, holder):
            if ussd.is_dummy(number):
                raise registry.Refused(OutcomeCode.NOT_REGISTERED, "Nobody holds a dummy number.")
            registry.deregister(holder, [number], now, f"Forced off by radio {msisdn}")
            return Response(OutcomeCode.DEREGISTERED)
        case ussd.Deregister():
            registry.deregister(msisdn, request.numbers, now)
            if request.erec:
                ending = "Left at a border" if request.at_border else "Deregistered"
                registry.unsubscribe(msisdn, now, ending)
                tracking.left(msisdn)
            return Response(OutcomeCode.DEREGISTERED)
    return _register(request, msisdn, now, transport, imsi)


def _register(
    request: ussd.Register | ussd.UpdateRequest,
    msisdn: str,
    now: datetime,
    transport: str,
    imsi: str,
) -> Response:
    international_code = request.number[:3]
    told = announced(international_code)
    if isinstance(request, ussd.Register):
        registry.register(msisdn, request.numbers, now, told.tsr)
        reason, shunting = Update.Reason.REGISTRATION, ussd.is_shunting(request.number)
    else:
        # An update request is answered like a registration, so the radio may restart its Tsr.
        registry.renew(msisdn, now, told.tsr)
        reason, shunting = Update.Reason.REQUEST, None
    if (place := request.location) is None:
        return Response(OutcomeCode.REGISTERED)
    registry.subscribe(msisdn, now, told.tsr, shunting)
    tracking.reported(
        msisdn,
        reason,
        transport=transport,
        imsi=imsi,
        lac=place.lac,
        ci=place.ci,
        lat=place.lat,
        lon=place.lon,
        speed=place.speed,
        heading=place.heading,
        international_code=international_code,
    )
    return Response(OutcomeCode.REGISTERED, told)


def _logged(
    at: datetime, msisdn: str, transport: str, text: str, response: Response, fault: str
) -> str:
    # PostgreSQL holds neither NUL nor half a surrogate pair.
    kept = text[:_MAX_LOGGED].replace("\0", r"\x00").encode(errors="backslashreplace").decode()
    reply = ussd.format(response)
    rows.insert(
        [Exchange(at=at, msisdn=msisdn, transport=transport, text=kept, answer=reply, fault=fault)]
    )
    return reply
