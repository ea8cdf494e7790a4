"""Turns what a gateway posts into arrivals."""

import json
import re
from datetime import datetime
from typing import Any

from rest_framework.exceptions import ValidationError

from ac_core.api.batches import read_batch
from acknowledgement_centre.confirmations.api.serializers import (
    DecodedDeliverySerializer,
    RawDeliverySerializer,
)
from acknowledgement_centre.confirmations.intake import Arrival, judge
from acknowledgement_centre.confirmations.models import Transport
from acknowledgement_centre.confirmations.wire.uui import Answer

MAX_ITEM = 16_384  # octets of JSON

_RAW, _DECODED = RawDeliverySerializer(), DecodedDeliverySerializer()
_DECODED_ONLY = _DECODED.fields.keys() - _RAW.fields.keys()


def arrivals_from_batch(items: list[Any], peer: str, now: datetime) -> list[Arrival]:
    return read_batch(items, "confirmations", lambda item: arrival_from(item, peer, now))


def arrival_from(item: Any, peer: str, now: datetime) -> Arrival:
    """Raises an error for a gateway's mistake.

    A radio's mistake is evidence: it is stored, and answered with NACK-2.
    """
    if not isinstance(item, dict):
        raise ValidationError({"detail": "Expected an object with msisdn and uui."})
    raw = json.dumps(item, separators=(",", ":")).encode()
    if len(raw) > MAX_ITEM:
        raise ValidationError({"detail": f"One confirmation holds at most {MAX_ITEM} octets."})
    uui, answer, fault = None, Answer.ACK, ""
    if item.get("uui") in (None, "") and _DECODED_ONLY & item.keys():
        fields = _DECODED.run_validation(item)
    else:
        fields = _RAW.run_validation(item)
        try:
            uui = bytes.fromhex(re.sub(r"^0[xX]|:", "", fields["uui"]))
            answer, fault = judge(uui)
        except ValueError:
            answer, fault = Answer.NACK_2, "The user-to-user content is not whole octets in hex."
    received_at, msisdn = fields.get("received_at") or now, fields["msisdn"] or ""
    return Arrival(received_at, Transport.HTTP, peer, msisdn, uui, raw, answer, fault)


def decoded_fields(raw: bytes) -> dict[str, Any]:
    """The fields of a stored message that came decoded."""
    return dict(_DECODED.run_validation(json.loads(raw)))
